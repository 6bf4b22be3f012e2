"""Finds the parts of a feed's stop pattern that the track can carry, and their ways.

A feed and a map come from different hands and years. So each pattern is matched as a whole, and a
stop may be skipped or the trip broken, at a price that only a long detour outweighs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from simcore.arrays import Floats
from simcore.inputs.drawing import Point
from simcore.routes.feeds.callings import Calling
from simcore.routes.feeds.hops import Hop, Jump, Jumps, cheapest_hops
from simcore.routes.feeds.prices import Prices
from simcore.routes.matching import OFF_TRACK_COST, Match
from simcore.routes.stops import FEED_REACH, Berth, Stop
from simcore.track.graph import Spot, Track
from simcore.track.searching import Leg

# In metres of detour.
_SKIP, _BREAK = 1500.0, 2500.0
_STRAINED = 400.0  # from which a missing piece of track may be the better explanation
_MOST_DOUBT = 300.0  # that counts against a hop which has no better way
_AGAINST_SHAPE = 700.0

_OPPOSED = -0.5  # the cosine between two headings
_ALIKE = 200.0  # m to which the longest way of a hop is rounded up
_MOST_SKIPPED = 2  # stops in a row; a trip that misses more has left the track


@dataclass(frozen=True)
class Part:
    """Calls that are driven without a break, by their places in the pattern."""

    calls: list[int]
    match: Match
    metres: list[float]  # of each leg
    strains: list[float]  # what each leg and its berths cost beyond the straight line


@dataclass(frozen=True)
class Fit:
    """What the track carries of some trips that go alike."""

    calling: Calling
    stops: list[Stop | None]  # None where there is no track
    parts: list[Part]
    jumps: list[Jump] = field(default_factory=list)

    @property
    def is_whole(self) -> bool:
        return [len(part.calls) for part in self.parts] == [len(self.stops)]

    @property
    def kept(self) -> int:
        return sum(len(part.calls) for part in self.parts)

    @property
    def links(self) -> set[int]:
        return {link for part in self.parts for link in part.match.links}

    def legs(self) -> Iterator[tuple[int, int, float]]:
        """Each leg that is driven: its first call, its last call, and its metres."""
        for part in self.parts:
            yield from zip(part.calls, part.calls[1:], part.metres, strict=False)

    def missing_hops(self) -> list[int]:
        """The calls from which the trip does not drive straight on to the next."""
        driven = {hop for part in self.parts for hop in pairwise(part.calls)}
        return [call for call in range(len(self.stops) - 1) if (call, call + 1) not in driven]

    def troubled_hops(self) -> list[int]:
        """The missing hops, and those with a detour or a stop far from its position."""
        strained = (
            call
            for part in self.parts
            for call, strain in zip(part.calls, part.strains, strict=False)
            if strain > _STRAINED
        )
        return sorted({*self.missing_hops(), *strained})


class _Step(NamedTuple):
    """A way to call at one stop, and how the trip came to do so. A part starts with no hop."""

    cost: float
    call: int
    berth: Berth
    before: "_Step | None"
    hop: Hop | None


@dataclass(frozen=True)
class Fitter:
    track: Track
    prices: Prices
    jumps: Jumps
    _headings: dict[Spot, Floats] = field(default_factory=dict)
    _searched: dict[object, dict[int, Hop]] = field(default_factory=dict)

    def fit(self, calling: Calling, stops: list[Stop | None]) -> Fit:
        steps: dict[int, list[_Step]] = {}
        cost, last = 0.0, None  # of the cheapest way to have no part under way
        for call, stop in enumerate(stops):
            if stop is None:
                continue
            doubts = [_doubt(b) + self._against_shape(calling, call, b) for b in stop.berths]
            best = [
                _Step(cost + _BREAK + doubt, call, berth, last, None)
                for berth, doubt in zip(stop.berths, doubts, strict=True)
            ]
            # A call that is dropped here, with no trip under way, costs more than a whole break.
            cost += _SKIP + _BREAK / 2
            for earlier in range(call - 1, max(call - 2 - _MOST_SKIPPED, -1), -1):
                skipped = _SKIP * sum(each is not None for each in stops[earlier + 1 : call])
                bound = min(step.cost for step in best) + _SKIP
                sources = [step for step in steps.get(earlier, ()) if step.cost + skipped < bound]
                for number, step in self._onward(calling, sources, call, stop, doubts, skipped):
                    if step.cost < best[number].cost:
                        best[number] = step
                    if step.cost < cost:
                        cost, last = step.cost, step
            steps[call] = best
        return _retraced(calling, stops, last)

    def _against_shape(self, calling: Calling, call: int, berth: Berth) -> float:
        """A berth's cost for facing against the shape, which tells two passes of a stop apart."""
        if not calling.course:
            return 0.0
        if berth.spot not in self._headings:
            self._headings[berth.spot] = self.track.heading(berth.spot)
        cosine = self._headings[berth.spot] @ calling.course.headings[call]
        return _AGAINST_SHAPE if cosine < _OPPOSED else 0.0

    def _onward(
        self,
        calling: Calling,
        sources: Sequence[_Step],
        call: int,
        stop: Stop,
        doubts: Sequence[float],
        skipped: float,
    ) -> Iterator[tuple[int, _Step]]:
        """The cheapest step to each berth of a stop, by the berth's number."""
        if not sources or _goes_elsewhere(calling, earlier := sources[0].call, call):
            return
        # A line's patterns share most of their hops, so what hardly differs is searched once.
        least = min(step.cost for step in sources)
        starts = tuple((round(step.cost - least, 1), step.berth.spot) for step in sources)
        longest = math.ceil(calling.longest(earlier, call) / _ALIKE) * _ALIKE
        passed = tuple((x, y) for x, y in calling.passed_between(earlier, call))
        if (hops := self._searched.get(key := (starts, stop.id, longest, passed))) is None:
            hops = self._searched[key] = self._hops(starts, stop, longest, passed)
        costs = {number: hop.cost + doubts[number] for number, hop in hops.items()}
        if costs:
            likeliest = hops[min(costs, key=costs.__getitem__)]
            expected = min(calling.expected(earlier, call), likeliest.metres)
            forgiven = max(likeliest.doubt - _MOST_DOUBT, 0.0)
            drawn = calling.on_shape(earlier, call)
            for number, hop in hops.items():
                credit = max(expected, min(drawn, hop.metres)) + forgiven
                cost = least + costs[number] + skipped - credit
                yield number, _Step(cost, call, stop.berths[number], sources[hop.source], hop)

    def _hops(
        self,
        starts: Sequence[tuple[float, Spot]],
        stop: Stop,
        longest: float,
        passed: Sequence[Point],
    ) -> dict[int, Hop]:
        """The hops to a stop's berths, by way of the `passed` stops if the track allows."""
        search = partial(cheapest_hops, self.track, self.prices, self.jumps, starts, stop, longest)
        nearby = filter(None, (self.track.passes_near(point, FEED_REACH) for point in passed))
        vias = [{spot.link ^ side for _, spot in own for side in (0, 1)} for own in nearby]
        return (search(vias) if vias else None) or search()


