"""The trips of a feed that go alike, with all that the feed says about their way."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.coordinates import to_metres
from simcore.inputs.reading import Inputs
from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.shapes import Course, Shape

_ROUNDING = 60.0  # s by which a timetable may give a hop too little
_SLOWEST_PACE = 6.0  # m/s along the straight line, with halts
_FASTEST_PACE = 25.0
_HURRY = 1.3  # times its usual pace, that a trip may make between two stops
_WINDING, _SLACK = 1.5, 400.0  # a way is plausible up to so many straight lines, and metres
_UNTIMED_DETOUR = 2000.0  # m
_LIMITS_KMH = np.array([50.0, 70.0, 80.0, 100.0, 120.0])
_HEADROOM = 1.5  # of a limit, over the mean speed that the timetable asks for


@dataclass(frozen=True, eq=False)
class Calling:
    """Trips of one line, with the same stops and the same shape."""

    trips: list[Trip]
    points: Floats  # of each call; NaN where unknown
    course: Course | None
    passed: list[tuple[int, Floats]]  # stops without a halt, each after the call of an index

    @property
    def line(self) -> str:
        return self.trips[0].line

    @property
    def stops(self) -> tuple[str, ...]:
        return self.trips[0].stops

    @cached_property
    def elapsed(self) -> list[float]:
        """The mean time on the move, from the first call to each."""
        hops = np.mean([trip.arrivals[1:] - trip.departures[:-1] for trip in self.trips], axis=0)
        return [0.0, *np.cumsum(hops).tolist()]

    @cached_property
    def _pace(self) -> float:
        """The median, since a stop in the wrong place makes two hops look very fast."""
        metres, seconds = np.hypot(*np.diff(self.points, axis=0).T), np.diff(self.elapsed)
        paces = (metres / np.maximum(seconds, _ROUNDING / 2))[np.isfinite(metres)]
        return float(np.clip(np.median(paces) if len(paces) else 0, _SLOWEST_PACE, _FASTEST_PACE))

    @cached_property
    def _pairs(self) -> list[list[float]]:
        return list(self.points.tolist())

    def straight(self, first: int, last: int) -> float:
        """From stop to stop, by those that it passes."""
        if not self.passed:
            return math.dist(self._pairs[first], self._pairs[last])
        points = self.points[first], *self.passed_between(first, last), self.points[last]
        return sum(map(math.dist, points, points[1:]))

    def passed_between(self, first: int, last: int) -> list[Floats]:
        return [point for call, point in self.passed if first <= call < last]

    def on_shape(self, first: int, last: int) -> float:
        """The metres between two calls, or 0 with no shape."""
        return float(self.course.along[last] - self.course.along[first]) if self.course else 0.0

    def is_drawn_out(self, first: int, last: int) -> bool:
        """Whether its shape says more of the way between two calls than straight lines would."""
        if not self.course:
            return False
        start, end = np.searchsorted(self.course.shape.corners, self.course.along[[first, last]])
        return bool(end - start > last - first + 1)

    def expected(self, first: int, last: int) -> float:
        """The metres between two calls that are no surprise."""
        timed = self._pace * (self.elapsed[last] - self.elapsed[first])
        return max(self.on_shape(first, last), 1.2 * self.straight(first, last), timed / _HURRY)

    def longest(self, first: int, last: int) -> float:
        """The metres between two calls beyond which a way cannot be the trip's."""
        seconds = self.elapsed[last] - self.elapsed[first] + _ROUNDING
        straight = self.straight(first, last)
        timed = _HURRY * self._pace * seconds if self.elapsed[-1] else straight + _UNTIMED_DETOUR
        return max(timed, _WINDING * straight + _SLACK, 1.25 * self.on_shape(first, last) + _SLACK)

    def limits_at(self, along: Floats) -> Floats:
        """For track that is laid from the shape: a tramway's limit, or what the times need."""
        assert self.course
        speeds = np.diff(self.course.along) / (np.diff(self.elapsed) + _ROUNDING / 3)
        needed = 3.6 * _HEADROOM * speeds * bool(self.elapsed[-1])
        limits = _LIMITS_KMH[np.searchsorted(_LIMITS_KMH[:-1], needed)] / 3.6
        return np.asarray(limits[np.searchsorted(self.course.along[1:-1], along)])


def callings_of(inputs: Inputs) -> list[Calling]:
    """Those with the most trips come first."""
    timetable, crs = inputs.timetable, inputs.drawing.crs
    alike = defaultdict(list)
    for trip in timetable.trips:
        alike[trip.line, trip.stops, trip.shape, trip.passes].append(trip)
    places = {mark.id: mark.point for mark in inputs.drawing.stops}
    places |= {stop: site.point or site.marks[0].point for stop, site in inputs.sites.items()}

    def points_of(stops: Iterable[str]) -> Floats:
        return np.array([places.get(inputs.stop_map.resolve(s), (np.nan,) * 2) for s in stops])

    @cache
    def shape_of(name: str) -> Shape | None:
        if not crs or name not in timetable.shapes:
            return None
        own = {stop for _, stops, shape, _ in alike if shape == name for stop in stops}
        return Shape.of(to_metres(timetable.shapes[name], crs), points_of(own))

    callings = []
    for (_, stops, name, passes), trips in alike.items():
        points, shape = points_of(stops), shape_of(name)
        known = ((call, timetable.stops[stop].degrees) for call, stop in passes)
        passed = [(call, to_metres(np.array(at), crs)[0]) for call, at in known if at and crs]
        callings.append(Calling(trips, points, Course.of(shape, points) if shape else None, passed))
    return sorted(callings, key=lambda calling: -len(calling.trips))
