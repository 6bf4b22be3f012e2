"""Typical traffic lights, with one stop line on each way into a crossing that has signals."""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from simcore.groups import connected_groups
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import LitCrossing
from simcore.inputs.osm.tags import LEVEL_HEIGHT
from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.tables.equipment import Light, Origin, compass_point, read_heading
from simcore.operations.day_plan import DayPlan
from simcore.routes.paths import Path, Pattern
from simcore.track.graph import Spot

# About the usual 90 s. As a prime it divides no headway, so no line meets one phase all day.
CYCLE = 89.0
GREEN, GREEN_BY_PEOPLE = 35.0, 71.0
LONGEST_EXTENSION, SHORTEST_RED = 10.0, 35.0

_BETWEEN_PHASES = 9.0  # s
_BOTH_TRACKS = 8.0  # m from a mapped point to the tracks that it stands for
_SET_BACK = 4.0  # m from a stop line to its crossing
_APART = 80.0  # m; a light that follows closer is green with the one before
_IN_JUNCTION = 30.0  # m between the crossings and the conflicts of one junction
_ACROSS = 250.0  # m after which a route may come to the same crossing again


@dataclass(frozen=True)
class _StopLine:
    crossing: int
    spot: Spot
    stop: str  # the name of the nearest on its way


def assume_lights(inputs: Inputs, day: DayPlan) -> list[Light]:
    """A light for each way into a signalled crossing that the scenario has none for."""
    if not inputs.drawing.lit_crossings:
        return []
    crossings = _joined_at_junctions(inputs.drawing.lit_crossings, day)
    lines = _stop_lines(crossings, inputs, day)
    axes: dict[int, complex] = {}
    names = Counter(light.name for light in inputs.equipment.lights)
    lights = []
    for line in lines:
        crossing = crossings[line.crossing]
        heading = day.network.track.heading(line.spot)
        turn = complex(*heading) / axes.setdefault(line.crossing, complex(*heading))
        offset = zlib.crc32(repr(crossing.points[0].round().tolist()).encode())
        offset += int(GREEN + _BETWEEN_PHASES) * (abs(turn.imag) > abs(turn.real))
        x, y = day.network.track.point(line.spot)
        names[name := f"{line.stop} {compass_point(heading)}"] += 1
        lights.append(
            Light(
                name=name if names[name] == 1 else f"{name} {names[name]}",
                point=(round(x, 2), round(y, 2)),
                heading=read_heading(compass_point(heading)),
                origin=Origin(inputs.drawing.file, is_assumed=True),
                cycle=CYCLE,
                green=GREEN if crossing.has_road else GREEN_BY_PEOPLE,
                offset=offset % CYCLE,
                has_priority=True,
                longest_extension=LONGEST_EXTENSION,
                shortest_red=SHORTEST_RED,
            )
        )
    return lights


def has_assumed_plan(light: Light, operation: OperationSettings) -> bool:
    """Whether it is typical or fitted, not stated. A saved one is known by its unusual cycle."""
    return light.origin.is_assumed or (operation.tables_are_assumed and light.cycle == CYCLE)


def mean_delay(light: Light, stopping: float, operation: OperationSettings) -> float:
    red = light.cycle - light.green
    if light.has_priority:
        extension, shortest = light.degree_of_priority(operation)
        red = max(min(red, shortest) - extension, 0.0)
    return delay_of_red(red, light.cycle, stopping)


def delay_of_red(red: float, cycle: float, stopping: float) -> float:
    """The mean delay to trams that come at random, and lose `stopping` s by stopping."""
    return red * (red / 2 + stopping) / cycle


def _joined_at_junctions(crossings: Sequence[LitCrossing], day: DayPlan) -> list[LitCrossing]:
    """Merges the crossings round a tram junction, so that one plan lets a tram through."""
    firsts = np.cumsum([0, *(len(each.points) for each in crossings)]).tolist()
    conflicts = np.reshape([conflict.point for conflict in day.conflicts], (-1, 2))
    points = np.vstack([*(each.points[:, :2] for each in crossings), conflicts])
    near = scipy.spatial.KDTree(points).query_pairs(_IN_JUNCTION, output_type="ndarray")
    own = [(first, point) for first, end in pairwise(firsts) for point in range(first, end)]
    groups, joined = connected_groups(len(points), np.vstack([near, own])), defaultdict(list)
    for first, crossing in zip(firsts, crossings, strict=False):
        joined[groups[first]].append(crossing)
    return [
        LitCrossing(np.vstack([c.points for c in each]), any(c.has_road for c in each))
        for each in joined.values()
    ]


def _stop_lines(crossings: Sequence[LitCrossing], inputs: Inputs, day: DayPlan) -> list[_StopLine]:
    """The stop lines, the busiest first. None follows another too closely on any route."""
    trips = Counter(map(Pattern.of, day.timetable.trips))
    marks, wanted = _marks(crossings, day), Counter[_StopLine]()
    on_link: dict[int, list[tuple[Path, float]]] = defaultdict(list)
    for path in day.network.paths:
        wanted.update(dict.fromkeys(_along(path, marks, inputs, day), trips[path.pattern]))
        for link, start in zip(path.links, path.link_starts.tolist(), strict=False):
            on_link[link].append((path, start))
    taken = {path: _own_lights(path, day) for path in day.network.paths}
    lines = []
    for line, _ in wanted.most_common():
        passes = [(path, start + line.spot.offset) for path, start in on_link[line.spot.link]]
        if not any(abs(at - other) < _APART for path, at in passes for other in taken[path]):
            lines.append(line)
            for path, at in passes:
                taken[path].append(at)
    return lines


def _own_lights(path: Path, day: DayPlan) -> list[float]:
    on_roads = day.roads.crossings.get(path, []) if day.roads else []
    own = (at for light in day.lights for at in path.positions_of(light.offsets))
    return [*own, *(crossing.position for crossing in on_roads)]


def _marks(crossings: Sequence[LitCrossing], day: DayPlan) -> dict[int, list[tuple[float, int]]]:
    """By link, each offset where it passes a crossing, with that crossing's number."""
    track, marks = day.network.track, defaultdict(list)
    for number, crossing in enumerate(crossings):
        for x, y, height in crossing.points.tolist():
            for _, spot in track.passes_near((x, y), _BOTH_TRACKS):
                if abs(track.line(spot.link).height_at(spot.offset) - height) < LEVEL_HEIGHT / 2:
                    for each in (spot, track.opposite(spot)):
                        marks[each.link].append((each.offset, number))
    return marks


def _along(
    path: Path, marks: Mapping[int, Sequence[tuple[float, int]]], inputs: Inputs, day: DayPlan
) -> Iterator[_StopLine]:
    starts = path.link_starts.tolist()
    met = sorted(
        (start + offset, crossing)
        for link, start in zip(path.links, starts, strict=False)
        for offset, crossing in marks.get(link, ())
    )
    latest: dict[int, float] = {}
    for position, crossing in met:
        is_new, latest[crossing] = position - latest.get(crossing, -math.inf) > _ACROSS, position
        if is_new and path.calls[0] <= (at := position - _SET_BACK) < path.end:
            step = int(np.searchsorted(starts, at, "right")) - 1
            stop = inputs.stop_map.resolve(path.stops[int(np.abs(path.calls - at).argmin())])
            spot = Spot(path.links[step], round(at - starts[step], 2))
            yield _StopLine(crossing, spot, day.network.stops[stop].name)
