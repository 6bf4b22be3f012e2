"""Matches a route's whole sequence of stops to a drivable way over the track."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from simcore.routes.stops import Berth, Stop
from simcore.track.graph import Spot, Track
from simcore.track.searching import Leg, Moves, shortest_legs

OFF_TRACK_COST = 5.0  # m of driving that one metre between a block and its track is worth
_SOURCE_BONUS = 1.0  # m; enough to break a tie
_USUAL_DETOUR = 2000.0  # m beyond twice the straight line; searched further only if need be


@dataclass(frozen=True)
class Match:
    """A berth for each stop so far, and the legs between them."""

    cost: float
    berths: tuple[Berth, ...]
    legs: tuple[Leg, ...] = ()

    @property
    def links(self) -> list[int]:
        return [self.berths[0].spot.link, *(link for leg in self.legs for link in leg.links)]


class Matcher:
    """Finds cheapest matches, and remembers the legs that routes share."""

    def __init__(self, track: Track, weights: Sequence[float], fed: set[Spot]) -> None:
        """`fed` are the spots that a source leads to."""
        self.track, self._weights, self._fed = track, weights, fed
        self._legs: dict[tuple[Spot, str, float], dict[Spot, Leg]] = {}

    def match(self, stops: Sequence[Stop], barred: Moves) -> list[Match]:
        """The matches, cheapest first, that get furthest along the stops."""
        matches = self._match(stops, barred, _USUAL_DETOUR)
        if len(matches[0].berths) < len(stops):
            matches = self._match(stops, barred, math.inf)
        return matches

    def _match(self, stops: Sequence[Stop], barred: Moves, detour: float) -> list[Match]:
        matches = [
            Match(b.distance * OFF_TRACK_COST - _SOURCE_BONUS * (b.spot in self._fed), (b,))
            for b in stops[0].berths
        ]
        for before, stop in pairwise(stops):
            dearest = _dearest(before, stop, detour)
            best: dict[Berth, Match] = {}
            for match in matches:
                legs = self._legs_to(stop, match.berths[-1].spot, barred, dearest)
                for berth in stop.berths:
                    if leg := legs.get(berth.spot):
                        cost = match.cost + leg.cost + berth.distance * OFF_TRACK_COST
                        if berth not in best or cost < best[berth].cost:
                            best[berth] = Match(cost, (*match.berths, berth), (*match.legs, leg))
            if not best:
                break
            matches = list(best.values())
        return sorted(matches, key=lambda match: match.cost)

    def _legs_to(self, stop: Stop, start: Spot, barred: Moves, dearest: float) -> dict[Spot, Leg]:
        def search(moves: Moves) -> dict[Spot, Leg]:
            goals = [berth.spot for berth in stop.berths]
            return shortest_legs(self.track, self._weights, start, goals, moves, dearest)

        key = (start, stop.id, dearest)
        if key not in self._legs:
            self._legs[key] = search(frozenset())
        legs = self._legs[key]
        if all(barred.isdisjoint(pairwise((start.link, *leg.links))) for leg in legs.values()):
            return legs
        return search(barred)


def _dearest(before: Stop, stop: Stop, detour: float) -> float:
    return 2 * math.dist(before.point, stop.point) + detour
