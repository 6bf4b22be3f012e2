"""Sorts each line's trips into directions."""

import copy
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.timetable.spines import Spine, find_spines
from simcore.kpis.schedule import Schedule


@dataclass(frozen=True)
class Direction:
    """A line's main sequence of stops, with the trips that follow all or most of it."""

    line: str
    stops: list[str]
    metres: Floats
    trip_count: int
    first_call: int  # in the numbering of `Directions.call_of_visit`

    @property
    def calls(self) -> slice:
        return slice(self.first_call, self.first_call + len(self.stops))


class Directions:
    """`call_of_visit` numbers the stops of all directions in turn; -1 is off the main route."""

    def __init__(self, schedule: Schedule) -> None:
        self.all: list[Direction] = []
        self.call_of_visit = np.full(len(schedule.trips), -1)
        self.of_visit = np.full(len(schedule.trips), -1)  # the direction of the visit's trip
        self.call_count = 0
        firsts = schedule.first_visits
        patterns = [tuple(stops.tolist()) for stops in np.split(schedule.stops, firsts[1:])]
        for number, line in enumerate(schedule.line_names):
            trips = np.flatnonzero(schedule.lines[firsts] == number)
            for spine in find_spines([patterns[trip] for trip in trips]):
                self._add(schedule, line, spine, firsts[trips])

    def only(self, visits: Ints) -> "Directions":
        """For `Schedule.only(visits)`. Directions and calls keep their numbers."""
        part = copy.copy(self)
        part.call_of_visit, part.of_visit = self.call_of_visit[visits], self.of_visit[visits]
        return part

    def visits_of(self, direction: Direction) -> Ints:
        calls = direction.calls
        return np.flatnonzero(
            (self.call_of_visit >= calls.start) & (self.call_of_visit < calls.stop)
        )

    def _add(self, schedule: Schedule, line: str, spine: Spine, first_visits: Ints) -> None:
        for trips, calls in spine.members:
            visits = np.add.outer(first_visits[trips], np.arange(len(calls)))
            self.call_of_visit[visits] = np.where(calls < 0, -1, calls + self.call_count)
            self.of_visit[visits] = len(self.all)
        main = first_visits[spine.members[0][0][0]] + np.arange(len(spine.stops))
        stops = [schedule.stop_names[stop] for stop in schedule.stops[main]]
        self.all.append(Direction(line, stops, schedule.metres[main], spine.trips, self.call_count))
        self.call_count += len(stops)
