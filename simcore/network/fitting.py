"""Finds the parts of a feed's stop pattern that the track can carry.

A feed and a map come from different hands and years. So each pattern is matched as a whole, and a
stop may be skipped or the trip broken, at a price that only a long detour outweighs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from simcore.inputs.drawing import Point
from simcore.network.matching import OFF_TRACK_COST, Matcher
from simcore.network.stops import Berth, Stop

# In metres of detour.
_SKIP, _BREAK = 1500.0, 2500.0
_MOST_SKIPPED = 2  # stops in a row; a trip that misses more has left the track


@dataclass(frozen=True)
class _Step:
    """A way to call at one stop, and how the trip came to do so."""

    cost: float
    call: int
    berth: Berth
    before: "_Step | None"
    is_start: bool


def drivable_parts(
    stops: Sequence[Stop | None], points: Sequence[Point | None], matcher: Matcher
) -> list[list[int]]:
    """Each part's calls, by their place in the pattern. A stop with no track is None."""
    steps: dict[int, list[_Step]] = {}
    ended: tuple[float, _Step | None] = 0.0, None  # the cheapest way to have no part under way
    for call, stop in enumerate(stops):
        if stop is None:
            continue
        cost, last = ended
        starts = (_Step(cost + _BREAK + _doubt(b), call, b, last, True) for b in stop.berths)
        best = {step.berth: step for step in starts}
        for earlier in range(call - 1, max(call - 2 - _MOST_SKIPPED, -1), -1):
            skipped = _SKIP * sum(each is not None for each in stops[earlier + 1 : call])
            bound = min(step.cost for step in best.values()) + _SKIP
            for before in steps.get(earlier, []):
                if before.cost + skipped < bound:
                    for step in _onward(before, call, stops, points, skipped, matcher):
                        if step.cost < best[step.berth].cost:
                            best[step.berth] = step
        steps[call] = list(best.values())
        arrivals = [(step.cost, step) for step in steps[call] if not step.is_start]
        # A call that is dropped here, with no trip under way, costs more than a whole break.
        ended = min([(cost + _SKIP + _BREAK / 2, last), *arrivals], key=lambda each: each[0])
    return _parts(ended[1])


def _onward(
    before: _Step,
    call: int,
    stops: Sequence[Stop | None],
    points: Sequence[Point | None],
    skipped: float,
    matcher: Matcher,
) -> Iterator[_Step]:
    start, stop = stops[before.call], stops[call]
    assert start is not None
    assert stop is not None
    passed = [point for point in points[before.call : call + 1] if point]
    planned = sum(math.dist(a, b) for a, b in pairwise(passed))
    straight = math.dist(start.point, stop.point)
    if planned > 2 * straight + _SKIP:
        return  # the trip goes somewhere else in between
    legs = matcher.legs_between(start, before.berth.spot, stop)
    for berth in stop.berths:
        if leg := legs.get(berth.spot):
            detour = max(leg.cost - 1.5 * straight, 0.0)
            yield _Step(before.cost + skipped + detour + _doubt(berth), call, berth, before, False)


def _doubt(berth: Berth) -> float:
    return berth.distance * OFF_TRACK_COST


def _parts(step: _Step | None) -> list[list[int]]:
    parts: list[list[int]] = [[]]
    while step:
        parts[0].insert(0, step.call)
        if step.is_start:
            parts.insert(0, [])
        step = step.before
    return parts[1:]
