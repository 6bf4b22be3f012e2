"""The track and the served stops: what a map of results is drawn on."""

from dataclasses import dataclass
from itertools import chain, pairwise

from simcore.atlas.lineside import Lineside
from simcore.atlas.shapes import Line, as_point, simplified
from simcore.inputs.drawing import Point
from simcore.scenario.deriving import derived
from simcore.scenario.scenario import Scenario

_DETAIL = 1.0  # m


@dataclass(frozen=True)
class ServedStop:
    name: str
    point: Point
    approaches: dict[str, Line]  # the track from each stop before


@dataclass(frozen=True)
class Outline:
    """`stops` goes by the timetable's ids.

    `taken_up` has each trip and stop where a vehicle that has turned short joins it.
    """

    track: list[Line]
    stops: dict[str, ServedStop]
    lineside: Lineside
    taken_up: list[tuple[str, str]]
    driving_side: str = "right"

    @staticmethod
    @derived
    def of(scenario: Scenario) -> "Outline":
        stops: dict[str, ServedStop] = {}
        for path in scenario.network.paths:
            calls = list(zip(path.stops, path.on_line(path.calls).tolist(), strict=True))
            for stop, position in calls:
                if stop not in stops:
                    point = as_point(path.line.at(position))
                    stops[stop] = ServedStop(scenario.stop_name(stop), point, {})
            for (before, start), (stop, end) in pairwise(calls):
                if before not in stops[stop].approaches:
                    points = path.line.points_between(start, end)
                    stops[stop].approaches[before] = simplified(points, _DETAIL)
        track = [simplified(edge.xy, _DETAIL) for edge in scenario.network.track.edges]
        taken_up = [
            (stint.trip.name, stint.path.stops[0])
            for duty in scenario.day.duties
            for before, stint in pairwise(duty)
            if stint.path.visits[0] and stint.number != before.number
        ]
        return Outline(
            track, stops, Lineside.of(scenario.day), taken_up, scenario.inputs.driving_side
        )

    @property
    def points(self) -> list[Point]:
        """The points of the stops, and of the ways between them."""
        ways = (way for stop in self.stops.values() for way in stop.approaches.values())
        return [*(stop.point for stop in self.stops.values()), *chain.from_iterable(ways)]

    @property
    def named_stops(self) -> list[tuple[str, str, Point]]:
        return [(key, stop.name, stop.point) for key, stop in self.stops.items()]

    def name(self, stop: str) -> str:
        return self.stops[stop].name
