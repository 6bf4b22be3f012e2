"""The track that a pattern of stops takes, in a form that is easy to change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from simcore.routes.matching import Match
from simcore.routes.paths import Itinerary, Path, Pattern
from simcore.routes.stops import Berth
from simcore.track.altering import Altered
from simcore.track.graph import Spot, Track
from simcore.track.searching import Leg, Moves


@dataclass(frozen=True)
class Reversal(Leg):
    """A leg on which the trip turns back. Its cost is its metres, and it lists no links."""


class Part(NamedTuple):
    link: int
    start: float
    end: float

    @property
    def metres(self) -> float:
        return self.end - self.start


class Hop(NamedTuple):
    """The way from one call to the next."""

    start: Spot
    leg: Leg
    end: Spot

    @property
    def turns_back(self) -> bool:
        return isinstance(self.leg, Reversal)

    @property
    def links(self) -> tuple[int, ...]:
        return self.start.link, *(self.leg.links or [self.end.link] * self.turns_back)

    def parts(self, track: Track) -> list[Part]:
        if self.turns_back:
            return []
        parts = [Part(link, 0.0, track.lengths[link]) for link in self.links]
        parts[0] = parts[0]._replace(start=self.start.offset)
        parts[-1] = parts[-1]._replace(end=self.end.offset)
        return parts

    def metres(self, track: Track) -> float:
        return self.leg.cost if self.turns_back else sum(p.metres for p in self.parts(track))

    def goes_like(self, other: "Hop") -> bool:
        return (self.start, self.leg.links, self.end) == (other.start, other.leg.links, other.end)


@dataclass(frozen=True, eq=False)
class Trace:
    """A berth for each stop, by the timetable's ids, and the legs between them."""

    stops: tuple[str, ...]
    berths: tuple[Berth, ...]
    legs: tuple[Leg, ...]
    barred: Moves = frozenset()  # by the routes file

    @staticmethod
    def of(parts: Sequence[Path]) -> "Trace":
        """From a pattern's paths. It has several if its trips turn back on their way."""
        legs = list(parts[0].itinerary.match.legs)
        for before, path in pairwise(parts):
            metres = path.itinerary.before - before.itinerary.before - before.metres
            legs += [Reversal(metres, ()), *path.itinerary.match.legs]
        berths = tuple(berth for path in parts for berth in path.itinerary.match.berths)
        return Trace(parts[0].pattern.stops, berths, tuple(legs), parts[0].itinerary.barred)

    @cached_property
    def hops(self) -> list[Hop]:
        spots = [berth.spot for berth in self.berths]
        return list(map(Hop, spots, self.legs, spots[1:]))

    @cached_property
    def links(self) -> set[int]:
        return {b.spot.link for b in self.berths}.union(*(leg.links for leg in self.legs))

    def metres(self, track: Track) -> float:
        return sum(hop.metres(track) for hop in self.hops)

    def itineraries(self, pattern: Pattern, track: Track) -> Iterator[Itinerary]:
        """One for each drive between reversals."""
        hops = self.hops
        firsts = [0, *(call for call, hop in enumerate(hops, 1) if hop.turns_back)]
        for first, end in pairwise([*firsts, len(self.stops)]):
            match = Match(0.0, self.berths[first:end], self.legs[first : end - 1])
            before = sum(hop.metres(track) for hop in hops[:first])
            yield Itinerary(pattern, tuple(range(first, end)), match, self.barred, before)

    def carried_onto(self, altered: Altered) -> "Trace":
        legs = (
            leg if hop.turns_back else Leg(leg.cost, altered.links(hop.start, leg.links, hop.end))
            for hop, leg in zip(self.hops, self.legs, strict=True)
        )
        berths = (replace(berth, spot=altered.spot(berth.spot)) for berth in self.berths)
        return Trace(self.stops, tuple(berths), tuple(legs), altered.moves(self.barred))
