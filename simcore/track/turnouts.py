"""Finds where an end of new track leaves the track that is there, and in which direction."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.track.corners import radius_within
from simcore.track.grafting import SHORTEST_PIECE
from simcore.track.graph import Spot, Track
from simcore.track.joining import straightest
from simcore.track.polyline import turn, unit

SNAP = 8.0  # m from an end of new track to the track that it joins

_AT_DEAD_END = 3.0  # m by which a dead end may be further off than other track
_INSIDE_CORNER, _WIDEST_TURNOUT = 1.0, 100.0  # m; a long turnout would begin before a stop
_HAIRPIN = math.radians(100)
_SHARPEST = math.radians(160)
_ROUNDS = 4
_NEIGHBOUR_FROM, _NEIGHBOUR_TO = 1.5, 12.0  # m between the tracks of a double track
_PARALLEL = 0.95  # the cosine between two headings
_WIDEST_GAP = 15.0  # m that are closed by a straight piece
_TAPER = 5.0  # m along the track, for each metre to the side


class Turnout(NamedTuple):
    """A vehicle at `spot` heads for `corner`, and there turns onto the new line."""

    spot: Spot
    corner: Floats
    other: Spot | None = None  # of a double track: abreast on the second, and facing the same way


@dataclass(frozen=True)
class Turnouts:
    track: Track
    driven: Collection[int]  # links

    def allows(self, link: int) -> bool:
        """Whether a vehicle on it would run neither against a one-way tag nor against all trips."""
        return self.track.is_open[link] and (link in self.driven or link ^ 1 not in self.driven)

    def leaving(self, point: Floats, towards: Floats, side: int | None) -> Spot | None:
        """The spot that faces the new track. Of one-way track, `side` is 0 at its start, or 1."""
        track, near = self.track, list(self.track.spots_near(tuple(point), SNAP))

        def cost(apart: float, spot: Spot) -> float:
            angle = abs(float(turn(self._heading(spot), towards - point)))
            wrong_way = (0.01 if side is None else 20.0) * (
                not self.allows(spot.link ^ (side or 0))
            )
            return apart + angle / 2 + SNAP * (angle > _HAIRPIN) + wrong_way

        ends = [
            (math.dist(point, track.point(end)), end)
            for end in self._dead_ends(near)
            if self._heading(end) @ (towards - track.point(end)) > 0
        ]
        if ends := [each for each in ends if each[0] <= min(near[0][0] + _AT_DEAD_END, SNAP)]:
            return min(ends, key=lambda each: cost(*each))[1]
        options = [(apart, s) for apart, spot in near for s in (spot, track.opposite(spot))]
        return min(options, key=lambda each: cost(*each))[1] if options else None

    def turnout(self, spot: Spot, towards: Floats, *, is_double: bool) -> Turnout:
        """Moves the switch back, so that the curve rounds the corner at `spot`, as in CAD."""
        start, reach = self._clear_of_nodes(spot), 0.0
        other, centre = None, np.array(self.track.point(start))
        for _ in range(_ROUNDS):
            heading = self._heading(start)
            corner = centre + heading * reach
            angle = min(abs(float(turn(heading, towards - corner))), _SHARPEST)
            reach = radius_within(angle, _INSIDE_CORNER, _WIDEST_TURNOUT) * math.tan(angle / 2)
            start = (
                spot if self._is_dead_end(spot) else self._clear_of_nodes(self.back(spot, reach))
            )
            other = self.abreast(start) if is_double else None
            centre = np.mean([self.track.point(each) for each in (start, other or start)], axis=0)
        return Turnout(start, centre + self._heading(start) * reach, other)

    def abreast(self, spot: Spot) -> Spot | None:
        """The spot on the other track of a double track, facing the same way as this one."""
        if spot.link in self.driven and spot.link ^ 1 in self.driven:
            return None
        track, heading = self.track, self._heading(spot)
        is_outward = self.allows(spot.link)
        for apart, near in track.passes_near(track.point(spot), _NEIGHBOUR_TO):
            cosine = float(track.heading(near) @ heading)
            other = near if cosine > 0 else track.opposite(near)
            step = np.subtract(track.point(near), track.point(spot))
            is_aside = abs(step @ (heading[::-1] * (-1, 1))) >= min(_NEIGHBOUR_FROM, apart + 1e-6)
            is_other_way = self.allows(other.link ^ is_outward)
            if apart >= _NEIGHBOUR_FROM and is_aside and abs(cosine) > _PARALLEL and is_other_way:
                return self._clear_of_nodes(other)
        return None

    def gap_between(self, first: Floats, last: Floats) -> tuple[Spot, Spot] | None:
        """If the points are the ends of a small gap: the dead end, and where the way goes on."""
        if math.dist(first, last) > _WIDEST_GAP:
            return None
        gaps = [*self._gaps(first, last), *self._gaps(last, first)]
        return min(gaps, key=lambda gap: gap[0])[1:] if gaps else None

    def back(self, spot: Spot, metres: float) -> Spot:
        """The spot so far behind, by the way that trips come, or else the straightest."""
        link, offset = spot.link, spot.offset - metres
        while offset < 0 and (options := self.track.successors[link ^ 1]):
            used = [each for each in options if each in self.driven or each ^ 1 in self.driven]
            link = straightest(self.track, link ^ 1, used or options) ^ 1
            offset += max(self.track.lengths[link], 0.01)
        return Spot(link, min(max(offset, 0.0), self.track.lengths[link]))

    def _gaps(self, point: Floats, across: Floats) -> Iterator[tuple[float, Spot, Spot]]:
        track = self.track
        for end in self._dead_ends(list(track.spots_near(tuple(point), _AT_DEAD_END))):
            here, heading = np.array(track.point(end)), self._heading(end)
            for apart, near in track.spots_near(tuple(across), _AT_DEAD_END):
                spot = near if track.heading(near) @ heading > 0 else track.opposite(near)
                is_own = spot.link == end.link and spot.offset > end.offset - 2 * _WIDEST_GAP
                if not is_own and track.heading(spot) @ heading > 0.5:
                    miss = apart + math.dist(point, here)
                    if miss <= _AT_DEAD_END:
                        yield miss, end, self._landing(spot, here, heading)

    def _landing(self, spot: Spot, start: Floats, heading: Floats) -> Spot:
        """The dead end ahead, or a spot far enough along that the gap makes no zigzag."""
        track = self.track
        if spot.offset <= _AT_DEAD_END and not track.predecessors(spot.link):
            spot = Spot(spot.link, 0.0)
        step = track.point(spot) - start
        ahead, aside = step @ heading, abs(step @ (heading[::-1] * (-1, 1)))
        if not spot.offset and ahead > aside:
            return spot
        further = max(float(_TAPER * aside - ahead), 2 * SHORTEST_PIECE)
        return track.opposite(self._clear_of_nodes(self.back(track.opposite(spot), further)))

    def _dead_ends(self, near: list[tuple[float, Spot]]) -> list[Spot]:
        links = sorted({spot.link ^ side for _, spot in near for side in (0, 1)})
        ends = (Spot(link, self.track.lengths[link]) for link in links)
        return [end for end in ends if self._is_dead_end(end)]

    def _is_dead_end(self, spot: Spot) -> bool:
        return spot.offset >= self.track.lengths[spot.link] and not self.track.successors[spot.link]

    def _clear_of_nodes(self, spot: Spot) -> Spot:
        """A spot that lies too near a node for a switch of its own moves onto the node."""
        length = self.track.lengths[spot.link]
        if min(spot.offset, length - spot.offset) > SHORTEST_PIECE:
            return spot
        return Spot(spot.link, 0.0 if spot.offset < length / 2 else length)

    def _heading(self, spot: Spot) -> Floats:
        """Of a vehicle that has just come to the spot, so a kink there does not count."""
        step = np.subtract(self.track.point(spot), self.track.point(self.back(spot, 1.0)))
        return unit(step) if np.hypot(*step) > 0.1 else self.track.heading(spot)
