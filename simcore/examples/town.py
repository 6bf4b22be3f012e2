"""Lays double track along a town's streets, with the curves that its lines need at each corner."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from simcore.examples.sheet import Sheet

HALF_SPACING = 1.75  # m from a street's centre to each track

# How far from a corner each kind of move leaves the straight. Right and left differ, so that each
# has a switch of its own.
_STRAIGHT_ON, _LEFT_TURN, _RIGHT_TURN, _BEND = 20.0, 28.0, 34.0, 60.0
_LOOP_RADIUS = 22.0
_HALF_PLATFORM = 18.0


@dataclass(frozen=True)
class Street:
    """Stops are spaced evenly. One with `places` above 1 has that many on each side."""

    start: str
    end: str
    kmh: float
    stops: Sequence[str] = ()
    places: int = 1


@dataclass(frozen=True)
class Call:
    stop: str
    seconds: float  # at the speed limit, from the stop before


class Town:
    """A corner where only one street ends is a terminus, with a stop and a turning loop."""

    def __init__(self, corners: Mapping[str, complex], streets: Iterable[Street]) -> None:
        self.sheet = Sheet()
        self._corners = corners
        self._streets: dict[tuple[str, str], Street] = {}
        self._arms: dict[str, list[str]] = defaultdict(list)
        for street in streets:
            for one, other in ((street.start, street.end), (street.end, street.start)):
                self._streets[one, other] = street
                self._arms[one].append(other)
        self._stops: dict[tuple[str, str], list[tuple[str, float]]] = defaultdict(list)
        self._terminal_stops: dict[str, str] = {}

    def lay(self, routes: Iterable[Sequence[str]], crossed_loops: Sequence[str] = ()) -> None:
        """Draws everything that these routes, each a list of corners, need in both directions."""
        ways = [way for route in routes for way in (route, route[::-1])]
        clearances: dict[tuple[str, str, str], list[float]] = defaultdict(list)
        for before, corner, after in dict.fromkeys(
            move for way in ways for move in zip(way, way[1:], way[2:], strict=False)
        ):
            clearance = self._lay_curve(before, corner, after)
            clearances[before, corner, corner].append(clearance)
            clearances[corner, after, corner].append(clearance)
        for start, end in dict.fromkeys(pair for way in ways for pair in pairwise(way)):
            first, last = (min(clearances[start, end, c], default=0.0) for c in (start, end))
            points = self.on_track(start, end, first), self.on_track(start, end, -last, True)
            self.sheet.track(*points, kmh=self._streets[start, end].kmh)
            self._place_stops(start, end)
            if len(self._arms[end]) == 1:
                self._lay_loop(start, end, end in crossed_loops)

    def calls(self, route: Sequence[str]) -> list[Call]:
        """The stops of a route from terminus to terminus."""
        calls = [Call(self._terminal_stops[route[0]], 0.0)]
        seconds = 0.0
        for start, end in pairwise(route):
            speed, position = self._streets[start, end].kmh / 3.6, 0.0
            for stop, along in self._stops[start, end]:
                calls.append(Call(stop, seconds + (along - position) / speed))
                seconds, position = 0.0, along
            seconds += (abs(self._corners[end] - self._corners[start]) - position) / speed
        loop = 2.6 * math.pi * _LOOP_RADIUS / (9 / 3.6)
        return [*calls, Call(self._terminal_stops[route[-1]], seconds + loop)]

    def on_track(self, start: str, end: str, along: float, from_end: bool = False) -> complex:
        """A point on the track that leads from one corner to the next."""
        heading = self.heading(start, end)
        return self._corners[end if from_end else start] + heading * (along - 1j * HALF_SPACING)

    def heading(self, start: str, end: str) -> complex:
        step = self._corners[end] - self._corners[start]
        return step / abs(step)

    def _lay_curve(self, before: str, corner: str, after: str) -> float:
        turn = cmath.phase(self.heading(corner, after) / self.heading(before, corner))
        kmh = min(self._streets[before, corner].kmh, self._streets[corner, after].kmh)
        clearance = _BEND
        if len(self._arms[corner]) > 2:
            clearance = (
                _STRAIGHT_ON if abs(turn) < 0.01 else _LEFT_TURN if turn > 0 else _RIGHT_TURN
            )
        points = (
            self.on_track(before, corner, -clearance, True),
            self.on_track(corner, after, clearance),
        )
        self.sheet.track(*points, kmh=kmh, bulges=[math.tan(turn / 4)])
        return clearance

    def _place_stops(self, start: str, end: str) -> None:
        street = self._streets[start, end]
        length = abs(self._corners[end] - self._corners[start])
        names = street.stops if start == street.start else street.stops[::-1]
        for number, name in enumerate(names):
            along = length * (number + 0.5) / len(names) + _HALF_PLATFORM * street.places
            stop = self._add_stop(name, self.on_track(start, end, along), street.places)
            self._stops[start, end].append((stop, along))

    def _lay_loop(self, before: str, terminus: str, is_crossed: bool) -> None:
        """A pear of three arcs. A crossed loop runs clockwise, over a diamond at its neck."""
        heading, origin = self.heading(before, terminus), self._corners[terminus]
        neck, side = (60.0, -1) if is_crossed else (0.0, 1)
        swing = math.acos((_LOOP_RADIUS + HALF_SPACING) / (2 * _LOOP_RADIUS))
        mouth = complex(neck, -side * HALF_SPACING)
        cheek = mouth + _LOOP_RADIUS * complex(math.sin(swing), side * (math.cos(swing) - 1))
        points = [mouth, cheek, cheek.conjugate(), mouth.conjugate()]
        bulges = [side * math.tan(sweep / 4) for sweep in (-swing, math.pi + 2 * swing, -swing)]
        if is_crossed:
            points = [-1j * HALF_SPACING, *points, 1j * HALF_SPACING]
            bulges = [0.0, *bulges]
        self.sheet.track(*(origin + heading * point for point in points), kmh=15, bulges=bulges)
        platform = self.on_track(terminus, before, 80.0)
        self._terminal_stops[terminus] = self._add_stop(terminus, platform, 2)

    def _add_stop(self, name: str, point: complex, places: int) -> str:
        stop = str(101 + sum(block.name == "stop" for block in self.sheet.blocks))
        self.sheet.stop(stop, point, name, places)
        return stop
