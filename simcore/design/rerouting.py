"""Finds the way for a changed sequence of stops. What need not change stays as it was."""

import math
from collections.abc import Collection, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.design.layout import Layout
from simcore.design.traces import Hop, Trace
from simcore.edits.edit import EditError
from simcore.findings import Findings
from simcore.inputs.drawing import Trait
from simcore.names import as_length
from simcore.routes.stops import Berth
from simcore.track.assembling import moves_of
from simcore.track.driving_side import wrong_side_shares
from simcore.track.graph import Spot
from simcore.track.searching import Leg, Moves, shortest_legs

# For each metre, against 1 where trips run that way.
_UNUSED, _WRONG_WAY = 1.2, 10.0
_WRONG_SIDE, _IN_A_YARD, _ONCOMING = 0.5, 1.0, 0.25

_WORTH_IT = 1.0  # m that a way must save, for trips to change to it
_DETOUR_FACTOR, _DETOUR_METRES = 2.5, 600.0
_LONGEST_OVERLAP = 100.0  # m against other trips; less is only the way over a junction


class Option(NamedTuple):
    """A place where a call could be made. `cost` is in metres of detour."""

    stop: str
    berth: Berth
    cost: float = 0.0


class _Step(NamedTuple):
    cost: float
    option: Option
    before: "_Step | None" = None
    leg: Leg | None = None


def as_it_is(trace: Trace) -> list[list[Option]]:
    return [[Option(*call)] for call in zip(trace.stops, trace.berths, strict=True)]


