"""A track that has been cut, added to or cut back, and where the old one's places are on it."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from simcore.track.assembling import Move, assemble, moves_of
from simcore.track.graph import Spot, Track


@dataclass(frozen=True)
class Altered:
    """The new track. Its links have other numbers than the old one's."""

    track: Track
    pieces: list[list[tuple[float, Spot]]]  # by old link: each piece's offset, and its new start
    added: list[Spot] = field(default_factory=list)  # where each new piece starts

    def keeps(self, link: int) -> bool:
        return bool(self.pieces[link])

    def spot(self, spot: Spot) -> Spot:
        offset, start = self.pieces[spot.link][self._piece_at(spot)]
        along = start.offset + spot.offset - offset
        return Spot(start.link, min(along, self.track.lengths[start.link]))

    def links(self, start: Spot, links: Sequence[int], end: Spot) -> tuple[int, ...]:
        """The new links of a way over old ones. Neither lists the link that it starts on."""
        pieces = [begins for link in (start.link, *links) for _, begins in self.pieces[link]]
        last = len(pieces) - len(self.pieces[end.link]) + self._piece_at(end)
        entered = pieces[self._piece_at(start) + 1 : last + 1]
        return tuple(each.link for each in entered if not each.offset)

    def moves(self, moves: Collection[Move]) -> frozenset[Move]:
        kept = (move for move in moves if all(map(self.keeps, move)))
        pairs = ((self.pieces[link][-1][1], self.pieces[onward][0][1]) for link, onward in kept)
        return frozenset((before.link, after.link) for before, after in pairs if not after.offset)

    def spans(self, link: int, start: float, end: float) -> Iterator[tuple[int, float, float]]:
        """The parts of new links that this part of an old one has become."""
        bounds = [offset for offset, _ in self.pieces[link][1:]]
        for (offset, begins), bound in zip(self.pieces[link], [*bounds, end], strict=False):
            if (low := max(start, offset)) < (high := min(end, bound)):
                yield begins.link, begins.offset + low - offset, begins.offset + high - offset

    def _piece_at(self, spot: Spot) -> int:
        return max(bisect_right(self.pieces[spot.link], spot.offset, key=lambda p: p[0]) - 1, 0)


def without_edges(track: Track, edges: Collection[int]) -> Altered:
    kept = [edge for edge in range(len(track.edges)) if edge not in edges]
    numbers = {2 * edge + side: 2 * n + side for n, edge in enumerate(kept) for side in (0, 1)}
    moves = [(numbers[a], numbers[b]) for a, b in moves_of(track) if a in numbers and b in numbers]
    assembly = assemble([track.edges[edge] for edge in kept], moves, track.switches)
    pieces = [
        [(0.0, assembly.starts[numbers[link]])] if link in numbers else []
        for link in range(len(track.lengths))
    ]
    return Altered(assembly.track, pieces)
