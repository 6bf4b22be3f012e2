"""Reads turns.csv: where vehicles go at a section's end, and whom they give way to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from simcore.findings import quoted
from simcore.inputs.roads.content import Turn
from simcore.inputs.roads.names import RoadNames
from simcore.inputs.roads.sheet import SECTION, Sheet
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns

TURN_COLUMNS = Columns(
    ("from_section", "to_section", "probability"), ("road_vehicle", "gives_way_to")
)

_NOBODY = "none"
_MOST_PRIOR = 2
_ROUNDING = 0.005001  # of each probability, if it was written with two decimals


def read_turns(sheet: Sheet, names: RoadNames) -> tuple[Turn, ...]:
    starts, ends = names.sections_in(sheet, "from_section"), names.ways_in(sheet, "to_section")
    types, shares = names.types_in(sheet), sheet.required("probability", number(0, 1))
    keys = list(zip(starts, ends, types, strict=True))
    doubles = sheet.doubles(keys)
    for index, first in doubles:
        sheet.contradict(index, f"row {first} gives this turn too. Remove one.")
    for index, (start, end, vehicle) in enumerate(keys):
        names.check_meeting(sheet, index, start, end)
        barred = [vehicle] if vehicle else names.types
        if shares[index] > 0 and all(names.is_closed(end, each) for each in barred):
            whom = quoted(vehicle) if vehicle else "every type"
            message = f"section {quoted(end)} is closed to {whom}. Remove this turn."
            sheet.reject(index, "road.closed", message)
    # A row that is mistyped or doubled spoils a sum, which then needs no finding of its own.
    doubtful = set(starts) if sheet.has_lost_rows else {starts[index] for index, _ in doubles}
    if not set(starts) <= names.sections.keys() or set(types).difference(names.types, [""]):
        doubtful = _near_faults(starts, ends, types, names) | doubtful
    shares = _normalised(sheet, list(zip(starts, types, strict=True)), shares, doubtful)
    prior = _prior_sections(sheet, starts, names)
    return tuple(map(Turn, starts, ends, shares, sheet.origins, types, prior))


def _near_faults(
    starts: Sequence[str], ends: Sequence[str], types: Sequence[str], names: RoadNames
) -> set[str]:
    """The sections that a row with an unknown name may have been meant for."""
    found, nodes = set(), set()
    for start, end, vehicle in zip(starts, ends, types, strict=True):
        if start not in names.sections or (vehicle and vehicle not in names.types):
            found.add(start)
        if start not in names.sections and end in names.sections:
            nodes.add(names.sections[end].from_node)
    return found | {name for name, each in names.sections.items() if each.to_node in nodes}


def _normalised(
    sheet: Sheet, keys: Sequence[tuple[str, str]], shares: Sequence[float], doubtful: set[str]
) -> list[float]:
    groups = defaultdict(list)
    for index, key in enumerate(keys):
        groups[key].append(index)
    totals = {}
    for (section, vehicle), rows in groups.items():
        total = totals[section, vehicle] = sum(shares[index] for index in rows)
        if abs(total - 1) > _ROUNDING * len(rows) and section not in doubtful:
            whose = f" for {quoted(vehicle)}" if vehicle else ""
            advice = " Vehicles that leave the network there take the to_section exit."
            sheet.reject(
                rows[0],
                "road.probabilities",
                f"the probabilities of section {quoted(section)}{whose} sum to {total:.4g}. "
                f"Make them sum to 1.{advice if total < 1 else ''}",
            )
    return [share / (totals[key] or 1.0) for key, share in zip(keys, shares, strict=True)]


def _prior_sections(
    sheet: Sheet, starts: Sequence[str], names: RoadNames
) -> Iterator[tuple[str, ...] | None]:
    sections = names.sections
    for index, text in enumerate(sheet.ids("gives_way_to", sections)):
        if text not in sections and text.lower() in ("", _NOBODY):
            yield () if text else None
            continue
        words = [text] if text in sections else text.replace(",", " ").split()
        prior, own = tuple(dict.fromkeys(words)), sections.get(starts[index])
        if len(prior) > _MOST_PRIOR:
            message = f"gives_way_to names {len(prior)} sections. Keep the two busiest."
            sheet.reject(index, "table.bad_value", message)
        for name in prior:
            if name not in sections:
                sheet.reject_name(index, "gives_way_to", SECTION, name, sections)
            elif own and name == own.id:
                sheet.contradict(index, "a section cannot give way to itself. Name another.")
            elif own and sections[name].to_node != own.to_node:
                sheet.reject(
                    index,
                    "road.not_joined",
                    f"gives_way_to {quoted(name)} does not end at node {quoted(own.to_node)}. "
                    "Name a section that leads into the same junction.",
                )
        yield prior
