"""Sorts each line's trips into directions."""

import copy
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.kpis.schedule import Schedule

_SHARED_STOPS = 0.75  # of a pattern's stops, for it to count as a short working of a longer one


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


@dataclass
class _Spine:
    stops: tuple[int, ...]
    first_visit: int
    members: list[tuple[list[int], Ints]] = field(default_factory=list)


class Directions:
    """`call_of_visit` numbers the stops of all directions in a row; -1 is off the main sequence."""

    def __init__(self, schedule: Schedule) -> None:
        self.all: list[Direction] = []
        self.call_of_visit = np.full(len(schedule.trips), -1)
        self.of_visit = np.full(len(schedule.trips), -1)  # the direction of the visit's trip
        self.call_count = 0
        for line, spines in sorted(_spines_by_line(schedule).items()):
            trip_counts = [sum(len(firsts) for firsts, _ in spine.members) for spine in spines]
            for trip_count, spine in sorted(
                zip(trip_counts, spines, strict=True), key=lambda x: -x[0]
            ):
                self._add(schedule, schedule.line_names[line], spine, trip_count)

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

    def _add(self, schedule: Schedule, line: str, spine: _Spine, trip_count: int) -> None:
        for firsts, calls in spine.members:
            visits = np.add.outer(firsts, np.arange(len(calls)))
            self.call_of_visit[visits] = np.where(calls < 0, -1, calls + self.call_count)
            self.of_visit[visits] = len(self.all)
        stops = [schedule.stop_names[stop] for stop in spine.stops]
        metres = schedule.metres[spine.first_visit : spine.first_visit + len(stops)]
        self.all.append(Direction(line, stops, metres, trip_count, self.call_count))
        self.call_count += len(stops)


def _spines_by_line(schedule: Schedule) -> dict[int, list[_Spine]]:
    firsts_by_pattern = defaultdict(list)
    firsts = schedule.first_visits.tolist()
    for first, stops in zip(firsts, np.split(schedule.stops, firsts[1:]), strict=True):
        firsts_by_pattern[int(schedule.lines[first]), tuple(stops.tolist())].append(first)
    visits = Counter({key: len(key[1]) * len(each) for key, each in firsts_by_pattern.items()})

    spines: dict[int, list[_Spine]] = defaultdict(list)
    for (line, pattern), _ in visits.most_common():
        own = firsts_by_pattern[line, pattern]
        for spine in spines[line]:
            calls = _align(pattern, spine.stops)
            if (calls >= 0).mean() >= _SHARED_STOPS:
                spine.members.append((own, calls))
                break
        else:
            spines[line].append(_Spine(pattern, own[0], [(own, np.arange(len(pattern)))]))
    return spines


def _align(pattern: Sequence[int], spine: Sequence[int]) -> Ints:
    """Each stop's place in the spine, or -1."""
    calls = np.full(len(pattern), -1)
    for own, other, size in SequenceMatcher(None, pattern, spine, False).get_matching_blocks():
        if size > 1:
            calls[own : own + size] = np.arange(other, other + size)
    return calls
