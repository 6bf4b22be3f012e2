"""What the KPIs need to know of each line at each stop.

Compiled, because a dashboard's filter computes every replication again while the planner waits.
"""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.engine.compiling import entry_point, kernel
from simcore.model.records import Records

_BUNCHED = 0.25  # of the scheduled headway
_PAIR_BITS = 23
_PAIR_MASK = (1 << _PAIR_BITS) - 1


class CountedVisit:
    number: int  # in the schedule
    trip: int
    first: int  # its trip's first visit
    scheduled_departure: float
    metres: float  # from the stop before
    weight: float


class Pair:
    """Sums over one line's visits at one stop, and the KPIs of its headways."""

    planned: float
    completed: float
    timed: float  # visits with a known delay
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
    departures: float
    prdm: float
    headway_cv: float
    excess_wait: float
    bunching: float


class Actual(NamedTuple):
    """One replication. Missing times are NaN."""

    arrivals: Floats
    departures: Floats
    delays: Floats
    completed: Bools  # by trip


@entry_point
def measure_pairs(
    visits: Records[CountedVisit],
    starts: Ints,
    actual: Actual,
    window: tuple[float, float],
    pairs: Records[Pair],
    scratch: Floats,
    keys: Ints,
) -> int:
    """`visits` are in order of pair and scheduled departure, and each pair's begin at `starts`.

    Writes a key for each known delay, which sorts by it and holds its pair. Returns their number.
    """
    planned, real, known = scratch[0], scratch[1], 0
    for number in range(len(pairs)):
        count = 0
        for index in range(starts[number], starts[number + 1]):
            visit = visits[index]
            _add_visit(pairs[number], visit, actual, window)
            if not math.isnan(actual.delays[visit.number]):
                keys[known] = (round(actual.delays[visit.number] * 1000) << _PAIR_BITS) + number
                known += 1
            if not math.isnan(actual.departures[visit.number]):
                planned[count] = np.rint(visit.scheduled_departure * 1000)
                _insert_in_order(real, count, np.rint(actual.departures[visit.number] * 1000))
                count += 1
        _measure_headways(pairs[number], planned, real, count)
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
def _add_visit(
    pair: Pair, visit: CountedVisit, actual: Actual, window: tuple[float, float]
) -> None:
    here = visit.number
    delay, halting = actual.delays[here], actual.departures[here] - actual.arrivals[here]
    pair.planned += 1
    pair.completed += actual.completed[visit.trip]
    if not math.isnan(delay):
        pair.timed += 1
        pair.early += delay < window[0]
        pair.late += delay > window[1]
        pair.delay += delay
        pair.starts += here == visit.first
        pair.late_starts += here == visit.first and delay > window[1]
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


@kernel
def _insert_in_order(times: Floats, count: int, time: float) -> None:
    """Quick, because vehicles seldom leave out of turn."""
    while count > 0 and times[count - 1] > time:
        times[count] = times[count - 1]
        count -= 1
    times[count] = time


@kernel
def _measure_headways(pair: Pair, planned: Floats, real: Floats, count: int) -> None:
    """Both kinds of departure are in their own order, as passengers see them, in milliseconds."""
    pair.departures = count
    pair.prdm = pair.headway_cv = pair.excess_wait = pair.bunching = math.nan
    planned_span = planned[count - 1] - planned[0] if count else 0.0
    if planned_span == 0.0:
        return
    real_span, gaps = real[count - 1] - real[0], count - 1
    mean_error = (real_span - planned_span) / gaps
    apart = bunched = deviation = variation = planned_squares = real_squares = 0.0
    for index in range(gaps):
        scheduled, headway = planned[index + 1] - planned[index], real[index + 1] - real[index]
        variation += (headway - scheduled - mean_error) ** 2
        planned_squares += scheduled**2
        real_squares += headway**2
        if scheduled > 0.0:
            apart += 1
            deviation += abs(headway - scheduled) / scheduled
            bunched += headway < _BUNCHED * scheduled
    pair.prdm, pair.bunching = deviation / apart, bunched / apart
    pair.headway_cv = math.sqrt(variation / gaps) / (planned_span / gaps)
    if real_span > 0.0:
        pair.excess_wait = (real_squares / real_span - planned_squares / planned_span) / 2000
