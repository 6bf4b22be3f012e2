"""Adds track, with a switch wherever it meets the track that is there."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.drawing import Trait
from simcore.track.altering import Altered
from simcore.track.assembling import Move, assemble, moves_of
from simcore.track.graph import Spot, Track
from simcore.track.polyline import Polyline

SHORTEST_PIECE = 2.0  # m; switches that would lie closer become one


@dataclass(frozen=True)
class Graft:
    """New track from `start` to `end` on the old. An end that is None is a dead end."""

    start: Spot | None
    xy: Floats
    limits: float | Floats  # for all chords, or for each
    end: Spot | None
    traits: Trait = Trait.ASSUMED
    is_one_way: bool = False
    curvatures: Floats | None = None


def with_grafts(track: Track, grafts: Sequence[Graft]) -> Track:
    return grafted(track, grafts).track


def grafted(track: Track, grafts: Sequence[Graft]) -> Altered:
    cut = _CutTrack(track, [spot for each in grafts for spot in (each.start, each.end) if spot])
    for graft in grafts:
        link, xy, heights = 2 * len(cut.pieces), graft.xy.copy(), []
        for index, spot in ((0, graft.start), (-1, graft.end)):
            if spot:
                xy[index] = track.point(cut.snapped(spot))
                heights.append(float(track.line(spot.link).height_at(spot.offset)))
        if graft.start:
            cut.moves += [(before, link) for before in cut.links_to(graft.start)]
        if graft.end:
            cut.moves += [(link, after ^ 1) for after in cut.links_to(track.opposite(graft.end))]
        ends = (heights[0], heights[-1]) if heights else (0.0, 0.0)
        line = Polyline.through(xy, ends, graft.limits, graft.traits, graft.is_one_way)
        arcs = graft.curvatures
        cut.pieces.append(line if arcs is None else replace(line, curvatures=arcs))
    assembly = assemble(cut.pieces, cut.moves, track.switches)
    starts, new = assembly.starts, range(len(cut.pieces) - len(grafts), len(cut.pieces))
    pieces = [
        [(offset, starts[piece]) for offset, piece in cut.pieces_of(link)]
        for link in range(len(track.lengths))
    ]
    return Altered(assembly.track, pieces, [starts[2 * piece] for piece in new])


def with_links_opened(track: Track, links: Collection[int]) -> Track:
    """The track with these links' edges open in both directions, whatever the map says."""
    edges = list(track.edges)
    for number in {link // 2 for link in links}:
        edge = edges[number]
        traits = edge.traits | int(Trait.OPENED) * edge.barred
        edges[number] = replace(edge, barred=np.zeros_like(edge.barred), traits=traits)
    return replace(track, edges=edges)


class _CutTrack:
    """The track in pieces, which end at each of some spots."""

    def __init__(self, track: Track, spots: Sequence[Spot]) -> None:
        self._track = track
        offsets = defaultdict(list)
        for spot in spots:
            offsets[spot.link // 2].append(self._along_edge(spot))
        self.pieces: list[Polyline] = []
        self.moves: list[Move] = []
        self._bounds: list[list[float]] = []
        self._firsts: list[int] = []
        for number, edge in enumerate(track.edges):
            bounds = [0.0]
            for offset in sorted(offsets[number]):
                if bounds[-1] + SHORTEST_PIECE < offset < edge.length - SHORTEST_PIECE:
                    bounds.append(offset)
            first = len(self.pieces)
            self._bounds.append([*bounds, edge.length])
            self._firsts.append(first)
            self.pieces += [edge.part(*span) for span in pairwise(self._bounds[-1])]
            self.moves += pairwise(range(2 * first, 2 * len(self.pieces), 2))
        self.moves += [(self._last(a), self._last(b ^ 1) ^ 1) for a, b in moves_of(track)]

    def snapped(self, spot: Spot) -> Spot:
        return Spot(spot.link & ~1, self._bounds[spot.link // 2][self._bound_at(spot)])

    def pieces_of(self, link: int) -> list[tuple[float, int]]:
        """The links of the pieces that an old link is cut into, each with its offset there."""
        bounds, first = self._bounds[link // 2], self._firsts[link // 2]
        if link % 2 == 0:
            return [(offset, 2 * piece) for piece, offset in enumerate(bounds[:-1], first)]
        return [(bounds[-1] - end, 2 * n + 1) for n, end in enumerate(bounds[1:], first)][::-1]

    def links_to(self, spot: Spot) -> list[int]:
        """The links of pieces by which a vehicle comes to this spot."""
        edge, is_against = divmod(spot.link, 2)
        piece = self._bound_at(spot) - (not is_against)
        if 0 <= piece < len(self._bounds[edge]) - 1:
            return [2 * (self._firsts[edge] + piece) + is_against]
        return [self._last(link) for link in self._track.predecessors(spot.link)]

    def _last(self, link: int) -> int:
        edge, is_against = divmod(link, 2)
        first = self._firsts[edge]
        return 2 * first + 1 if is_against else 2 * (first + len(self._bounds[edge]) - 2)

    def _along_edge(self, spot: Spot) -> float:
        return self._track.opposite(spot).offset if spot.link % 2 else spot.offset

    def _bound_at(self, spot: Spot) -> int:
        bounds, offset = self._bounds[spot.link // 2], self._along_edge(spot)
        after = min(max(bisect_left(bounds, offset), 1), len(bounds) - 1)
        return after if bounds[after] - offset < offset - bounds[after - 1] else after - 1
