"""The cheap model's arithmetic: what it costs to move some trams' times by so many seconds.

A row is all trams' times at one place, on each of a few simulated days. Their delays move with
them, so nothing is simulated again.
"""

import math
from typing import NamedTuple

from simcore.arrays import Bools, Floats, Ints
from simcore.compiling.kernels import entry_point, kernel
from simcore.model.records import Records

WAIT, MEETING, CHANGE = range(3)
LONGEST_CHANGE = 1800.0  # s


class Row:
    """Its entries are in the order of the timetable."""

    kind: int
    first: int
    end: int
    days: int
    weight: float


class Entry:
    """One tram at the place."""

    unit: int
    weight: float  # of a meeting; or the passengers who change from it, and 0 if they change to it
    duration: float  # for which it blocks the place
    way: int  # a bit for its way through the place
    rivals: int  # the bits of the ways that it conflicts with
    is_after_break: bool  # in the service, so that nobody waits through the gap before it


class Tables(NamedTuple):
    rows: Records[Row]
    entries: Records[Entry]
    times: Floats  # by day and entry


@entry_point
def price(
    tables: Tables,
    shifts: Floats,
    is_moved: Bools,
    spans: Ints,
    deltas: Floats,
    sums: Floats,
    order: Ints,
    times: Floats,
) -> None:
    """Fills `sums` by span and delta. A span is a row, with the first and the end of its entries.

    The cost of a row is its weight times its first sum, over its second if it has one.
    """
    for span in range(len(spans)):
        row, first, end = tables.rows[spans[span, 0]], spans[span, 1], spans[span, 2]
        sums[span] = 0.0
        for day in range(row.days):
            for index in range(end - first):
                order[index] = first + index
            for step in range(len(deltas)):
                _sort(tables, day, shifts, is_moved, deltas[step], end - first, order, times)
                if row.kind == WAIT:
                    _add_gaps(tables, first, end - first, times, sums[span, step])
                elif row.kind == MEETING:
                    sums[span, step, 0] += _meetings(tables, end - first, order, times)
                else:
                    sums[span, step, 0] += _changes(tables, end - first, order, times)


@kernel
def _sort(
    tables: Tables,
    day: int,
    shifts: Floats,
    is_moved: Bools,
    delta: float,
    count: int,
    order: Ints,
    times: Floats,
) -> None:
    """Sorts by insertion, since the order that the previous `delta` left is nearly right."""
    for index in range(count):
        entry, place = order[index], index
        unit = tables.entries[entry].unit
        time = tables.times[day, entry] + shifts[unit] + delta * is_moved[unit]
        while place > 0 and times[place - 1] > time:
            times[place], order[place] = times[place - 1], order[place - 1]
            place -= 1
        times[place], order[place] = time, entry


@kernel
def _add_gaps(tables: Tables, first: int, count: int, times: Floats, sums: Floats) -> None:
    squares = span = 0.0
    for index in range(1, count):
        if not tables.entries[first + index].is_after_break:
            gap = times[index] - times[index - 1]
            squares, span = squares + gap * gap, span + gap
    sums[0] += squares
    sums[1] += 2.0 * span


@kernel
def _meetings(tables: Tables, count: int, order: Ints, times: Floats) -> float:
    """The seconds that trams wait for those who came before them on a conflicting way."""
    waited = 0.0
    for index in range(count):
        first = tables.entries[order[index]]
        free_at, later = times[index] + first.duration, index + 1
        while later < count and times[later] < free_at:
            other = tables.entries[order[later]]
            if first.rivals & other.way:
                waited += other.weight * (free_at - times[later])
            later += 1
    return waited


@kernel
def _changes(tables: Tables, count: int, order: Ints, times: Floats) -> float:
    """The seconds that passengers wait for the next tram to change to."""
    waited, leaves = 0.0, math.inf
    for index in range(count - 1, -1, -1):
        weight = tables.entries[order[index]].weight
        if weight == 0.0:
            leaves = times[index]
        waited += weight * min(leaves - times[index], LONGEST_CHANGE)
    return waited
