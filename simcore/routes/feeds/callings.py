"""The trips of a feed that go alike, with all that the feed says about their way."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.coordinates import to_metres
from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.shapes import Course, Shape
from simcore.routes.inputs import RouteInputs

_ROUNDING = 60.0  # s by which a timetable may give a hop too little
_SLOWEST_PACE = 6.0  # m/s along the straight line, with halts
_FASTEST_PACE = 25.0
_HURRY = 1.3  # times its usual pace, that a trip may make between two stops
_WINDING, _SLACK = 1.5, 400.0  # a way is plausible up to so many straight lines, and metres
_UNTIMED_DETOUR = 2000.0  # m
_LIMITS_KMH = np.array([50.0, 70.0, 80.0, 100.0, 120.0])
_HEADROOM = 1.5  # of a limit, over the mean speed that the timetable asks for


Way: TypeAlias = tuple[str, tuple[str, ...], str, tuple[tuple[int, str], ...]]


@dataclass(frozen=True, eq=False)
class TripGroup:
    """Trips of one line, with the same stops and the same shape. It has no time of day."""

    line: str
    stops: tuple[str, ...]
    shape: str
    passes: tuple[tuple[int, str], ...]
    routes: tuple[str, ...]
    trips: int
    elapsed: list[float]  # the mean time on the move, from the first call to each

    @property
    def way(self) -> Way:
        return self.line, self.stops, self.shape, self.passes


class Example(NamedTuple):
    """The trip that a finding names for its group, and how many of the group run."""

    name: str
    file: str  # if not the feed
    rows: Ints
    trips: int


@dataclass(frozen=True, eq=False)
class Calling(TripGroup):
    """A group of trips, with where its stops and its shape lie in the drawing."""

    points: Floats  # of each call; NaN where unknown
    course: Course | None
    passed: list[tuple[int, Floats]]  # stops without a halt, each after the call of an index

    @cached_property
    def _pace(self) -> float:
        """The median speed between stops, which one misplaced stop does not distort."""
        metres, seconds = np.hypot(*np.diff(self.points, axis=0).T), np.diff(self.elapsed)
        paces = (metres / np.maximum(seconds, _ROUNDING / 2))[np.isfinite(metres)]
        return float(np.clip(np.median(paces) if len(paces) else 0, _SLOWEST_PACE, _FASTEST_PACE))

    @cached_property
    def _pairs(self) -> list[list[float]]:
        return list(self.points.tolist())

    def straight(self, first: int, last: int) -> float:
        """The straight-line metres between two calls, by way of any stops passed between."""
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
        """The length of way between two calls up to which nothing is suspect."""
        timed = self._pace * (self.elapsed[last] - self.elapsed[first])
        return max(self.on_shape(first, last), 1.2 * self.straight(first, last), timed / _HURRY)

    def longest(self, first: int, last: int) -> float:
        """The metres between two calls beyond which a way cannot be the trip's."""
        seconds = self.elapsed[last] - self.elapsed[first] + _ROUNDING
        straight = self.straight(first, last)
        timed = _HURRY * self._pace * seconds if self.elapsed[-1] else straight + _UNTIMED_DETOUR
        return max(timed, _WINDING * straight + _SLACK, 1.25 * self.on_shape(first, last) + _SLACK)

    def limits_at(self, along: Floats) -> Floats:
        """Speed limits for track laid from the shape: a tramway's, or what the times need."""
        assert self.course
        speeds = np.diff(self.course.along) / (np.diff(self.elapsed) + _ROUNDING / 3)
        needed = 3.6 * _HEADROOM * speeds * bool(self.elapsed[-1])
        limits = _LIMITS_KMH[np.searchsorted(_LIMITS_KMH[:-1], needed)] / 3.6
        return np.asarray(limits[np.searchsorted(self.course.along[1:-1], along)])


def by_way(trips: Iterable[Trip]) -> dict[Way, list[Trip]]:
    alike = defaultdict(list)
    for trip in trips:
        alike[trip.line, trip.stops, trip.shape, trip.passes].append(trip)
    return alike


def groups_of(published: Iterable[Trip], running: Iterable[Trip]) -> list[TripGroup]:
    """The published trips by their way, the most first, and then the ways that a variant adds."""
    old, new = by_way(published), by_way(running)
    groups = []
    for way, own in (old | {way: own for way, own in new.items() if way not in old}).items():
        hops = np.mean([trip.arrivals[1:] - trip.departures[:-1] for trip in own], axis=0)
        routes = tuple(dict.fromkeys(trip.route for trip in (*own, *new.get(way, ()))))
        groups.append(TripGroup(*way, routes, len(own), [0.0, *np.cumsum(hops).tolist()]))
    return sorted(groups, key=lambda group: (group.way not in old, -group.trips))


def examples_of(trips: Iterable[Trip]) -> dict[Way, Example]:
    alike = by_way(trips).items()
    return {way: Example(own[0].name, own[0].file, own[0].rows, len(own)) for way, own in alike}


def callings_of(groups: Sequence[TripGroup], inputs: RouteInputs) -> list[Calling]:
    feed, crs = inputs.feed, inputs.drawing.crs
    places = {mark.id: mark.point for mark in inputs.drawing.stops}
    places |= {stop: site.point or site.marks[0].point for stop, site in inputs.sites.items()}

    def points_of(stops: Iterable[str]) -> Floats:
        return np.array([places.get(inputs.stop_map.resolve(s), (np.nan,) * 2) for s in stops])

    @cache
    def shape_of(name: str) -> Shape | None:
        if not crs or name not in feed.shapes:
            return None
        own = {stop for group in groups if group.shape == name for stop in group.stops}
        return Shape.of(to_metres(feed.shapes[name], crs), points_of(own))

    callings = []
    for group in groups:
        points, shape = points_of(group.stops), shape_of(group.shape)
        known = ((call, feed.stops[stop].degrees) for call, stop in group.passes)
        passed = [(call, to_metres(np.array(at), crs)[0]) for call, at in known if at and crs]
        course = Course.of(shape, points) if shape else None
        callings.append(Calling(**vars(group), points=points, course=course, passed=passed))
    return callings
