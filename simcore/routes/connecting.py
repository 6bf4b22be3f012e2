"""The cheapest way from where a vehicle stands to where it is needed, turning back if it can."""

import heapq
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from simcore.track.graph import Spot, Track
from simcore.track.least_costs import LeastCosts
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


@dataclass(frozen=True)
class _Hope:
    """Whether a way could still be the cheapest. Else a long one is tried at every switch."""

    least: LeastCosts
    target_links: set[int]
    to_beat: float

    def is_left_at(self, spot: Spot, cost: float) -> bool:
        return cost + self.least.from_spot(spot) < self.to_beat

    def is_left_for(self, stand: Way, track: Track, cost: float) -> bool:
        may_be_alongside = not self.target_links.isdisjoint(stand.links)
        return may_be_alongside or self.is_left_at(stand.front(track), cost)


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
        order, reached = count(), {stand: 0.0}
        frontier: list[tuple[float, int, Way, tuple[Way, ...]]] = [(0.0, next(order), stand, ())]
        furthest = _FURTHEST_TURN + 2 * self._distance(stand, targets)
        least: LeastCosts | None = None
        while frontier and (best is None or frontier[0][0] < best.cost):
            spent, _, stand, turns = heapq.heappop(frontier)
            dearest = (best.cost if best else limit) - spent
            for cost, lead, target in self._arrivals(stand, body, targets, dearest):
                if (best is None or spent + cost < best.cost) and lead.avoids(self.track, closed):
                    best = Connection(spent + cost, turns, lead, target)
            if body.can_reverse and len(turns) < (1 if closed else _MOST_REVERSALS):
                to_beat = best.cost if best else math.inf
                least = least or self._least_costs(body, targets, min(to_beat, 2 * furthest))
                hope = _Hope(least, {target.link for target in targets}, to_beat - spent)
                dearest = min(best.cost if best else limit, furthest) - spent - _REVERSAL
                for cost, way, turned in self._turns(stand, body, targets, dearest, hope):
                    total = spent + cost + _REVERSAL
                    is_cheaper = total < reached.get(turned, math.inf) - SLACK
                    if is_cheaper and way.avoids(self.track, closed):
                        reached[turned] = total
                        heapq.heappush(frontier, (total, next(order), turned, (*turns, way)))
        return best

    def _least_costs(self, body: Body, targets: Mapping[Spot, Leg], dearest: float) -> LeastCosts:
        """Changing ends moves the front by the body's length. Half its cost pays for that way."""
        half = _REVERSAL / 2
        weights = [min(weight, half / (body.length + _ALONGSIDE)) for weight in self.weights]
        onward = {target: leg.cost for target, leg in targets.items()}
        return LeastCosts(self.track, weights, half, onward, dearest)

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

    def _turns(
        self, stand: Way, body: Body, targets: Collection[Spot], dearest: float, hope: _Hope
    ) -> Iterator[tuple[float, Way, Way]]:
        """The cost of each way to a reversal, that way, and how the vehicle then stands."""
        for cost, way in self._turning_places(stand, body, targets, dearest, hope):
            turned = way.turned_back(self.track, body.length)
            if turned and hope.is_left_for(turned, self.track, cost + _REVERSAL):
                yield cost, way, turned

    def _turning_places(
        self, stand: Way, body: Body, targets: Collection[Spot], dearest: float, hope: _Hope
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
            if not hope.is_left_at(spot, leg.cost):
                continue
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
