"""Who passes over, and who stands on, each piece of a terminus's track, by the timetable."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from simcore.operations.duties import Stint
from simcore.operations.termini.trails import Ground, Trail

TOLERATED = 45.0  # s that one vehicle may keep another waiting, as any halt does


class Awaited(NamedTuple):
    """A vehicle is past once it has reached this call of the stint."""

    stint: Stint
    call: int
    if_sent_off: bool = False  # it only passes there if it has had to leave the track


class Passing(NamedTuple):
    """A drive over a trail: the times at some distances along it, and the calls on the way."""

    metres: Sequence[float]
    times: Sequence[float]
    stint: Stint
    calls: Sequence[tuple[float, int]]  # distances, and the stint's calls
    if_sent_off: bool = False

    def time_at(self, metres: float) -> float:
        after = min(bisect_left(self.metres, metres), len(self.metres) - 1)
        if after == 0 or metres >= self.metres[after]:
            return self.times[after]
        share = (self.metres[after] - metres) / (self.metres[after] - self.metres[after - 1])
        return self.times[after] - share * (self.times[after] - self.times[after - 1])

    def past(self, metres: float) -> Awaited:
        call = next((call for at, call in self.calls if at >= metres), self.calls[-1][1])
        return Awaited(self.stint, call, self.if_sent_off)


class Bookings:
    def __init__(self) -> None:
        self._passings: dict[Trail, list[Passing]] = {}
        self._met: dict[Trail, list[tuple[Ground, float]]] = {}
        self._crossings: dict[Ground, list[tuple[float, Passing, float]]] = {}
        self._stays: dict[Ground, list[tuple[float, float]]] = defaultdict(list)  # until, from

    def add_passing(self, trail: Trail, passing: Passing) -> None:
        for ground, metres in self._grounds_on(trail):
            self._cross(ground, passing, metres)
        self._passings[trail].append(passing)

    def add_stay(self, ground: Ground, start: float, end: float) -> None:
        self._learn(ground)
        insort(self._stays[ground], (end, start))

    def remove_stay(self, ground: Ground, start: float, end: float) -> None:
        self._stays[ground].remove((end, start))

    def crossing(self, ground: Ground, start: float, end: float) -> Iterator[Awaited]:
        """Those who come onto the ground in this time."""
        self._learn(ground)
        crossings = self._crossings[ground]
        first, last = (bisect_left(crossings, t, key=lambda each: each[0]) for t in (start, end))
        return (passing.past(metres) for _, passing, metres in crossings[first:last])

    def is_barred(self, trail: Trail, passing: Passing) -> bool:
        """Whether a standing vehicle would keep this one waiting."""
        for ground, metres in self._grounds_on(trail):
            if stays := self._stays.get(ground):
                time = passing.time_at(metres)
                later = stays[bisect_left(stays, (time + TOLERATED,)) :]
                if any(start <= time for _, start in later):
                    return True
        return False

    def _grounds_on(self, trail: Trail) -> list[tuple[Ground, float]]:
        if trail not in self._met:
            meetings = ((ground, trail.meets(ground)) for ground in self._crossings)
            self._met[trail] = [(ground, at) for ground, at in meetings if at is not None]
            self._passings[trail] = []
        return self._met[trail]

    def _learn(self, ground: Ground) -> None:
        if ground in self._crossings:
            return
        self._crossings[ground] = []
        for trail, met in self._met.items():
            if (metres := trail.meets(ground)) is not None:
                met.append((ground, metres))
                for passing in self._passings[trail]:
                    self._cross(ground, passing, metres)

    def _cross(self, ground: Ground, passing: Passing, metres: float) -> None:
        crossing = passing.time_at(metres), passing, metres
        insort(self._crossings[ground], crossing, key=lambda each: each[0])
