"""The drawing board: the track, platforms and lines that a planner points at to make an edit."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import fmean

import numpy as np

from simcore.atlas.lineside import LIGHT, SIGNAL
from simcore.atlas.shapes import Line, as_point, simplified
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Point, Trait
from simcore.inputs.timetable.spines import find_spines
from simcore.inputs.timetable.trips import Trip
from simcore.names import natural_order
from simcore.operations.day_plan import DayPlan
from simcore.operations.rotation import fewest_vehicles
from simcore.operations.turns import Turns
from simcore.routes.network import Network
from simcore.routes.paths import Path, Pattern, places_along
from simcore.scenario.fleet import rotation_of, turns_on
from simcore.track.graph import Track
from simcore.track.polyline import Polyline

_TRACK_DETAIL, _WAY_DETAIL = 0.1, 0.5  # m
_BESIDE_THE_TRACK = 40.0  # m


@dataclass(frozen=True)
class Piece:
    """Track from switch to switch, with the parts that are assumed, and that edits have added."""

    line: Line
    assumed: list[Line]
    added: list[Line]
    dead_ends: list[Point]


@dataclass(frozen=True)
class Platform:
    """Where trams halt. One that no trip calls at has no heading, lines or stops that follow."""

    name: str
    point: Point
    places: int
    heading: Point
    lines: list[str]
    onward: list[str]  # the commonest first


@dataclass(frozen=True)
class Named:
    kind: str
    name: str
    point: Point


@dataclass(frozen=True)
class MainWay:
    """The stops that most trips of one direction call at, and their mean scheduled time."""

    stops: list[str]
    metres: int
    minutes: float


@dataclass(frozen=True)
class LineService:
    trips: int
    vehicles: int | None  # at once; None if they also run other lines
    directions: list[MainWay]


@dataclass(frozen=True)
class Totals:
    trips: int
    cut_trips: int
    vehicles: int
    assumed_metres: int
    first_start: float
    last_start: float


@dataclass(frozen=True)
class Board:
    """Each part goes by a key that outlives edits of the others, so two boards differ in little."""

    track: dict[str, Piece]
    platforms: dict[str, Platform]  # by the ids that edits give
    strays: dict[str, Named]  # a feed's stops that its trips cannot reach
    equipment: dict[str, Named]
    lines: dict[str, LineService]
    ways: dict[str, list[Line]]  # by line and direction
    totals: Totals
    driving_side: str

    @staticmethod
    def of(day: DayPlan, inputs: Inputs, known: Mapping[str, Piece] | None = None) -> "Board":
        """`known` pieces need not be drawn again."""
        network, trips = day.network, day.timetable.trips
        running: dict[Pattern, list[Trip]] = defaultdict(list)
        for trip in trips:
            running[Pattern.of(trip)].append(trip)
        routed = {pattern: own for pattern, own in running.items() if pattern in network.parts}
        track = dict(_pieces(network.track, known or {}))
        platforms, lines, ways = _platforms(day, inputs, routed), {}, {}
        for line, service, shapes in _lines(network, routed, turns_on(network, inputs)):
            lines[line], ways[line] = service, shapes
        starts = [float(trip.departures[0]) for trip in trips] or [0.0]
        assumed = sum(edge.length * edge.share_with(Trait.ASSUMED) for edge in network.track.edges)
        with_way = [trip for trip in trips if Pattern.of(trip) in routed]
        runnable = replace(day, timetable=replace(day.timetable, trips=with_way))
        counts = len(trips), len(day.cut_trips), rotation_of(runnable, inputs).vehicles
        totals = Totals(*counts, round(assumed), min(starts), max(starts))
        strays = dict(_strays(network.track, inputs, platforms))
        equipment = dict(_equipment(day))
        return Board(track, platforms, strays, equipment, lines, ways, totals, inputs.driving_side)


def _pieces(track: Track, known: Mapping[str, Piece]) -> Iterator[tuple[str, Piece]]:
    for number, edge in enumerate(track.edges):
        is_dead = [not track.successors[link] for link in (2 * number + 1, 2 * number)]
        shape = edge.xy.tobytes() + edge.traits.tobytes() + bytes(is_dead)
        if (key := hashlib.blake2b(shape, digest_size=6).hexdigest()) in known:
            yield key, known[key]
            continue
        ends = [as_point(end) for end in edge.xy[[0, -1]][is_dead]]
        parts = (list(_parts_with(edge, trait)) for trait in (Trait.ASSUMED, Trait.ADDED))
        yield key, Piece(simplified(edge.xy, _TRACK_DETAIL), next(parts), next(parts), ends)


def _parts_with(edge: Polyline, trait: Trait) -> Iterator[Line]:
    start = 0
    for has_it, chords in groupby(edge.has(trait).tolist()):
        end = start + len(list(chords))
        if has_it:
            yield simplified(edge.xy[start : end + 1], _TRACK_DETAIL)
        start = end


def _platforms(
    day: DayPlan, inputs: Inputs, running: Mapping[Pattern, list[Trip]]
) -> dict[str, Platform]:
    network, lines = day.network, defaultdict[str, set[str]](set)
    onward: dict[str, Counter[str]] = defaultdict(Counter)
    halts: dict[str, tuple[Path, int]] = {}
    for pattern, trips in sorted(running.items(), key=lambda item: -len(item[1])):
        for path in network.parts[pattern]:
            for call, stop in enumerate(path.stops):
                halts.setdefault(stop, (path, call))
        own = {trip.line for trip in trips}
        for stop in pattern.stops:
            lines[stop] |= own
        for stop, following in pairwise(pattern.stops):
            onward[stop][following] += len(trips)
    paths = {path for path, _ in halts.values()}
    places = {path: places_along(path, inputs.places, inputs.stop_map) for path in paths}
    platforms = {}
    for stop, (path, call) in halts.items():
        at = float(path.on_line(path.calls[call]))
        platforms[stop] = Platform(
            network.stop(stop).name,
            as_point(path.line.at(at)),
            places[path][call],
            as_point(path.line.direction(at - 1, at + 1)),
            sorted(lines[stop], key=natural_order),
            [following for following, _ in onward[stop].most_common()],
        )
    taken = {network.stop(stop).id for stop in halts} | inputs.stop_map.drawn_as.keys()
    return platforms | {
        name: Platform(stop.name, as_point(stop.point), stop.berths[0].places, (0, 0), [], [])
        for name, stop in network.stops.items()
        if name not in taken and stop.berths
    }


def _strays(
    track: Track, inputs: Inputs, platforms: Mapping[str, Platform]
) -> Iterator[tuple[str, Named]]:
    for stop, site in inputs.sites.items():
        is_served = stop in platforms and platforms[stop].lines
        if site.point and not is_served and not track.passes_near(site.point, _BESIDE_THE_TRACK):
            yield stop, Named("stop", site.name, as_point(site.point))


def _equipment(day: DayPlan) -> Iterator[tuple[str, Named]]:
    lights = [(LIGHT, each.fixture.name, each.fixture.point) for each in day.lights]
    signals = [(SIGNAL, each.fixture.name, each.fixture.point) for each in day.signals]
    for kind, name, point in (*lights, *signals):
        yield f"{kind} {name}", Named(kind, name, as_point(point))


def _lines(
    network: Network, running: Mapping[Pattern, list[Trip]], turns: Turns
) -> Iterator[tuple[str, LineService, list[Line]]]:
    by_line, lines_of_block = defaultdict(list), defaultdict(set)
    for trips in running.values():
        for trip in trips:
            by_line[trip.line].append(trip)
            lines_of_block[trip.block].add(trip.line)
    for line, trips in by_line.items():
        spines = find_spines([trip.stops for trip in trips])[:2]
        mains = [[trips[number] for number in spine.members[0][0]] for spine in spines]
        mains.sort(key=lambda own: own[0].route)  # so that each keeps its place through edits
        shares = any(trip.block and len(lines_of_block[trip.block]) > 1 for trip in trips)
        directions = [
            MainWay(
                list(own[0].stops),
                round(network.metres_of(own[0])[-1]),
                round(fmean(trip.duration for trip in own) / 60, 1),
            )
            for own in mains
        ]
        vehicles = None if shares else fewest_vehicles(trips, turns).vehicles
        service = LineService(len(trips), vehicles, directions)
        yield line, service, [_way(network.parts[Pattern.of(own[0])]) for own in mains]


def _way(parts: Sequence[Path]) -> Line:
    driven = [path.line.points_between(*path.on_line(path.calls[[0, -1]])) for path in parts]
    return simplified(np.concatenate(driven), _WAY_DETAIL)
