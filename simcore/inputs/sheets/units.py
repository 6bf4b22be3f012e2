"""The unit of each column of numbers, and the row of units that people put under a header."""

import re
from collections.abc import Sequence

from simcore.findings import Findings, quoted
from simcore.inputs.sheets.cells import is_figure, is_no_time
from simcore.names import searchable

COUNT, HOURLY, RATIO = "plain numbers", "numbers per hour", "fractions of 1"
METRES, SECONDS, KMH = "m", "s", "km/h"
_ACCELERATION, _TONNES, _CLOCK = "m/s²", "t", "clock times"

_COLUMNS = {
    COUNT: "passengers boardings alightings boarding_1 boarding_2 alighting_1 alighting_2 "
    "event_count total_entries total_exits capacity seats places spaces initial lanes",
    HOURLY: "boardings_per_hour vehicles_per_hour throughput",
    RATIO: "probability share weight size",
    METRES: "x y length radius permissive",
    SECONDS: "mean sd min max hold_up hold_up_sd min_layover longest_wait walk stay "
    "cycle green offset longest_extension shortest_red",
    KMH: "speed_kmh max_speed_kmh limit_kmh yellow_kmh",
    _ACCELERATION: "acceleration braking",
    _TONNES: "tonnes",
}
UNITS = {column: unit for unit, columns in _COLUMNS.items() for column in columns.split()}

_OF_TIMES = ("arrival", "departure", "from", "to", "start", "end", "time")
_ACCEPTED = {
    **{column: (unit,) for column, unit in UNITS.items()},
    **dict.fromkeys(("mean", "sd"), (SECONDS, RATIO)),  # of a halt, or of a speed ratio
    **dict.fromkeys(_OF_TIMES, (_CLOCK, SECONDS)),
    "samples": (SECONDS,),
}
_OTHER, _NO_UNIT = "other", ""
_SPELLINGS = {  # the first that fits counts
    KMH: r"km ?/ ?h|kmh|kph",
    _ACCELERATION: r"m ?/ ?s\^?2|m s-2",
    METRES: r"m|met(re|er)s?",
    SECONDS: r"s|se[ck]s?\.?|se[ck][ou]nd(s|e|en|es|y)?",
    _TONNES: r"t|tonne[sn]?",
    _CLOCK: r"hh?[:.]mm([:.]ss)?|time|clock|uhr(zeit)?|utc|iso ?8601",
    RATIO: r"ratio|factor|share|fraction|0 ?(-|–|\.\.) ?1",
    _OTHER: r"min(s|\.|ute[sn]?)?|mm:ss|h|hours?|ms|[kcm]m|ft|feet|mi|mph|m/s|kg|%|percent|°|deg"
    r"|.*(thousands?|tsd\.?|[x×] ?1,?000|000s)( .*)?",
    HOURLY: r".*(/ ?| per )(h|hr|hour)",
    COUNT: r"counts?|number|no\.?|n|pax|pers(\.|ons|onen)?|people|passengers|fahrgaste|anzahl"
    r"|journeys|trips|veh(icles)?|trams|cars|places|seats|pcs",
    _NO_UNIT: r"id|name|text|code|units?|einheit|yes/no|stop",
}
_PATTERNS = {unit: re.compile(pattern) for unit, pattern in _SPELLINGS.items()}
_BRACKETED = re.compile(r"\[.*\]|\(.*\)")
_WITH_UNIT = re.compile(rf"([^\[(]+)({_BRACKETED.pattern})\s*")


def name_and_unit(heading: str) -> tuple[str, str]:
    """Parts a heading like "Length (m)". One with no unit in brackets stays whole."""
    match = _WITH_UNIT.fullmatch(heading)
    return (match[1], match[2]) if match and _unit_of(match[2]) else (heading, "")


def are_units(names: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether a row under these column names gives their units, and so cannot be data."""
    filled = [(name, cell) for name, cell in zip(names, cells, strict=False) if cell]
    if any(is_figure(cell) and not _unit_of(cell) for _, cell in filled):
        return False
    if any(name in _ACCEPTED and _is_a_unit(cell) for name, cell in filled):
        return True
    # With no column of numbers to go by, m and s may be ids.
    return bool(filled) and all(
        not cell.strip("-–") or (len(cell) > 1 and _is_a_unit(cell)) for _, cell in filled
    )


def skip_units(names: Sequence[str], cells: Sequence[str], row: int, findings: Findings) -> None:
    findings.info("table.units_row", "this row gives the units, and is skipped.", row)
    check_units(names, cells, row, findings)


def check_units(names: Sequence[str], cells: Sequence[str], row: int, findings: Findings) -> None:
    """Nothing is converted, so minutes in a column of seconds are an error."""
    for name, cell in zip(names, cells, strict=False):
        if name in _ACCEPTED and not _fits(cell, _ACCEPTED[name]):
            findings.error(
                "table.wrong_unit",
                f"this row gives the unit of {name} as {quoted(cell)}, but it is read in "
                f"{_ACCEPTED[name][0]}. Convert the values if need be, and correct the unit.",
                row,
            )


def _fits(cell: str, accepted: Sequence[str]) -> bool:
    unit = _unit_of(cell)
    if unit == _NO_UNIT or unit in accepted or is_no_time(cell.strip("[]()")):
        return True
    if unit is None:  # any word may name what is counted, but not a rate
        return COUNT in accepted and not re.search(r"/|\bper\b", cell)
    return unit == COUNT and bool({HOURLY, RATIO} & {*accepted})


def _is_a_unit(cell: str) -> bool:
    return _unit_of(cell) is not None or bool(_BRACKETED.fullmatch(cell))


def _unit_of(cell: str) -> str | None:
    plain = searchable(cell[:40]).strip("[]() :").removeprefix("in ")
    return next((unit for unit, pattern in _PATTERNS.items() if pattern.fullmatch(plain)), None)