class Router:
    def __init__(
        self, layout: Layout, closed: Collection[int] = (), offered: Collection[int] = ()
    ) -> None:
        """No way takes the `closed` links. A hop changes to `offered` ones if it gains by that."""
        self._layout, self._track = layout, layout.track
        self._closed, self._offered = frozenset(closed), frozenset(offered)
        self._barred = frozenset(m for m in moves_of(self._track) if m[1] in self._closed)
        self._searched: dict[tuple[Spot, tuple[Spot, ...], Moves], dict[Spot, Leg]] = {}
        self.is_near_the_offer, self._cost = cache(self._is_near_the_offer), cache(self._find_cost)

    def trace(self, line: str, calls: Sequence[Sequence[Option]], old: Trace | None) -> Trace:
        """The cheapest way by one option of each call. Raises `EditError` if there is none."""
        barred, hops = (old.barred, old.hops) if old else (frozenset(), [])
        known = {(hop.start, hop.end): hop for hop in hops if self._closed.isdisjoint(hop.links)}
        steps = [_Step(option.cost, option) for option in calls[0]]
        for earlier, options in pairwise(calls):
            best: dict[Option, _Step] = {}
            for step in steps:
                for option, leg, cost in self._onward(step.option, options, known, barred):
                    if option not in best or step.cost + cost < best[option].cost:
                        best[option] = _Step(step.cost + cost, option, step, leg)
            if not best:
                came = steps[0].before
                if came and any(self._onward(each, options, known, barred) for each in earlier):
                    raise self._no_way(line, came.option.stop, options[0].stop, earlier[0].stop)
                raise self._no_way(line, earlier[0].stop, options[0].stop)
            steps = list(best.values())
        return _retraced(min(steps, key=lambda step: step.cost), barred)

    def _is_near_the_offer(self, hop: Hop) -> bool:
        ends = np.array([self._track.point(hop.start), self._track.point(hop.end)])
        nearest = np.linalg.norm(ends[:, None] - self._offered_points, axis=2).min(axis=1)
        return not hop.turns_back and bool(nearest.sum() < self._cost(hop))

    def check(self, line: str, trace: Trace, old: Trace | None, findings: Findings) -> None:
        """Warns of new hops that go a long way round, or against the other trips."""
        layout, known = self._layout, set(old.hops if old else ())
        for hop, stops in zip(trace.hops, pairwise(trace.stops), strict=True):
            if hop in known:
                continue
            start, end = (layout.platforms[stop] for stop in stops)
            metres, straight = hop.metres(layout.track), math.dist(start.point, end.point)
            against = sum(p.metres for p in hop.parts(layout.track) if self._is_wrong_way(p.link))
            if metres > _DETOUR_FACTOR * straight + _DETOUR_METRES:
                findings.warning(
                    "route.detour",
                    f"line {line} drives {as_length(metres)} from {start.name} to {end.name}, "
                    f"which lie {as_length(straight)} apart. Choose other stops, or draw the "
                    "curve that it lacks.",
                    at=end.point,
                )
            if against > _LONGEST_OVERLAP:
                findings.warning(
                    "route.wrong_way",
                    f"line {line} runs against other trips for {as_length(against)} between "
                    f"{start.name} and {end.name}, and they wait for each other. Choose other "
                    "stops, or draw a second track.",
                    at=end.point,
                )

    def _onward(
        self,
        origin: Option,
        options: Sequence[Option],
        known: dict[tuple[Spot, Spot], Hop],
        barred: Moves,
    ) -> list[tuple[Option, Leg, float]]:
        start, found = origin.berth.spot, []
        goals = tuple(option.berth.spot for option in options)
        for option, goal in zip(options, goals, strict=True):
            hop = known.get((start, goal))
            if not hop and option.stop == origin.stop:
                continue
            if not hop or (self._offered and self.is_near_the_offer(hop)):
                leg = self._legs(start, goals, barred).get(goal)
                if leg and (not hop or self._gains(leg, hop)):
                    hop = Hop(
                        start, Leg(Hop(start, leg, goal).metres(self._track), leg.links), goal
                    )
            if hop:
                found.append((option, hop.leg, self._cost(hop) + option.cost))
        return found

    def _gains(self, leg: Leg, hop: Hop) -> bool:
        return leg.cost < self._cost(hop) - _WORTH_IT and not self._offered.isdisjoint(leg.links)

    def _legs(self, start: Spot, goals: tuple[Spot, ...], barred: Moves) -> dict[Spot, Leg]:
        if (key := (start, goals, barred)) not in self._searched:
            moves = barred | self._barred
            self._searched[key] = shortest_legs(self._track, self._weights, start, goals, moves)
        return self._searched[key]

    def _find_cost(self, hop: Hop) -> float:
        parts = hop.parts(self._track)
        return sum(p.metres * self._weights[p.link] for p in parts) if parts else hop.leg.cost

    def _is_wrong_way(self, link: int) -> bool:
        driven = self._layout.driven
        return link not in driven and link ^ 1 in driven and link not in self._offered

    @cached_property
    def _offered_points(self) -> Floats:
        lines = (self._track.edges[edge] for edge in {link // 2 for link in self._offered})
        return np.vstack([line.at(np.arange(0.0, line.length + 20.0, 20.0)) for line in lines])

    @cached_property
    def _weights(self) -> list[float]:
        track, driven = self._track, self._layout.driven
        side = self._layout.inputs.driving_side
        wrong_side: list[float] = wrong_side_shares(track, side).tolist()
        # Trips leave a single track for new one-way track, also if that is a little longer.
        is_relief = any(not track.is_open[link ^ 1] for link in self._offered)

        def weight(link: int) -> float:
            if self._is_wrong_way(link):
                return _WRONG_WAY
            if link in driven:
                is_single = link ^ 1 in driven
                return 1 + is_single * (_WRONG_SIDE * wrong_side[link] + _ONCOMING * is_relief)
            if link in self._offered:
                return 1 + _WRONG_SIDE * wrong_side[link] * (link ^ 1 not in driven)
            in_a_yard = track.edges[link // 2].share_with(Trait.SERVICE)
            return _UNUSED + _WRONG_SIDE * wrong_side[link] + _IN_A_YARD * in_a_yard

        return [weight(link) for link in range(len(track.lengths))]

    def _no_way(self, line: str, first: str, second: str, by: str | None = None) -> EditError:
        """`by` is a stop between them that has a way on, but not from where the line arrives."""
        start, end = self._layout.platforms[first], self._layout.platforms[second]
        via = self._layout.platforms[by] if by else None
        problem = f"from {start.name}{f' through {via.name}' if via else ''} to {end.name}"
        if self._closed:
            message = f"line {line} would have no way {problem}. Reroute it, or draw a way first."
        else:
            message = (
                f"line {line} has no way {problem} without turning back. Choose other stops, or "
                "draw the track that it lacks."
            )
        return EditError(message, (via or end).point)


def _retraced(last: _Step, barred: Moves) -> Trace:
    steps = [last]
    while before := steps[0].before:
        steps.insert(0, before)
    stops, berths, _ = zip(*(step.option for step in steps), strict=True)
    return Trace(stops, berths, tuple(step.leg for step in steps if step.leg), barred)
