"""Sums for each pair of a line and a stop, from which the KPIs are computed.

Compiled, because a dashboard's filter computes every replication again while the planner waits.
"""

import math
from typing import NamedTuple

from simcore.arrays import Bools, Floats, Ints
from simcore.compiling.kernels import entry_point, kernel
from simcore.engine.punctuality import Window, is_early, is_late
from simcore.model.records import Records

_PAIR_BITS = 23
_PAIR_MASK = (1 << _PAIR_BITS) - 1


class CountedVisit:
    number: int  # in the schedule
    trip: int
    first: int  # its trip's first visit
    metres: float  # from the stop before
    weight: float


class Pair:
    """Sums over one line's visits at one stop."""

    planned: float
    completed: float
    missed: float
    timed: float  # visits with a known delay
    measured: float  # events of `kpi.at` with a known delay
    early: float
    late: float
    starts: float  # trips that left here as their first stop
    late_starts: float
    delay: float
    delay_gained: float
    halts: float
    halting_time: float
    runs: float
    running_time: float
    metres: float


class Actual(NamedTuple):
    """One replication. Missing times are NaN."""

    arrivals: Floats
    departures: Floats
    delays: Floats
    measured: Floats  # the delays at the events of `kpi.at`
    completed: Bools  # by trip


@entry_point
def measure_pairs(
    visits: Records[CountedVisit],
    starts: Ints,
    actual: Actual,
    window: Window,
    pairs: Records[Pair],
    keys: Ints,
) -> int:
    """Fills `pairs` from `visits`, which are sorted by pair. Each pair's begin at `starts`.

    Packs each measured delay with its pair into `keys`, for sorting. Returns how many keys.
    """
    known = 0
    for number in range(len(pairs)):
        for index in range(starts[number], starts[number + 1]):
            visit = visits[index]
            _add_visit(pairs[number], visit, actual, window)
            delay = actual.measured[visit.number]
            if not math.isnan(delay):
                _add_delay(pairs[number], delay, window)
                keys[known] = (round(delay * 1000) << _PAIR_BITS) + number
                known += 1
    return known


@entry_point
def pick_ranks(keys: Ints, rows: Ints, ranks: Ints, picked: Floats) -> None:
    """For each row, its delays of rank `ranks[row]` and the next. `ranks` is used up.

    `keys` are those of `measure_pairs`, sorted. Each counts in all the `rows` of its pair.
    """
    for index in range(len(keys)):
        key = keys[index]
        for level in range(rows.shape[1]):
            row = rows[key & _PAIR_MASK, level]
            rank = ranks[row]
            ranks[row] = rank - 1
            if -1 <= rank <= 0:
                picked[row, -rank] = picked[row, 1] = (key >> _PAIR_BITS) / 1000


@kernel
def _add_delay(pair: Pair, delay: float, window: Window) -> None:
    pair.measured += 1
    pair.early += is_early(delay, window)
    pair.late += is_late(delay, window)
    pair.delay += delay


@kernel
def _add_visit(pair: Pair, visit: CountedVisit, actual: Actual, window: Window) -> None:
    here = visit.number
    delay, halting = actual.delays[here], actual.departures[here] - actual.arrivals[here]
    pair.planned += 1
    pair.missed += math.isnan(actual.arrivals[here]) and math.isnan(actual.departures[here])
    pair.completed += actual.completed[visit.trip]
    if not math.isnan(delay):
        pair.timed += 1
        pair.starts += here == visit.first
        pair.late_starts += here == visit.first and is_late(delay, window)
    if not math.isnan(halting):
        pair.halts += 1
        pair.halting_time += halting
    if here == visit.first:
        return
    served = here - 1  # delay that is gained on a diversion counts where the trip is back
    while served > visit.first and math.isnan(actual.delays[served]):
        served -= 1
    before, running = actual.delays[served], actual.arrivals[here] - actual.departures[here - 1]
    if not math.isnan(delay + before):
        pair.delay_gained += visit.weight * (max(delay, 0.0) - max(before, 0.0))
    if not math.isnan(running):
        pair.runs += 1
        pair.running_time += running
        pair.metres += visit.metres
