"""Closes one track of two for works. Its trips use the other, over temporary crossovers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.design.fixtures import beside, with_lights_moved
from simcore.design.layout import Layout
from simcore.design.rerouting import Option, Router, as_it_is
from simcore.design.retiming import rerouted
from simcore.design.traces import Hop, Part
from simcore.design.track import lifted
from simcore.edits.edit import EditError
from simcore.edits.track import SingleTrack
from simcore.findings import Findings
from simcore.inputs.drawing import Trait
from simcore.names import as_length
from simcore.routes.stops import PLACE_LENGTH
from simcore.track.grafting import SHORTEST_PIECE, Graft, grafted, with_links_opened
from simcore.track.graph import Spot, Track
from simcore.track.polyline import curve
from simcore.track.searching import shortest_legs

CROSSOVER_LENGTH, CROSSOVER_KMH = 30.0, 15.0

_AFTER_STOP, _BEFORE_STOP = 5.0, PLACE_LENGTH + 8.0  # m; a tram at its platform is clear of both
_STEP = 5.0  # m from one place that is tried to the next
_FARTHEST_TRACK = 12.0  # m that a crossover spans
_FARTHEST_PLATFORM = 60.0  # m that a stop moves
_STRAIGHT = math.cos(math.radians(25))


class _Crossover(NamedTuple):
    """Both spots face the way of the trips that lose their track."""

    own: Spot
    other: Spot
    position: float  # of `own`, from the first stop


def single_track(layout: Layout, edit: SingleTrack, findings: Findings) -> Layout:
    way = _Way(layout, _hops_between(layout, edit))
    first, last = way.crossovers(edit)
    track, limit = layout.track, CROSSOVER_KMH / 3.6
    grafts = [
        Graft(start, _bend(track, start, end), limit, end, Trait.ADDED, is_one_way=True)
        for start, end in ((first.own, first.other), (last.other, last.own))
    ]
    altered = grafted(track, grafts)
    on, off = (spot.link for spot in altered.added)
    layout = layout.carried_onto(altered)
    closed, shared = _tracks_between(layout, on, off, last.position - first.position)
    if not closed or not shared:
        raise way.no_second_track(edit)
    layout = replace(layout, track=with_links_opened(layout.track, shared))
    closed |= {link ^ 1 for link in closed}

    router, changes = Router(layout, closed, {on, off, *shared}), {}
    for (line, pattern), trace in layout.services.items():
        if trace.links & closed:
            calls = [[_moved(layout, call, closed, shared)] for (call,) in as_it_is(trace)]
            changes[line, pattern] = router.trace(line, calls, trace)
            router.check(line, changes[line, pattern], trace, findings)
    metres = sum(layout.track.lengths[link] for link in shared)
    findings.info(
        "design.single_track",
        f"both directions share {as_length(metres)} of one track, between crossovers that are "
        f"driven at {CROSSOVER_KMH:g} km/h. The times allow for those, and not for waiting.",
        at=track.point(way.spot((first.position + last.position) / 2)),
    )
    after = with_lights_moved(layout, closed, shared)
    return lifted(rerouted(layout, changes, edit, findings, after), closed)


def _hops_between(layout: Layout, edit: SingleTrack) -> Sequence[Hop]:
    start, _ = layout.platform(edit.from_stop), layout.platform(edit.to_stop)
    for trace in layout.services.values():
        if edit.from_stop in trace.stops:
            first = trace.stops.index(edit.from_stop)
            if edit.to_stop in trace.stops[first + 1 :]:
                hops = trace.hops[first : trace.stops.index(edit.to_stop, first + 1)]
                if not any(hop.turns_back for hop in hops):
                    return hops
    raise EditError(
        "no trip runs from the first stop to the second. Check their order, and that both are the "
        "platforms of one direction.",
        start.point,
    )


class _Way:
    """The track from the one stop to the other, measured along."""

    def __init__(self, layout: Layout, hops: Sequence[Hop]) -> None:
        self._layout, self._track = layout, layout.track
        self._parts: list[Part] = [part for hop in hops for part in hop.parts(layout.track)]
        self._bounds = list(accumulate((part.metres for part in self._parts), initial=0.0))
        self._calls = list(accumulate((hop.metres(layout.track) for hop in hops), initial=0.0))
        self._oncoming = {link ^ 1 for link in layout.driven} - layout.driven

    def spot(self, position: float) -> Spot:
        index = int(np.searchsorted(self._bounds[1:-1], position, "right"))
        link, start, _ = self._parts[index]
        return Spot(link, start + position - self._bounds[index])

    def crossovers(self, edit: SingleTrack) -> tuple[_Crossover, _Crossover]:
        """As far apart as can be, but short of a junction beside either stop."""
        start, end = self._between_junctions()
        positions = np.arange(start + _AFTER_STOP, end - _AFTER_STOP, _STEP).tolist()
        positions = [each for each in positions if each <= self._calls[-1] - _BEFORE_STOP]
        first = next(self._fitting(positions, CROSSOVER_LENGTH), None)
        last = next(self._fitting(positions[::-1], -CROSSOVER_LENGTH), None)
        if not first or not last or last.position - first.position < 2 * CROSSOVER_LENGTH + _STEP:
            raise self.no_second_track(edit)
        return first, last

    def no_second_track(self, edit: SingleTrack) -> EditError:
        start, end = (self._layout.platforms[stop].name for stop in (edit.from_stop, edit.to_stop))
        middle = self.spot(self._calls[-1] / 2)
        problem = (
            f"between {start} and {end} there is no room for two crossovers to a track that "
            "oncoming trips use. Choose stops further apart, on double track."
        )
        if middle.link ^ 1 in self._layout.driven:
            problem = f"the track from {start} to {end} is single already."
        return EditError(problem, self._track.point(middle))

    def _between_junctions(self) -> tuple[float, float]:
        """Trips that join or leave in the first or last interval keep their track."""
        traces = self._layout.services.values()
        users = [{t for t in traces if part.link in t.links} for part in self._parts]
        changes = [
            b for b, (u, v) in zip(self._bounds[1:], pairwise(users), strict=False) if u != v
        ]
        near_ends = (b for b in changes if b < self._calls[1] or b > self._calls[-2])
        return max(pairwise([0.0, *near_ends, self._calls[-1]]), key=lambda pair: pair[1] - pair[0])

    def _fitting(self, positions: list[float], across: float) -> Iterator[_Crossover]:
        track = self._track
        for position in positions:
            own, abreast = self.spot(position), position + across
            if not 0 < abreast < self._calls[-1] or own.link ^ 1 in self._layout.driven:
                continue
            other = beside(track, self.spot(abreast), self._oncoming, _FARTHEST_TRACK)
            if other and track.heading(own) @ track.heading(other) > _STRAIGHT:
                room = (min(s.offset, track.lengths[s.link] - s.offset) for s in (own, other))
                if min(room) > SHORTEST_PIECE:
                    yield _Crossover(own, other, position)


def _bend(track: Track, start: Spot, end: Spot) -> Floats:
    first, last = (np.array(track.point(spot)) for spot in (start, end))
    return curve(first, track.heading(start), last, track.heading(end))


def _tracks_between(layout: Layout, on: int, off: int, metres: float) -> tuple[set[int], set[int]]:
    """Between two crossovers: the links that trips drive, and those that they will drive."""
    track, driven = layout.track, layout.driven
    weights = [1.0 if link in driven else 10.0 for link in range(len(track.lengths))]

    def way(start: Spot, goal: Spot) -> list[int]:
        leg = shortest_legs(track, weights, start, [goal], dearest=2 * metres).get(goal)
        return [start.link, *leg.links] if leg else []

    (before,), (after,) = track.predecessors(on), track.successors[off]
    (first,), (last,) = track.successors[on], track.predecessors(off)
    own = way(Spot(before, track.lengths[before]), Spot(after, 0.0))[1:-1]
    oncoming = way(Spot(last ^ 1, 0.0), track.opposite(Spot(first, 0.0)))
    return set(own), {link ^ 1 for link in oncoming}


def _moved(layout: Layout, call: Option, closed: set[int], shared: set[int]) -> Option:
    """A stop on the closed track gets a temporary platform on the other."""
    if call.berth.spot.link not in closed:
        return call
    if spot := beside(layout.track, call.berth.spot, shared, _FARTHEST_PLATFORM):
        return call._replace(berth=replace(call.berth, spot=spot))
    stop = layout.platforms[call.stop]
    raise EditError(f"the other track does not pass {stop.name}. Remove it first.", stop.point)
