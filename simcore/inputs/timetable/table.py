"""Reads timetable.csv into trips."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from operator import itemgetter

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.clock import DAY, format_clock
from simcore.findings import Findings, quoted
from simcore.inputs.sheets.cells import is_no_time, yes_or_no
from simcore.inputs.sheets.table import Columns, Table
from simcore.inputs.sheets.time_notation import Notation
from simcore.inputs.tables.rules import ALL
from simcore.inputs.timetable.filling import filled_down
from simcore.inputs.timetable.trips import Timetable, Trip

TIMETABLE_COLUMNS = Columns(
    ("trip", "line", "stop", "arrival", "departure"),
    ("route", "block", "vehicle_type", "timing_point"),
)
_OF_THE_WHOLE_TRIP = ("line", "route", "block", "vehicle_type")
LONGEST_STEP_OVER_MIDNIGHT = 3 * 3600


def read_timetable(table: Table) -> Timetable:
    """Trips in order of departure. One with bad times is kept, so that its stops get checked."""
    table = filled_down(table)
    _check_filled(table)
    _check_letter_case(table)
    times = _read_times(table)
    timing_points = np.array(table.values("timing_point", yes_or_no, False), dtype=bool)
    numbers, stops = np.array(table.numbers), table.text("stop")
    indices_by_trip: dict[str, list[int]] = defaultdict(list)
    for index, name in enumerate(table.text("trip")):
        if name and stops[index]:
            indices_by_trip[name].append(index)

    trips = []
    for name, indices in indices_by_trip.items():
        places = np.array(indices)
        rows = numbers[places]
        if len(indices) < 2:
            table.findings.warning(
                "timetable.single_stop",
                f"trip {quoted(name)} has only one stop, and is left out. Add its other stops.",
                int(rows[0]),
            )
            continue
        line, route, block, vehicle_type = (
            _same_throughout(table, column, name, indices) for column in _OF_THE_WHOLE_TRIP
        )
        arrivals, departures = in_order(times[places], name, rows, table.findings).T
        calls = itemgetter(*indices)(stops)
        _check_repeats(calls, departures, rows, table.findings)
        trips.append(
            Trip(
                name=name,
                line=line,
                route=route or line,
                block=block,
                vehicle_type=vehicle_type,
                stops=calls,
                arrivals=arrivals,
                departures=departures,
                timing_points=timing_points[places],
                rows=rows,
            )
        )
    if not trips and not table.findings.has_errors:
        table.findings.error(
            "timetable.empty", "there are no trips. Add a row for each stop of each trip.", 1
        )
    trips.sort(key=lambda trip: (trip.departures[0], trip.name))
    return Timetable(table.findings.file or "", trips)


def _check_filled(table: Table) -> None:
    for column in ("trip", "line", "stop"):
        faults = {""} if column == "trip" else {"", ALL}
        for index in table.indices_of(column, faults.intersection(table.text(column))):
            row = table.row(index)
            if row.required(column, str, ""):
                row.reject("timetable.reserved_name", reserved(column))


def reserved(column: str) -> str:
    return f'"*" stands for all {column}s. Name this one.'


def _check_letter_case(table: Table) -> None:
    for column in ("trip", "line"):
        texts = table.text(column)
        spellings: dict[str, str] = {}
        for text in dict.fromkeys(texts):
            if (first := spellings.setdefault(text.casefold(), text)) != text:
                table.findings.warning(
                    "timetable.letter_case",
                    f"{quoted(first)} and {quoted(text)} count as two {column}s. If they are one, "
                    "spell them alike.",
                    table.numbers[texts.index(text)],
                )
                break


def _read_times(table: Table) -> Floats:
    """Arrival and departure side by side. Where one is empty, it equals the other."""
    columns = ("arrival", "departure")
    notation = Notation.of(set[str]().union(*map(table.text, columns)))
    notation.report(table.findings)
    read = cache(notation.read)
    times = np.array([table.values(column, read, math.nan) for column in columns]).T
    times = np.where(np.isnan(times), times[:, ::-1], times)
    for index in np.flatnonzero(np.isnan(times[:, 0])):
        row = table.row(int(index))
        if all(is_no_time(row.text(column)) for column in columns):
            row.reject("table.missing_value", "arrival and departure are both empty. Give one.")
    return times


def _same_throughout(table: Table, column: str, trip: str, indices: list[int]) -> str:
    if column not in table.columns:
        return ""
    texts, first = table.columns[column], ""
    if len(set(itemgetter(*indices)(texts))) == 1:
        return texts[indices[0]]
    for index in indices:
        first = first or texts[index]
        if texts[index] not in (first, ""):
            table.row(index).reject(
                "timetable.trip_changes",
                f"trip {quoted(trip)} changes its {column} from {quoted(first)} to "
                f"{quoted(texts[index])}. If this is another trip, give it its own name.",
            )
            break
    return first


def _check_repeats(stops: Sequence[str], times: Floats, rows: Ints, findings: Findings) -> None:
    for index in np.flatnonzero(times[1:] == times[:-1]).tolist():
        if stops[index] == stops[index + 1]:
            findings.warning(
                "timetable.repeated_row",
                f"this row repeats row {rows[index]}, so the trip halts there twice. Remove it.",
                int(rows[index + 1]),
            )


def in_order(times: Floats, trip: str, rows: Ints, findings: Findings) -> Floats:
    """Checks that time runs forwards, and carries a trip that passes midnight into 24:00."""
    sequence = times.flatten()
    steps = sequence[1:] - sequence[:-1]
    for step in np.flatnonzero(steps < 0):
        row = int(rows[(step + 1) // 2])
        if 0 <= steps[step] + DAY <= LONGEST_STEP_OVER_MIDNIGHT:
            sequence[step + 1 :] += DAY
            findings.info(
                "timetable.midnight", f"trip {quoted(trip)} is taken to run past midnight.", row
            )
            continue
        earlier, later = format_clock(sequence[step + 1]), format_clock(sequence[step])
        problem = (
            f"arrives at {earlier}, before it leaves the stop before at {later}"
            if step % 2
            else f"leaves at {earlier}, before it arrives at {later}"
        )
        findings.error(
            "timetable.time_order",
            f"trip {quoted(trip)} {problem}. Correct the time, or put the rows in calling order.",
            row,
        )
    return sequence.reshape(-1, 2)
