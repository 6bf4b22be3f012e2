"""Layovers after which a chosen share of trips starts on time, and the vehicles that takes."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.timetable.trips import Trip
from simcore.scenario.fleet import cuts_of, turns_on
from simcore.scenario.scenario import Scenario

_LONGEST_WAIT = 3600.0  # s after which a vehicle has gone to its depot


@dataclass(frozen=True)
class AdvisedLayover:
    """The seconds to allow after a line's trips that start in a period and end at a stop."""

    line: str
    stop: str
    period: str
    trips: int
    layover: float


def needed_layovers(
    scenario: Scenario, trips: Sequence[Trip], arrivals: Floats, share: float, parts: DayParts
) -> tuple[Floats, list[AdvisedLayover]]:
    """The layover that each trip needs, and a table of them. `arrivals` has a row a day.

    A trip that leaves the map lays over where it really ends, and takes its delay along.
    """
    turns = turns_on(scenario.network, scenario.inputs)
    wholes = cuts_of(scenario.day, scenario.inputs).wholes(trips)
    lasts = np.cumsum([len(trip.stops) for trip in trips]) - 1
    delays = arrivals[:, lasts] - [trip.arrivals[-1] for trip in trips]
    starts = parts.of(np.array([whole.outline.departures[0] for whole in wholes])).tolist()
    groups = defaultdict(list)
    for whole, part in zip(wholes, starts, strict=True):
        groups[whole.outline.line, whole.outline.stops[-1], part].append(whole)
    needed, table = np.zeros(len(trips)), []
    for (line, stop, part), group in groups.items():
        numbers = [whole.parts[-1] for whole in group]
        late = max(float(np.quantile(delays[:, numbers], share)), 0.0)
        needed[numbers] = layover = math.ceil(turns.shortest_layover(group[0].outline) + late)
        table.append(AdvisedLayover(line, stop, parts.names[part], len(numbers), layover))
    return needed, table


def planned_days(scenario: Scenario) -> list[list[int]]:
    """Each vehicle's trips, if the timetable has blocks."""
    working = scenario.day
    days: dict[int, dict[int, None]] = defaultdict(dict)
    for movement in working.usual_movements:
        days[movement.vehicle][movement.stint.number] = None
    return (
        [list(day) for day in days.values()] if any(len(day) > 1 for day in days.values()) else []
    )


def link_trips(
    trips: Sequence[Trip], layovers: Floats, planned: Sequence[Sequence[int]]
) -> list[list[int]]:
    """Each vehicle's trips, from the `planned` blocks.

    A trip keeps its planned vehicle if that is ready. Otherwise it takes the one that has waited
    longest at its terminus, or else one more.
    """
    before = {later: earlier for day in planned for earlier, later in pairwise(day)}
    leads_to = _links(trips, before)
    days: list[list[int]] = []
    waiting: dict[int, list[int]] = {}  # each vehicle's day, by its last trip
    for number, trip in enumerate(trips):
        start = trip.departures[0]
        ready = [
            last
            for last in (waiting if number in before else ())
            if trips[last].arrivals[-1] + layovers[last] <= start
            and (last == before.get(number) or start - trips[last].arrivals[-1] <= _LONGEST_WAIT)
            and leads_to(trips[last], trip)
        ]
        if ready:
            own = before.get(number)
            day = waiting.pop(min(ready, key=lambda last: (last != own, trips[last].arrivals[-1])))
        else:
            days.append(day := [])
        day.append(number)
        waiting[number] = day
    return days


def _links(trips: Sequence[Trip], before: Mapping[int, int]) -> Callable[[Trip, Trip], bool]:
    """Which trip may follow which: only by changes that some block makes."""
    made = {(trips[earlier].stops[-1], trips[later].stops[0]) for later, earlier in before.items()}
    return lambda ended, trip: (
        (ended.stops[-1], trip.stops[0]) in made and ended.vehicle_type == trip.vehicle_type
    )
