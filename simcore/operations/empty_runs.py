"""Lays the paths between a vehicle's trips, and those to and from its depot."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeAlias

from simcore.inputs.drawing import Trait
from simcore.routes.connecting import Body, Connection, Connector
from simcore.routes.matching import OFF_TRACK_COST, Match
from simcore.routes.paths import Itinerary, Path, Pattern, appearing, lay_path
from simcore.routes.stops import Berth, Stop
from simcore.track.graph import Spot, Track
from simcore.track.searching import Leg, shortest_legs
from simcore.track.ways import SLACK, Parts, Way

Spots: TypeAlias = tuple[Spot, ...]

_EMPTY = Pattern("", ())
_IN_SERVICE = (
    3.0  # what a metre more costs after the departure, since the timetable has no time for it
)
_FURTHER_ROUND = 1000.0  # m more than the route's own way, from another track of its first stop


@dataclass(frozen=True)
class Drive:
    path: Path
    reverses: bool  # before it starts


@dataclass(frozen=True)
class Ending:
    """Another last leg for a trip. `row` is that of `Itinerary`."""

    berth: Berth
    leg: Leg
    row: int


def is_unmapped_turn(ended: Path, following: Path) -> bool:
    """Whether a turn lies on doubled or assumed track, whose crossovers are unknown."""
    ends = (ended, ended.end - 1.0), (following, following.calls[0] + 1.0)
    return any(
        path.line.has(Trait.DOUBLED | Trait.ASSUMED)[path.line.chord_at(path.on_line(position))]
        for path, position in ends
    )


class EmptyRuns:
    """Finds and lays empty runs. Each is searched once, however many vehicles take it."""

    def __init__(
        self, track: Track, stops: Mapping[str, Stop], routes: Sequence[Path], gap: float
    ) -> None:
        """`stops` goes by the timetable's ids."""
        self.track, self.stops, self._gap = track, stops, gap
        self._driven = {link for path in routes for link in path.links}
        self._elsewhere: dict[tuple[Path, Stop], Path] = {}
        self._first_stops: dict[Path, Stop] = {}
        self._names = Counter(path.name for path in routes)
        self._named_after: dict[str, str] = {}
        self.connector = Connector(track, self._driven)
        self.connection, self.between = cache(self._connection), cache(self._between)
        self.from_depot, self.to_depot = cache(self._from_depot), cache(self._to_depot)
        self.connection_from_depot = cache(self._connection_from_depot)
        self.connection_to_depot = cache(self._connection_to_depot)
        self.ending_at = cache(self._ending_at)
        self.at_first_stop, self._starts = cache(self._at_first_stop), cache(self._find_starts)
        self.laid, self.part_of = cache(self._laid), cache(self._part_of)

    def stand_after(self, path: Path, body: Body) -> Way:
        return path.way_to(path.end).standing(self.track, body.length + self._gap)

    def ends_alike(self, one: Path, other: Path) -> bool:
        """Whether a vehicle stands on the same track after both."""
        body = Body(one.length, False)
        return self.stand_after(one, body).links == self.stand_after(other, body).links

    def starting_at(self, path: Path, stop: Stop) -> Path:
        """The path under another first stop, as something to connect a vehicle to."""
        if (path, stop) not in self._elsewhere:
            other = self._elsewhere[path, stop] = replace(path)
            self._first_stops[other] = stop
        return self._elsewhere[path, stop]

    def _part_of(self, path: Path, first: int, last: int) -> Path:
        """The part of a path from one call to another."""
        itinerary, lead = path.itinerary.between(first, last), path.lead
        if first:
            lead = appearing(self.track, itinerary.match.berths[0].spot, path.length, self._driven)
        return self.laid(path.name, itinerary, lead, path.length)

    def _ending_at(self, path: Path, ending: Ending) -> Path:
        match = path.itinerary.match
        match = Match(0.0, (*match.berths[:-1], ending.berth), (*match.legs[:-1], ending.leg))
        itinerary = replace(path.itinerary, match=match, row=ending.row)
        return self.laid(path.name, itinerary, path.lead, path.length)

    def _connection(self, stand: Way, path: Path, body: Body, closed: Parts) -> Connection | None:
        targets = {spot: leg for spot, (_, leg) in self._starts(path).items()}
        return self.connector.connect(stand, body, targets, closed)

    def _between(self, stand: Way, path: Path, body: Body, closed: Parts) -> list[Drive] | None:
        """The drives from where the vehicle stands, of which the last runs the path's stops."""
        connection = self.connection(stand, path, body, closed)
        return self._drives(connection, path, body) if connection else None

    def _connection_from_depot(self, path: Path, body: Body, depot: Spots) -> Connection | None:
        stands = (appearing(self.track, spot, body.length, self._driven) for spot in depot)
        found = filter(None, (self.connection(each, path, body, frozenset()) for each in stands))
        return min(found, key=lambda each: each.cost, default=None)

    def _connection_to_depot(self, path: Path, body: Body, depot: Spots) -> Connection | None:
        targets = dict.fromkeys(depot, Leg(0.0, ()))
        return self.connector.connect(self.stand_after(path, body), body, targets)

    def _from_depot(self, path: Path, body: Body, depot: Spots) -> list[Drive] | None:
        connection = self.connection_from_depot(path, body, depot)
        return self._drives(connection, path, body) if connection else None

    def _to_depot(self, path: Path, body: Body, depot: Spots) -> list[Drive] | None:
        connection = self.connection_to_depot(path, body, depot)
        return list(self.empty([*connection.turns, connection.lead], body)) if connection else None

    def _at_first_stop(self, path: Path) -> Path:
        """The path for a vehicle that appears at its first stop, and not at a source."""
        if path.entry == path.calls[0]:
            return path
        first = path.itinerary.match.berths[0].spot
        lead = appearing(self.track, first, path.length, self._driven)
        return self.laid(path.name, path.itinerary, lead, path.length)

    def _laid(self, name: str, itinerary: Itinerary, lead: Way, length: float) -> Path:
        name = self._named_after.get(name, name)
        number = self._names[name] = self._names[name] + 1
        unique = name if number == 1 else f"{name} ({number})"
        self._named_after[unique] = name
        return lay_path(self.track, unique, itinerary, lead, length)

    def _find_starts(self, path: Path) -> dict[Spot, tuple[Berth, Leg]]:
        """The berths of a path's first stop that lead on to its second, each with that leg."""
        match, track = path.itinerary.match, self.track
        if not match.legs:
            return {berth.spot: (berth, Leg(0.0, ())) for berth in match.berths}
        weights, second = self.connector.weights, match.berths[1].spot
        planned, starts = match.legs[0], {}
        dearest = planned.cost + _FURTHER_ROUND
        for berth in self._first_stops.get(path, self.stops[path.stops[0]]).berths:
            legs = {second: Leg(float(path.calls[1] - path.calls[0]), planned.links)}
            if berth != match.berths[0]:
                barred = path.itinerary.barred
                legs = shortest_legs(track, weights, berth.spot, [second], barred, dearest)
            if leg := legs.get(second):
                longer = max(leg.cost - float(path.calls[1] - path.calls[0]), 0.0)
                cost = leg.cost + berth.distance * OFF_TRACK_COST + longer * _IN_SERVICE
                starts[berth.spot] = berth, Leg(cost, leg.links)
        return starts

    def _drives(self, connection: Connection, path: Path, body: Body) -> list[Drive]:
        berth, leg = self._starts(path)[connection.target]
        match = path.itinerary.match
        match = Match(0.0, (berth, *match.berths[1:]), (leg, *match.legs[1:])[: len(match.legs)])
        itinerary = replace(path.itinerary, match=match)
        last = self.laid(path.name, itinerary, connection.lead, body.length)
        return [*self.empty(connection.turns, body), Drive(last, bool(connection.turns))]

    def empty(self, ways: Sequence[Way], body: Body) -> Iterator[Drive]:
        for number, way in enumerate(ways):
            if way.end > way.start + SLACK:
                end = Match(0.0, (Berth(way.front(self.track), 1, 0.0),))
                path = self.laid("empty run", Itinerary(_EMPTY, (), end), way, body.length)
                yield Drive(path, number > 0)
