"""The cheapest way from where a vehicle stands to where it is needed, turning back if it can."""

import heapq
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from simcore.track.graph import Spot, Track
from simcore.track.searching import Leg, shortest_legs
from simcore.track.ways import SLACK, Parts, Way

_REVERSAL = 200.0  # m of driving that changing ends is worth
_UNUSED, _WRONG_WAY = 1.2, 10.0  # cost per metre, against 1 where routes run that way
_PAST_SWITCH = 1.0  # m from the tail to the switch that the vehicle comes back over
_ALONGSIDE = 0.5  # m by which a stop may lie behind the tail
_FURTHEST_TURN = 3000.0  # m out of its way that a vehicle goes to turn back
_FURTHEST_SHORT_TURN = 2000.0
_MOST_REVERSALS = 3


@dataclass(frozen=True)
class Connection:
    """A way to a target: `turns` each end in a reversal, and `lead` is the last drive.

    If the target lies alongside the vehicle, `lead` starts beyond its own end.
    """

    cost: float
    turns: tuple[Way, ...]
    lead: Way
    target: Spot

    @property
    def metres(self) -> float:
        return sum(max(way.end - way.start, 0.0) for way in (*self.turns, self.lead))


@dataclass(frozen=True)
class Body:
    length: float
    can_reverse: bool


class Connector:
    def __init__(self, track: Track, driven: Collection[int]) -> None:
        self.track = track
        self.weights = [
            1.0 if link in driven else _WRONG_WAY if link ^ 1 in driven else _UNUSED
            for link in range(len(track.successors))
        ]
        links = range(len(track.successors))
        self._after_switches = {link for link in links if len(track.predecessors(link)) > 1}
        self._switches = {Spot(link, 0.0) for link in self._after_switches}

    def is_wrong_way(self, link: int) -> bool:
        return self.weights[link] == _WRONG_WAY

    def connect(
        self, stand: Way, body: Body, targets: Mapping[Spot, Leg], closed: Parts = frozenset()
    ) -> Connection | None:
        """The cheapest connection to any target, counting the leg that follows each target.

        Short of closed track a vehicle turns nearby and in one move, or not at all.
        """
        limit = _FURTHEST_SHORT_TURN if closed else math.inf
        best: Connection | None = None
        order, seen = count(), {stand}
        frontier: list[tuple[float, int, Way, tuple[Way, ...]]] = [(0.0, next(order), stand, ())]
        furthest = _FURTHEST_TURN + 2 * self._distance(stand, targets)
        while frontier and (best is None or frontier[0][0] < best.cost):
            spent, _, stand, turns = heapq.heappop(frontier)
            dearest = (best.cost if best else limit) - spent
            for cost, lead, target in self._arrivals(stand, body, targets, dearest):
                if (best is None or spent + cost < best.cost) and lead.avoids(self.track, closed):
                    best = Connection(spent + cost, turns, lead, target)
            if body.can_reverse and len(turns) < (1 if closed else _MOST_REVERSALS):
                dearest = min(best.cost if best else limit, furthest) - spent - _REVERSAL
                for cost, way in self._turning_places(stand, body, targets, dearest):
                    turned = way.turned_back(self.track, body.length)
                    if turned and turned not in seen and way.avoids(self.track, closed):
                        seen.add(turned)
                        step = spent + cost + _REVERSAL, next(order), turned, (*turns, way)
                        heapq.heappush(frontier, step)
        return best

    def _arrivals(
        self, stand: Way, body: Body, targets: Mapping[Spot, Leg], dearest: float
    ) -> Iterator[tuple[float, Way, Spot]]:
        bounds = stand.bounds(self.track)
        for target, onward in targets.items():
            for index, link in enumerate(stand.links):
                place, covered = bounds[index] + target.offset, stand.links[index + 1 :]
                is_alongside = -SLACK <= stand.end - place <= body.length + _ALONGSIDE
                if link == target.link and is_alongside and onward.links[: len(covered)] == covered:
                    yield onward.cost, Way(stand.links[: index + 1], stand.end, place), target
        for target, leg in self._legs(stand, targets, dearest).items():
            lead = stand.onward(self.track, leg.links, target.offset)
            yield leg.cost + targets[target].cost, lead, target

    def _turning_places(
        self, stand: Way, body: Body, targets: Collection[Spot], dearest: float
    ) -> Iterator[tuple[float, Way]]:
        """Where a vehicle can reverse: in place, at a target, or just clear of a switch."""
        if dearest < 0:
            return
        yield 0.0, stand
        track, clear = self.track, body.length + _PAST_SWITCH
        for link, bound in zip(stand.links, stand.bounds(track), strict=False):
            if link in self._after_switches and (short := bound + clear - stand.end) > 0:
                yield from self._drawn_forward(stand, short)
        opposites = {track.opposite(target) for target in targets}
        for spot, leg in self._legs(stand, opposites | self._switches, dearest).items():
            there = stand.onward(track, leg.links, spot.offset)
            ways = [(0.0, there)] if spot in opposites else self._drawn_forward(there, clear)
            yield from ((leg.cost + cost, way) for cost, way in ways)

    def _drawn_forward(self, way: Way, metres: float) -> Iterator[tuple[float, Way]]:
        link, offset = way.links[-1], way.front(self.track).offset
        room = self.track.lengths[link] - offset
        if metres <= room:
            yield metres * self.weights[link], way.onward(self.track, (), offset + metres)
            return
        for onward in self.track.open_successors[link]:
            entered = way.onward(self.track, (onward,), 0.0)
            for cost, further in self._drawn_forward(entered, metres - room):
                yield room * self.weights[link] + cost, further

    def _legs(self, stand: Way, goals: Collection[Spot], dearest: float) -> dict[Spot, Leg]:
        start = stand.front(self.track)
        return shortest_legs(self.track, self.weights, start, goals, dearest=dearest)

    def _distance(self, stand: Way, targets: Collection[Spot]) -> float:
        here = self.track.point(stand.front(self.track))
        return min((math.dist(here, self.track.point(spot)) for spot in targets), default=0.0)
