"""The way that the vehicles of a route take, measured from where they enter."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.timetable.trips import Trip
from simcore.routes.approach import links_behind
from simcore.routes.matching import Match
from simcore.track.graph import Spot, Track
from simcore.track.polyline import Polyline
from simcore.track.searching import Moves
from simcore.track.ways import Way

Spans: TypeAlias = Mapping[int, Sequence[tuple[float, float]]]  # parts of links

_TOUCHING = 0.01  # m


@dataclass(frozen=True)
class Pattern:
    """A route with one sequence of stops, by the timetable's ids, and one way between them."""

    route: str
    stops: tuple[str, ...]
    shape: str = ""

    @staticmethod
    def of(trip: Trip) -> "Pattern":
        return Pattern(trip.route, trip.stops, trip.shape)


@dataclass(frozen=True)
class Itinerary:
    """Stops of a pattern, by their places in it, and the track between them."""

    pattern: Pattern
    visits: tuple[int, ...]
    match: Match
    barred: Moves = frozenset()  # by the routes file
    before: float = 0.0  # m that the trip has driven, if it has turned back to get here
    row: int = 0  # of vehicles that may set down at its last stop, where no platform says

    def between(self, first: int, last: int) -> "Itinerary":
        """The part of this itinerary from one call to another."""
        match = Match(0.0, self.match.berths[first : last + 1], self.match.legs[first:last])
        return Itinerary(self.pattern, self.visits[first : last + 1], match, self.barred)


@dataclass(frozen=True, eq=False)
class Path:
    """A drive in one direction. Positions count from the longest vehicle's tail on entering.

    `line` runs over the whole of every link, so it starts at `link_starts[0]`, which is 0 or less.
    An empty run has no visits, and one call: its end.
    """

    name: str
    itinerary: Itinerary
    lead: Way  # to the first call
    length: float  # of the longest vehicle
    links: tuple[int, ...]
    link_starts: Floats  # and the end of the last link
    line: Polyline
    entry: float  # where the front of an entering vehicle stands
    calls: Floats

    @property
    def pattern(self) -> Pattern:
        return self.itinerary.pattern

    @property
    def visits(self) -> tuple[int, ...]:
        return self.itinerary.visits

    @cached_property
    def stops(self) -> tuple[str, ...]:
        return tuple(self.pattern.stops[visit] for visit in self.visits)

    @property
    def end(self) -> float:
        return float(self.calls[-1])

    @property
    def metres(self) -> float:
        """The distance from the first stop to the last."""
        return float(self.calls[-1] - self.calls[0])

    def on_line(self, position: float | Floats) -> Floats:
        return np.asarray(position - self.link_starts[0])

    def way_to(self, position: float) -> Way:
        return Way(self.links, float(self.on_line(self.entry)), float(self.on_line(position)))

    def positions_of(self, spots: Mapping[int, Sequence[float]]) -> Iterator[float]:
        """The position of each pass over one of these offsets, which go by link."""
        if spots.keys().isdisjoint(self.links):
            return
        for link, start in zip(self.links, self.link_starts.tolist(), strict=False):
            yield from (start + offset for offset in spots.get(link, ()))

    def stretches_in(self, spans: Spans) -> list[tuple[float, float]]:
        """The start and end position of each stretch of this path within `spans`."""
        stretches: list[tuple[float, float]] = []
        for link, offset in zip(self.links, self.link_starts.tolist(), strict=False):
            for start, end in sorted(spans.get(link, ())):
                if stretches and offset + start <= stretches[-1][1] + _TOUCHING:
                    stretches[-1] = stretches[-1][0], max(stretches[-1][1], offset + end)
                else:
                    stretches.append((offset + start, offset + end))
        first, last = self.entry + _TOUCHING, self.end - _TOUCHING
        return [(start, end) for start, end in stretches if end > first and start < last]


def places_along(path: Path, stated: Rules[int], stop_map: StopMap) -> list[int]:
    """The halting places at each call."""
    places = [berth.places for berth in path.itinerary.match.berths]
    for call, stop in enumerate(map(stop_map.resolve, path.stops)):
        places[call] = stated.lookup(stop, default=places[call])
    places[-1] = max(places[-1], path.itinerary.row)
    return places


def by_pattern(paths: Iterable[Path]) -> dict[Pattern, list[Path]]:
    """Groups the paths. A pattern has several if its trips turn back on their way."""
    parts: dict[Pattern, list[Path]] = {}
    for path in paths:
        parts.setdefault(path.pattern, []).append(path)
    return parts


def appearing(
    track: Track,
    berth: Spot,
    length: float,
    driven: Collection[int],
    approach: tuple[Spot, tuple[int, ...]] | None = None,
) -> Way:
    """The way of a vehicle that appears at the berth, or at a source with these links to it."""
    entry, from_source = approach or (berth, (berth.link,))
    behind = links_behind(track, entry, length, driven)
    front = sum(track.lengths[link] for link in behind) + entry.offset
    way = Way(tuple(behind), front, front).onward(track, from_source, berth.offset)
    return Way(way.links, min(front, way.end), way.end)


def lay_path(track: Track, name: str, itinerary: Itinerary, lead: Way, length: float) -> Path:
    """The path of an itinerary. A stop alongside the starting vehicle is served in place."""
    match = itinerary.match
    links = (*lead.links[:-1], *match.links)
    starts = np.concatenate([[0.0], np.cumsum([track.lengths[link] for link in links])])
    origin = max(lead.start - length, 0.0)
    steps = np.cumsum([len(lead.links) - 1, *(len(leg.links) for leg in match.legs)])
    calls = np.maximum(starts[steps] + [berth.spot.offset for berth in match.berths], lead.start)
    return Path(
        name=name,
        itinerary=itinerary,
        lead=lead,
        length=length,
        links=links,
        link_starts=starts - origin,
        line=Polyline.join([track.line(link) for link in links]),
        entry=float(lead.start - origin),
        calls=calls - origin,
    )
