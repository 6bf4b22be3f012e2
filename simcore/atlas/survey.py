"""All that was understood of a drawing, whether or not the scenario can run."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from simcore.atlas.lineside import Lineside
from simcore.atlas.shapes import Line, as_point, simplified, simplified_with_distance
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Mark, Point
from simcore.operations.day_plan import DayPlan
from simcore.routes.paths import Path, Pattern, places_along
from simcore.track.curves import Change, Steps, speed_limits
from simcore.track.polyline import Polyline

_DETAIL = 0.1  # m; fine enough to tell the branches of a switch apart


@dataclass(frozen=True)
class LimitedTrack:
    kmh: int
    line: Line


@dataclass(frozen=True)
class DrawnStop:
    id: str
    name: str
    point: Point
    places: int


@dataclass(frozen=True)
class Survey:
    track: list[LimitedTrack]
    stops: list[DrawnStop]
    lineside: Lineside

    @staticmethod
    def of(day: DayPlan, inputs: Inputs) -> "Survey":
        acceleration = inputs.settings.network.curve_acceleration
        return Survey(
            [
                piece
                for number, edge in enumerate(day.network.track.edges)
                for piece in _by_limit(
                    edge, acceleration, day.network.changed_limits.get(2 * number, [])
                )
            ],
            [
                DrawnStop(s.id, s.name, as_point(s.point), s.places)
                for s in shown_stops(day, inputs)
            ],
            Lineside.of(day),
        )

    @property
    def named_stops(self) -> list[tuple[str, str, Point]]:
        return [(stop.id, stop.name, stop.point) for stop in self.stops]


def shown_stops(day: DayPlan, inputs: Inputs) -> list[Mark]:
    """The drawn stops, and for those that were found by name or position, where trips halt."""
    taken = {mark.id for site in inputs.sites.values() for mark in site.marks} | inputs.sites.keys()
    halts = {}
    for path in day.network.paths:
        points = path.line.at(path.on_line(path.calls)).round(2).tolist()
        for stop, (x, y), places in zip(
            path.stops, points, places_along(path, inputs.places, inputs.stop_map), strict=True
        ):
            if stop in inputs.sites:
                halts[stop, x, y] = Mark(stop, inputs.sites[stop].name, (x, y), places)
    drawn = [
        replace(mark, places=inputs.places.lookup(mark.id, default=mark.places))
        for mark in inputs.drawing.stops
        if mark.id not in taken
    ]
    return [
        *(
            m
            for m in drawn
            if m.id in day.network.stops or not (m.is_guess or inputs.drawing.is_map)
        ),
        *halts.values(),
    ]


@dataclass(frozen=True)
class RouteShape:
    """A path. Distances are a vehicle's positions, so its motion can be laid onto the map.

    One that is no route of the timetable, such as a diversion or an empty run, has no `trips`.
    """

    name: str
    line: str
    trips: int
    stop_names: list[str]
    calls: list[float]
    points: list[tuple[float, float, float]]  # x, y and distance
    limits: list[tuple[float, float]]  # from which distance, and in m/s


def route_shapes(day: DayPlan) -> Iterator[RouteShape]:
    """The shape of every path that may be driven, in the order of `day.limits`."""
    lines: dict[Pattern, Counter[str]] = {}
    for trip in day.timetable.trips:
        lines.setdefault(Pattern.of(trip), Counter())[trip.line] += 1
    routes = set(day.network.paths)
    for path, limits in day.limits.items():
        drawn = (day.network.stop(stop) for stop in path.stops)
        yield RouteShape(
            name=path.name,
            line=lines[path.pattern].most_common(1)[0][0] if path.visits else "",
            trips=lines[path.pattern].total() if path in routes else 0,
            stop_names=[stop.name for stop in drawn],
            calls=path.calls.round(2).tolist(),
            points=_driven_points(path),
            limits=list(
                zip(limits.starts.round(2).tolist(), limits.values.round(3).tolist(), strict=True)
            ),
        )


def _driven_points(path: Path) -> list[tuple[float, float, float]]:
    distance = path.line.distance + path.link_starts[0]
    distance = np.concatenate([[0.0], distance[(distance > 0) & (distance < path.end)], [path.end]])
    points = simplified_with_distance(path.line.at(path.on_line(distance)), distance, _DETAIL)
    return [(x, y, along) for x, y, along in points.tolist()]


def _by_limit(
    edge: Polyline, curve_acceleration: float, changes: list[Change]
) -> Iterator[LimitedTrack]:
    limits = speed_limits(edge, curve_acceleration, changes)
    kmh = Steps(limits.starts, np.rint(limits.values * 3.6)).merged()
    ends = np.append(kmh.starts[1:], edge.length)
    for start, end, limit in zip(kmh.starts, ends, kmh.values, strict=True):
        yield LimitedTrack(int(limit), simplified(edge.points_between(start, end), _DETAIL))
