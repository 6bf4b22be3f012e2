"""Fills in the trip and line of a timetable that gives them only where they change."""

from collections import defaultdict
from dataclasses import replace

from simcore.findings import quoted
from simcore.inputs.sheets.table import Table


def filled_down(table: Table) -> Table:
    if "" in table.text("trip"):
        table = replace(table, columns=table.columns | {"trip": _trips(table)})
    if "" in table.text("line"):
        table = replace(table, columns=table.columns | {"line": _lines(table)})
    return table.without(_remarks(table)) if "" in table.text("stop") else table


def _trips(table: Table) -> list[str]:
    """A gap below a name that stands on each of its rows is a slip, and stays a gap."""
    given, lines, stops = map(table.text, ("trip", "line", "stop"))
    trips, name, first_stop = list(given), "", ""
    for index, text in enumerate(given):
        if text:
            name, first_stop = "" if index and given[index - 1] == text else text, stops[index]
        elif name:
            is_line_anew = lines[index] and not lines[index - 1] and not given[index - 1]
            is_apart = table.numbers[index] > table.numbers[index - 1] + 1
            if is_line_anew or (is_apart and stops[index] == first_stop):
                name = ""  # another trip starts here, and lacks its name
        trips[index] = text or name
    if trips != given:
        table.findings.info(
            "timetable.filled_down", "rows without a trip are read as part of the trip above."
        )
    return trips


def _lines(table: Table) -> list[str]:
    lines, stops = list(table.text("line")), table.text("stop")
    indices_by_trip = defaultdict(list)
    for index, trip in enumerate(table.text("trip")):
        if trip:
            indices_by_trip[trip].append(index)
    above = ""
    for trip, indices in indices_by_trip.items():
        given = [lines[index] for index in indices if lines[index]]
        if not any(stops[index] for index in indices):
            continue
        if not given and above:
            table.findings.warning(
                "timetable.line_assumed",
                f"trip {quoted(trip)} has no line, and is taken to be of line {quoted(above)} "
                "like the trip above. If it is not, fill in its line.",
                table.numbers[indices[0]],
            )
        line = given[0] if given else above
        above = line if len(given) <= 1 else ""
        for index in indices:
            lines[index] = lines[index] or line
    return lines


def _remarks(table: Table) -> set[int]:
    """Headings and notes between the trips."""
    calls = zip(*map(table.text, ("stop", "arrival", "departure")), strict=True)
    remarks = {index for index, call in enumerate(calls) if not any(call)}
    for index in sorted(remarks):
        table.findings.warning(
            "timetable.no_call",
            "this row has no stop and no time, and is left out. If it is a call, fill them in.",
            table.numbers[index],
        )
    return remarks
