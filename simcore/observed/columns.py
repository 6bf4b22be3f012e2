"""Reads a table of observed stop visits as text, under our names for its columns."""

import polars as pl

from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.files.recognition import recognise
from simcore.inputs.files.text import decode
from simcore.inputs.settings.keys import ObservedColumns
from simcore.inputs.sheets.csv_files import Header, end_of_header, find_header, has_room
from simcore.inputs.sheets.table import PADDING, Columns
from simcore.inputs.workbooks.sheets import is_workbook
from simcore.observed.forms import (
    LABEL,
    may_have_thousands,
    read_block,
    under_the_header,
    without_serials,
    without_thousands,
    without_totals,
)

TIMES = ("arrival", "departure", "previous_departure", "scheduled_arrival", "scheduled_departure")
TIME = pl.coalesce("arrival", "departure", "previous_departure")
TRIP = ("date", "trip")
JOURNEY = "journey"  # numbers each `TRIP`, once the rows are in calling order

# Ours come first, and then those of a TIDES stop_visits table.
_USUAL_NAMES = {
    "date": ("date", "replication", "service_date"),
    "trip": ("trip", "trip_id_scheduled", "trip_id_performed"),
    "line": ("line", "route_id"),
    "stop": ("stop", "stop_id"),
    "sequence": ("sequence", "trip_stop_sequence"),
    "scheduled_sequence": ("scheduled_sequence", "scheduled_stop_sequence"),
    "status": ("status", "schedule_relationship"),
    "arrival": ("arrival", "actual_arrival_time"),
    "departure": ("departure", "actual_departure_time"),
    "previous_departure": ("previous_departure",),
    "scheduled_arrival": ("scheduled_arrival", "schedule_arrival_time"),
    "scheduled_departure": ("scheduled_departure", "schedule_departure_time"),
}
VISIT_COLUMNS = tuple(_USUAL_NAMES)
_OWN_TRIP = "trip_id_performed"  # all that TIDES has for a trip that the timetable lacks
_NOTHING = ("", "na", "n/a", "nan", "null", "none", "-")
_TIDY = f"^[^nN'{PADDING}-](.*[^{PADDING}])?$"  # a quick test for cells that need no tidying


def find_table(
    name: str, content: bytes, mapping: ObservedColumns, findings: Findings
) -> tuple[str, Header] | None:
    """The file as text or, of a workbook, the sheet with most of the columns."""
    columns = _columns(mapping)
    parts = recognise(name, content) if is_workbook(name, content) else []
    for refusal in (part.refusal for part in parts if part.refusal):
        findings.error(refusal.code, str(refusal))
        return None
    texts = [decode(each, findings) for each in [part.content for part in parts] or [content]]
    text = max(texts, key=lambda each: len({*find_header(each, columns).names} & {*columns.known}))
    return text, find_header(text, columns)


def holds_visits(text: str, mapping: ObservedColumns) -> bool:
    """Whether a table that begins like this has the columns that stop visits need."""
    header = set(find_header(text, _columns(mapping)).names)
    found = {key for key, options in _names(mapping).items() if header & set(options)}
    return found >= {"trip", "stop"} and bool(found & {"arrival", "departure"})


def read_columns(
    name: str, content: bytes, mapping: ObservedColumns, findings: Findings
) -> pl.DataFrame | None:
    """The table with row numbers. A missing optional column is all nulls. None on an error."""
    if not (table := find_table(name, content, mapping, findings)):
        return None
    (text, header), names = table, _names(mapping)
    if not text.strip():
        findings.error("observed.unreadable", "the file is empty. Export the table again.")
        return None
    places = {
        key: header.names.index(found)
        for key, options in names.items()
        if (found := next((each for each in options if each in header.names), None))
    }
    if not has_room(text, findings) or not _has_columns(places, mapping, header, findings):
        return None
    if _OWN_TRIP in header.names:
        places[_OWN_TRIP] = header.names.index(_OWN_TRIP)
    above = end_of_header(text, header, findings)
    try:
        frame = _read(text, header, above, places, findings)
    except pl.exceptions.PolarsError as error:
        reason = str(error).splitlines()[0][:120]
        findings.error("observed.unreadable", f"this cannot be read as a table: {reason}.")
        return None
    absent = (pl.lit(None, pl.String).alias(key) for key in names if key not in places)
    frame = frame.with_columns(absent).filter(pl.any_horizontal(pl.col(*places).is_not_null()))
    if frame.is_empty():
        message = "there are no rows below the header. Export the table again."
        findings.error("observed.unreadable", message, header.row)
        return None
    return _with_added_trips(frame) if _OWN_TRIP in places else frame


def _with_added_trips(frame: pl.DataFrame) -> pl.DataFrame:
    """Names added trips by their own id, marked so that it cannot equal a timetable id."""
    own = pl.col(_OWN_TRIP) + (" (added)" if frame["trip"].count() else "")
    return frame.with_columns(trip=pl.coalesce("trip", own)).drop(_OWN_TRIP)


def _names(mapping: ObservedColumns) -> dict[str, tuple[str, ...]]:
    return {
        key: (own,) if (own := getattr(mapping, key)) else usual
        for key, usual in _USUAL_NAMES.items()
    }


def _columns(mapping: ObservedColumns) -> Columns:
    return Columns((), tuple(each for options in _names(mapping).values() for each in options))


def tidied(cells: pl.Expr) -> pl.Expr:
    cells = cells.str.strip_chars(PADDING).str.replace(r"^'([=+\-@])", "$1")
    return pl.when(~cells.str.to_lowercase().is_in(_NOTHING)).then(cells)


def _read(
    text: str, header: Header, above: int, places: dict[str, int], findings: Findings
) -> pl.DataFrame:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text += "" if text.endswith("\n") else "\n"
    block = b"".join(text.encode().split(b"\n", above)[above:])
    frame = read_block(block, header, [*places.values()], above + 1)
    named = (pl.col(str(place)).alias(key) for key, place in places.items())
    frame = under_the_header(frame, header, findings).select("row", LABEL, *named)
    are_tidy = frame.select(pl.col(*places).str.contains(_TIDY).all()).row(0, named=True)
    frame = frame.with_columns(tidied(pl.col(key)) for key in places if not are_tidy[key])
    trip = pl.coalesce(key for key in ("trip", _OWN_TRIP) if key in places)
    frame = without_totals(frame, trip.is_null() | pl.col("stop").is_null(), findings)
    if may_have_thousands(block, header.delimiter):
        frame = without_thousands(frame, TIMES, header.delimiter, findings)
    return without_serials(frame, TIMES)


def _has_columns(
    places: dict[str, int], mapping: ObservedColumns, header: Header, findings: Findings
) -> bool:
    missing = [key for key in _USUAL_NAMES if getattr(mapping, key) and key not in places]
    missing += [key for key in ("trip", "stop") if key not in places]
    if not places.keys() & {"arrival", "departure"}:
        missing.append("arrival")
    for key in dict.fromkeys(missing):
        wanted = getattr(mapping, key) or key
        hint = did_you_mean(wanted, header.names, "")
        findings.error(
            "observed.missing_column",
            f"there is no column {quoted(wanted)}. {hint} Rename the one that holds it, or give "
            f"its name in the setting observed.columns.{key}.".replace("  ", " "),
            header.row,
        )
    return not missing