def _goes_elsewhere(calling: Calling, first: int, last: int) -> bool:
    """Whether the stops that would be skipped lie far out of the way."""
    by_stops = sum(calling.straight(call, call + 1) for call in range(first, last))
    is_far = by_stops > 2 * calling.straight(first, last) + _SKIP
    # One that is too far for the timetable is only misplaced.
    return is_far and by_stops < 2 * calling.longest(first, last)


def _doubt(berth: Berth) -> float:
    return berth.distance * OFF_TRACK_COST


def _retraced(calling: Calling, stops: list[Stop | None], last: _Step | None) -> Fit:
    steps = []
    while last:
        steps.append(last)
        last = last.before
    parts: list[list[_Step]] = []
    for step in reversed(steps):
        parts += [] if step.hop else [[]]
        parts[-1].append(step)
    jumps = [jump for step in steps if step.hop for jump in step.hop.retraced()[1]]
    return Fit(calling, stops, [_part(calling, part) for part in parts], jumps)


def _part(calling: Calling, steps: Sequence[_Step]) -> Part:
    legs, strains = [], []
    for before, step in pairwise(steps):
        assert step.hop
        legs.append(Leg(step.hop.metres, step.hop.retraced()[0]))
        detour = (
            step.hop.cost - step.hop.start_cost - 1.2 * calling.straight(before.call, step.call)
        )
        strains.append(detour + max(_doubt(before.berth), _doubt(step.berth)))
    match = Match(0.0, tuple(step.berth for step in steps), tuple(legs))
    return Part([step.call for step in steps], match, [leg.cost for leg in legs], strains)
