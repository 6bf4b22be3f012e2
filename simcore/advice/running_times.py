"""Running times that a chosen share of trips can keep.

The percentile is of the time from a trip's start to each stop. Percentiles of single intervals
would add up to far more, since no trip is slow everywhere.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.timetable.trips import Trip
from simcore.operations.feasibility import least_running_times
from simcore.publishing.cut_trips import with_parts_in_step
from simcore.scenario.scenario import Scenario

_STEPS = (60, 30, 15, 6, 1)  # s, to which timetables are written


@dataclass(frozen=True)
class RunningTime:
    """From leaving one stop to leaving the next, or to reaching the last. Seconds."""

    group: int  # of trips with one line, pattern and period
    line: str
    route: str
    period: str
    from_stop: str
    to_stop: str
    trips: int
    planned: float
    advised: float


def time_step(trips: Sequence[Trip]) -> int:
    """The seconds that advised times are rounded to: as coarse as the timetable's own."""
    times = np.concatenate([trip.departures for trip in trips])
    is_timed = any(trip.departures[-1] > trip.departures[0] for trip in trips)
    return next((step for step in _STEPS if is_timed and not (times % step).any()), 1)


def retime(
    scenario: Scenario, arrivals: Floats, departures: Floats, percentile: float, parts: DayParts
) -> tuple[list[Trip], list[RunningTime]]:
    """New times from days simulated with no holding. Each trip keeps its first departure."""
    trips = scenario.day.timetable.trips
    firsts = np.cumsum([0, *(len(trip.stops) for trip in trips)])
    starts = parts.of(np.array([trip.departures[0] for trip in trips])).tolist()
    groups = defaultdict(list)
    for number, (trip, part) in enumerate(zip(trips, starts, strict=True)):
        groups[trip.line, trip.route, trip.stops, part].append(number)
    retimed, table, step = list(trips), [], time_step(trips)
    for group, ((line, route, stops, part), numbers) in enumerate(groups.items()):
        visits = firsts[numbers][:, None] + np.arange(len(stops))
        came, left = (each[:, visits].reshape(-1, len(stops)) for each in (arrivals, departures))
        passed = np.column_stack([left[:, :-1], came[:, -1]]) - left[:, :1]
        needed, halts = np.percentile(passed, percentile, axis=0), (left - came).mean(axis=0)
        for number in numbers:
            trip = trips[number]
            least = least_running_times(
                scenario.network, trip, scenario.inputs.vehicle_of(trip), step
            )
            retimed[number] = _retimed(trip, needed, halts, least, step)
        planned, advised = (
            np.mean([np.diff(_passing(each[number])) for number in numbers], axis=0)
            .round(1)
            .tolist()
            for each in (trips, retimed)
        )
        table += [
            RunningTime(group, line, route, parts.names[part], start, end, len(numbers), old, new)
            for start, end, old, new in zip(stops, stops[1:], planned, advised, strict=False)
        ]
    return with_parts_in_step(scenario, retimed), table


def _retimed(trip: Trip, needed: Floats, halts: Floats, least: Floats, step: int) -> Trip:
    """A planned wait at a stop is kept, on top of what the halt there needs."""
    waits = trip.departures - trip.arrivals
    longer = np.maximum(waits - halts, 0.0)
    longer[[0, -1]] = 0.0
    passing = trip.departures[0] + np.rint((needed + longer.cumsum()) / step) * step
    flat_out = np.append(0.0, np.cumsum(least + np.append(waits[1:-1], 0.0)))
    passing = flat_out + np.maximum.accumulate(passing - flat_out)
    arrivals = np.append(trip.arrivals[0], passing[1:] - waits[1:])
    arrivals[-1] = passing[-1]
    return replace(
        trip, arrivals=arrivals, departures=np.append(passing[:-1], passing[-1] + waits[-1])
    )


def _passing(trip: Trip) -> Floats:
    return np.append(trip.departures[:-1], trip.arrivals[-1])
