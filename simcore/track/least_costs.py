"""What it costs at the least to get to a target, for a vehicle that could reverse anywhere."""

import heapq
import math
from collections.abc import Mapping, Sequence

from simcore.track.graph import Spot, Track


class LeastCosts:
    """A link costs its weight per metre, and each target has a cost of its own.

    It is searched backwards from the targets, and only as far as `dearest`.
    """

    def __init__(
        self,
        track: Track,
        weights: Sequence[float],
        reversal: float,
        targets: Mapping[Spot, float],
        dearest: float,
    ) -> None:
        self._lengths, self._weights, self._reversal = track.lengths, weights, reversal
        self._edges = {target.link // 2 for target in targets}
        self._from_ends: dict[int, float] = {}
        from_starts = [
            (cost + extra + spot.offset * weights[spot.link], spot.link)
            for target, cost in targets.items()
            for spot, extra in ((target, 0.0), (track.opposite(target), reversal))
        ]
        heapq.heapify(from_starts)
        while from_starts and from_starts[0][0] < dearest:
            cost, link = heapq.heappop(from_starts)
            for before in track.predecessors(link) if track.is_open[link] else ():
                if before not in self._from_ends:
                    self._from_ends[before] = cost
                    driven = self._lengths[before] * weights[before]
                    heapq.heappush(from_starts, (cost + driven, before))
                    heapq.heappush(from_starts, (cost + reversal, before ^ 1))
        self._from_others = dearest if from_starts else math.inf

    def from_spot(self, spot: Spot) -> float:
        link, offset = spot.link, spot.offset
        if link // 2 in self._edges:
            return 0.0
        ahead = self._over(link, self._lengths[link] - offset)
        return min(ahead, self._reversal + self._over(link ^ 1, offset))

    def _over(self, link: int, metres: float) -> float:
        return metres * self._weights[link] + self._from_ends.get(link, self._from_others)
