"""The cheapest ways from the berths of one stop to those of the next, in one search."""

import heapq
import math
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, TypeAlias

from simcore.routes.feeds.prices import Prices
from simcore.routes.stops import FARTHEST_TRACK, Stop
from simcore.track.graph import Spot, Track


@dataclass(frozen=True)
class Jump:
    """A short piece that the map may lack, such as a curve at a crossing."""

    start: Spot
    end: Spot
    metres: float
    cost: float


Jumps: TypeAlias = Mapping[int, Sequence[Jump]]  # by the link that they leave


class _Label(NamedTuple):
    """A state of the search: a vehicle on a link, where it entered, started or landed."""

    cost: float
    order: int
    link: int
    offset: float
    metres: float
    doubt: float
    source: int
    passed: int  # of the vias
    before: "_Label | None"
    jump: Jump | None


class Hop(NamedTuple):
    """A way to a berth. `cost` includes the cost before it, and `doubt` is part of `cost`."""

    cost: float
    metres: float
    doubt: float
    last: _Label

    @property
    def source(self) -> int:
        return self.last.source

    @property
    def start_cost(self) -> float:
        label = self.last
        while label.before:
            label = label.before
        return label.cost

    def retraced(self) -> tuple[tuple[int, ...], list[Jump]]:
        """The links of the way to here, after the first, and the jumps on it."""
        links, jumps, label = [], [], self.last
        while label.before:
            links.append(label.link)
            jumps += [label.jump] if label.jump else []
            label = label.before
        return tuple(reversed(links)), jumps


def cheapest_hops(
    track: Track,
    prices: Prices,
    jumps: Jumps,
    sources: Sequence[tuple[float, Spot]],
    stop: Stop,
    longest: float,
    vias: Sequence[Container[int]] = (),
) -> dict[int, Hop]:
    """The cheapest hop to each berth within `longest` metres, by the berth's number.

    A way takes a link of each of the `vias`, in their order.
    """
    goals_on = defaultdict(list)
    for number, berth in enumerate(stop.berths):
        goals_on[berth.spot.link].append((number, berth.spot.offset))
    order = count()
    frontier = sorted(
        _Label(cost, next(order), spot.link, spot.offset, 0.0, 0.0, number, 0, None, None)
        for number, (cost, spot) in enumerate(sources)
    )
    hops: dict[int, Hop] = {}
    seen = set()

    def driven(label: _Label, end: float, doubt_to_end: float) -> tuple[float, float, float]:
        link, metres = label.link, end - label.offset
        doubt = doubt_to_end - (prices.doubt_to(link, label.offset) if label.offset else 0.0)
        cost = label.cost + metres * (1 + prices.harms[link]) + doubt
        return cost, label.metres + metres, label.doubt + doubt

    while frontier:
        label = heapq.heappop(frontier)
        link, source, passed = label.link, label.source, label.passed
        while passed < len(vias) and link in vias[passed]:
            passed += 1
        if (link, label.offset, passed) in seen:
            continue
        seen.add((link, label.offset, passed))
        for number, offset in goals_on.get(link, ()) if passed == len(vias) else ():
            if offset >= label.offset:
                cost, metres, doubt = driven(label, offset, prices.doubt_to(link, offset))
                if metres <= longest and (number not in hops or cost < hops[number].cost):
                    hops[number] = Hop(cost, metres, doubt, label)
        for jump in jumps.get(link, ()):
            if (offset := jump.start.offset) >= label.offset:
                cost, metres, doubt = driven(label, offset, prices.doubt_to(link, offset))
                if (metres := metres + jump.metres) <= longest:
                    landing = next(order), jump.end.link, jump.end.offset, metres, doubt, source
                    heapq.heappush(
                        frontier, _Label(cost + jump.cost, *landing, passed, label, jump)
                    )
        cost, metres, doubt = driven(label, prices.lengths[link], prices.doubts[link])
        to_go = max(math.dist(track.link_ends[link], stop.point) - FARTHEST_TRACK, 0.0)
        for onward in track.open_successors[link] if metres + to_go <= longest else ():
            heapq.heappush(
                frontier,
                _Label(cost, next(order), onward, 0.0, metres, doubt, source, passed, label, None),
            )
    return hops
