"""Lays two tracks where one line stands for both, and carries stops and routes over to them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from simcore.inputs.drawing import Trait
from simcore.routes.matching import Match
from simcore.routes.paths import Itinerary
from simcore.routes.stops import Berth, Stop
from simcore.track.assembling import Move, assemble, moves_of
from simcore.track.graph import Spot, Track
from simcore.track.polyline import Polyline, curve, unit
from simcore.track.searching import Leg

_CURVE_REACH = 15.0  # m from a node to where the curves through it begin
_MOST_OF_AN_EDGE = 0.45  # that the curves at one of its ends may take up
_WIDEST_MITRE = 2.0  # times the distance to the side, at a sharp corner


class Relaid:
    """The track with some edges doubled and some left out.

    At a node of a doubled edge every edge ends short, and each move gets a curve of its own.
    """

    def __init__(
        self,
        old: Track,
        doubled: Collection[int],
        dropped: Collection[int],
        driven: Collection[int],
        to_the_left: float,
    ) -> None:
        """`driven` are links. Each direction's track lies `to_the_left` of a doubled line."""
        self._old = old
        moves = [
            (a, b) for a, b in moves_of(old) if a // 2 not in dropped and b // 2 not in dropped
        ]
        self._short = _shortened_starts(old, doubled)
        self._pieces: list[Polyline] = []
        self._bodies: dict[int, int] = {}  # by old link, the link of its piece
        self._curves: dict[Move, int] = {}
        for edge in range(len(old.edges)):
            if edge in doubled:
                for link in (2 * edge, 2 * edge + 1):
                    self._bodies[link] = self._add(_beside(self._middle(link), to_the_left))
            elif edge not in dropped:
                body = self._add(self._middle(2 * edge))
                self._bodies |= {2 * edge: body, 2 * edge + 1: body ^ 1}
        for a, b in moves:
            is_one_way = a // 2 in doubled or b // 2 in doubled
            is_wrong_way = any(link not in driven and link ^ 1 in driven for link in (a, b))
            if (b ^ 1, a ^ 1) in self._curves and not is_one_way:
                self._curves[a, b] = self._curves[b ^ 1, a ^ 1] ^ 1
            elif b in self._short and not (is_one_way and is_wrong_way):
                self._curves[a, b] = self._add(self._curve(a, b, is_one_way))
        kept = [move for move in moves if move in self._curves or move[1] not in self._short]
        steps = [step for move in kept for step in pairwise(self._pieces_along(move))]
        assembly = assemble(self._pieces, steps, old.switches)
        self.track, self._starts = assembly.track, assembly.starts

    def spot(self, spot: Spot) -> Spot:
        """The spot on the new track. One that lay in a curve moves to just outside it."""
        body, short = self._bodies[spot.link], self._short
        first, last = (short.get(link, 0.0) for link in (spot.link, spot.link ^ 1))
        span = self._old.lengths[spot.link] - first - last
        along = min(max(spot.offset - first, 0.0), span) * self._pieces[body // 2].length / span
        start = self._starts[body]
        return Spot(start.link, min(start.offset + along, self.track.lengths[start.link]))

    def stop(self, stop: Stop) -> Stop:
        kept = (berth for berth in stop.berths if berth.spot.link in self._bodies)
        return replace(stop, berths=tuple(map(self._berth, kept)))

    def itinerary(self, itinerary: Itinerary) -> Itinerary:
        match = itinerary.match
        legs = tuple(
            Leg(leg.cost, tuple(self._links((berth.spot.link, *leg.links))[1:]))
            for berth, leg in zip(match.berths, match.legs, strict=False)
        )
        barred = frozenset(
            step
            for move in itinerary.barred
            if move in self._curves or (move[1] in self._bodies and move[1] not in self._short)
            for step in list(pairwise(self._links(move)))[:1]
        )
        berths = tuple(map(self._berth, match.berths))
        return replace(itinerary, match=Match(match.cost, berths, legs), barred=barred)

    def _berth(self, berth: Berth) -> Berth:
        return replace(berth, spot=self.spot(berth.spot))

    def _links(self, old_links: Sequence[int]) -> list[int]:
        first, *others = (self._starts[piece] for piece in self._pieces_along(old_links))
        return [first.link, *(start.link for start in others if not start.offset)]

    def _pieces_along(self, old_links: Sequence[int]) -> list[int]:
        pieces = [self._bodies[old_links[0]]]
        for move in pairwise(old_links):
            pieces += [self._curves[move]] if move in self._curves else []
            pieces.append(self._bodies[move[1]])
        return pieces

    def _add(self, line: Polyline) -> int:
        self._pieces.append(line)
        return 2 * len(self._pieces) - 2

    def _middle(self, link: int) -> Polyline:
        line = self._old.line(link)
        return line.part(self._short.get(link, 0.0), line.length - self._short.get(link ^ 1, 0.0))

    def _curve(self, link: int, following: int, is_one_way: bool) -> Polyline:
        before, after = (
            self._pieces[body // 2].reversed if body % 2 else self._pieces[body // 2]
            for body in (self._bodies[link], self._bodies[following])
        )
        leaving, arriving = -before.reversed.direction(0.0, 2.0), after.direction(0.0, 2.0)
        return Polyline.through(
            curve(before.xy[-1], leaving, after.xy[0], arriving),
            (before.heights[-1, 1], after.heights[0, 0]),
            min(before.limits[-1, 0], after.limits[0, 0]),
            before.traits[-1, 0] | after.traits[0, 0],
            is_one_way,
        )


def _shortened_starts(track: Track, doubled: Collection[int]) -> dict[int, float]:
    """The metres cut off each link that starts at a node of a doubled edge."""
    waiting = [link for edge in doubled for link in (2 * edge, 2 * edge + 1)]
    short: dict[int, float] = {}
    while waiting:
        link = waiting.pop()
        if link not in short and (others := track.successors[link ^ 1]):
            short[link] = min(_CURVE_REACH, _MOST_OF_AN_EDGE * track.lengths[link])
            waiting += others
    return short


def _beside(line: Polyline, to_the_left: float) -> Polyline:
    """One-way track along the line. On the inside of a tight corner, it leaves out some chords."""
    points = np.arange(len(line.xy))
    while True:
        ahead = unit(np.diff(line.xy[points], axis=0))
        left = ahead[:, ::-1] * (-1, 1)
        between = (np.vstack([left[:1], left]) + np.vstack([left, left[-1:]])) / 2
        mitres = np.minimum(1 / np.maximum(np.hypot(*between.T), 1e-9), _WIDEST_MITRE)
        xy = line.xy[points] + unit(between) * mitres[:, None] * to_the_left
        backwards = np.flatnonzero((np.diff(xy, axis=0) * ahead).sum(axis=1) < 0.01)
        if not len(backwards) or len(points) == 2:
            break
        points = np.delete(points, np.clip(backwards, 1, len(points) - 2))
    chords = points[:-1]
    return Polyline(
        xy,
        np.column_stack([line.heights[chords, 0], line.heights[points[1:] - 1, 1]]),
        line.curvatures[chords],
        line.limits[chords],
        np.tile([False, True], (len(chords), 1)),
        line.traits[chords] | int(Trait.DOUBLED),
    )
