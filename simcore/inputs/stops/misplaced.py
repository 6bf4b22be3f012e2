"""Finds the stops of a feed whose position is wrong, while the map has their name on the way."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from simcore.inputs.drawing import Mark, Point
from simcore.inputs.timetable.trips import Trip

_TOP_SPEED, _ROUNDING = 30.0, 60.0  # m/s and s
_WINDING, _SLACK = 1.5, 200.0  # a stop is on the way up to so many straight lines, and metres
_ONE_STATION = 200.0  # m


def misplaced_stops(
    trips: Sequence[Trip], points: Mapping[str, Point], namesakes: Callable[[str], list[Mark]]
) -> Iterator[tuple[str, list[Mark]]]:
    """The stops whose position is wrong, each with the mapped stops that are meant."""
    patterns = {trip.stops: trip for trip in trips}.values()
    seconds: dict[str, dict[str, float]] = defaultdict(dict)
    between: dict[str, set[tuple[Point, Point]]] = defaultdict(set)
    for trip in patterns:
        calls = [
            (s, time) for s, time in zip(trip.stops, trip.departures, strict=True) if s in points
        ]
        for (one, start), (other, end) in pairwise(calls):
            seconds[one][other] = seconds[other][one] = end - start or math.inf
        for (before, _), (stop, _), (after, _) in zip(calls, calls[1:], calls[2:], strict=False):
            between[stop].add((points[before], points[after]))

    def is_in_time(stop: str, point: Point) -> bool:
        return any(
            math.dist(point, points[other]) <= _TOP_SPEED * (time + _ROUNDING)
            for other, time in seconds[stop].items()
        )

    def is_on_the_way(stop: str, point: Point) -> bool:
        return any(
            math.dist(a, point) + math.dist(point, b) <= _WINDING * math.dist(a, b) + _SLACK
            for a, b in between[stop]
        )

    for stop in seconds:
        for holds in (is_on_the_way, is_in_time):
            if not holds(stop, points[stop]) and (
                marks := [mark for mark in namesakes(stop) if holds(stop, mark.point)]
            ):
                neighbour = points[next(iter(seconds[stop]))]
                first = marks[int(np.argmin([math.dist(m.point, neighbour) for m in marks]))]
                yield stop, [m for m in marks if math.dist(m.point, first.point) <= _ONE_STATION]
                break
