"""The drawing as chords between numbered vertices, while its strokes are being joined."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from simcore.arrays import Bools, Floats, Ints
from simcore.groups import connected_groups
from simcore.inputs.drawing import Stroke
from simcore.track.polyline import Polyline, unit

Cut = tuple[int, float]  # a chord, and a share of its length


@dataclass
class Mesh:
    """A leg is a chord as seen from one of its ends: leg 2c leaves `ends[c, 0]`, 2c+1 the other."""

    xy: Floats
    is_end: Bools  # of a stroke
    ends: Ints
    heights: Floats
    curvatures: Floats
    limits: Floats  # like `heights`, `barred` and `traits`, by chord and leg
    barred: Bools
    traits: Ints

    @staticmethod
    def of(strokes: Sequence[Stroke]) -> "Mesh":
        points = np.array([point for stroke in strokes for point in stroke.points])
        sizes = np.array([len(stroke.points) for stroke in strokes])
        last = np.cumsum(sizes) - 1
        is_end = np.zeros(len(points), dtype=bool)
        is_end[last] = is_end[last - sizes + 1] = True
        starts = np.delete(np.arange(len(points)), last)
        ends = np.column_stack([starts, starts + 1])
        limits = [(s.speed_limit, s.back_limit or s.speed_limit) for s in strokes]
        return Mesh(
            xy=points[:, :2],
            is_end=is_end,
            ends=ends,
            heights=points[ends, 2],
            curvatures=np.array([each for stroke in strokes for each in stroke.curvatures]),
            limits=np.repeat(limits, sizes - 1, axis=0),
            barred=np.repeat([(False, stroke.is_one_way) for stroke in strokes], sizes - 1, axis=0),
            traits=np.repeat(np.array([s.traits for s in strokes], np.int64), sizes - 1, axis=0),
        )

    def legs_by_vertex(self, among: Bools | None = None) -> dict[int, list[int]]:
        """The legs that leave each vertex. `among` limits the vertices, which is much faster."""
        starts = self.ends.ravel()
        wanted = np.arange(len(starts)) if among is None else np.flatnonzero(among[starts])
        legs = defaultdict(list)
        for leg, vertex in zip(wanted.tolist(), starts[wanted].tolist(), strict=True):
            legs[vertex].append(leg)
        return dict(legs)

    def pieces(self) -> Ints:
        """A number for each vertex, which is the same for all that chords connect."""
        return connected_groups(len(self.xy), self.ends)

    def leg_directions(self) -> Floats:
        forward = unit(self.xy[self.ends[:, 1]] - self.xy[self.ends[:, 0]])
        return np.stack([forward, -forward], axis=1).reshape(-1, 2)

    def lengths(self) -> Floats:
        return np.asarray(np.hypot(*(self.xy[self.ends[:, 1]] - self.xy[self.ends[:, 0]]).T))

    def chord_tree(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.linestrings(self.xy[self.ends])))

    def project(self, point: Floats, chord: int) -> tuple[float, Floats]:
        """The chord's nearest point, as a share of its length and in coordinates."""
        start, end = self.xy[self.ends[chord]]
        step = end - start
        share = min(max(float((point - start) @ step / max(step @ step, 1e-18)), 0.0), 1.0)
        return share, start + share * step

    def polyline(self, legs: Sequence[int]) -> Polyline:
        """The line along legs that each start where the one before ends."""
        chords, side = np.divmod(legs, 2)
        vertices = np.append(self.ends[chords, side], self.ends[chords[-1], 1 - side[-1]])
        heights, limits, barred, traits = (
            np.column_stack([by_leg[chords, side], by_leg[chords, 1 - side]])
            for by_leg in (self.heights, self.limits, self.barred, self.traits)
        )
        curvatures = self.curvatures[chords] * (1 - 2 * side)
        return Polyline(self.xy[vertices], heights, curvatures, limits, barred, traits)

    def weld(self, pairs: Ints | Sequence[tuple[int, int]]) -> None:
        """Makes one vertex of each pair. Where ends meet the inside of a stroke, they move."""
        group = connected_groups(len(self.xy), pairs)
        has_inner = np.bincount(group, ~self.is_end) > 0
        weights = ~self.is_end | ~has_inner[group]
        sums = np.column_stack([np.bincount(group, column * weights) for column in self.xy.T])
        self.xy = sums / np.bincount(group, weights)[:, None]
        self.is_end = ~has_inner
        self.ends = group[self.ends]
        self._keep(self.ends[:, 0] != self.ends[:, 1])

    def cut(self, cuts: Sequence[Cut]) -> list[int]:
        """Puts a vertex at each cut, and returns the new vertices."""
        if not cuts:
            return []
        count = len(self.xy)
        chords = np.concatenate([np.arange(len(self.ends)), [chord for chord, _ in cuts]])
        shares = np.concatenate([np.zeros(len(self.ends)), [share for _, share in cuts]])
        starts = np.concatenate([self.ends[:, 0], count + np.arange(len(cuts))])
        a, b = self.xy[self.ends[chords[-len(cuts) :]].T]
        self.xy = np.vstack([self.xy, a + (b - a) * shares[-len(cuts) :, None]])
        self.is_end = np.append(self.is_end, np.zeros(len(cuts), dtype=bool))

        order = np.lexsort((shares, chords))
        chords, shares, starts = chords[order], shares[order], starts[order]
        is_last = np.append(chords[1:] != chords[:-1], True)
        spans = np.column_stack([shares, np.where(is_last, 1.0, np.roll(shares, -1))])
        self._keep(chords)
        self.ends = np.column_stack(
            [starts, np.where(is_last, self.ends[:, 1], np.roll(starts, -1))]
        )
        self.heights = self.heights[:, :1] * (1 - spans) + self.heights[:, 1:] * spans
        return list(range(count, count + len(cuts)))

    def join_cuts(self, first: list[Cut], second: list[Cut], same_spot: float) -> None:
        """Gives each two chords a shared vertex."""
        vertices = self.cut(first + second)
        pairs = zip(vertices[: len(first)], vertices[len(first) :], strict=True)
        self.weld([*pairs, *self.doubled_cuts(len(vertices), same_spot)])

    def doubled_cuts(self, count: int, same_spot: float) -> list[tuple[int, int]]:
        """The newest `count` vertices, each paired with a neighbour that lies on the same spot."""
        is_new = self.ends.max(axis=1) >= len(self.xy) - count
        return [(a, b) for a, b in self.ends[is_new & (self.lengths() <= same_spot)].tolist()]

    def remove(self, chords: Bools) -> None:
        """Removes chords, and the vertices that are left with none."""
        self._keep(~chords)
        legs = np.bincount(self.ends.ravel(), minlength=len(self.xy))
        self.xy, self.is_end = self.xy[legs > 0], (self.is_end | (legs == 1))[legs > 0]
        self.ends = (np.cumsum(legs > 0) - 1)[self.ends]

    def _keep(self, chords: Bools | Ints) -> None:
        self.ends, self.heights = self.ends[chords], self.heights[chords]
        self.curvatures, self.limits = self.curvatures[chords], self.limits[chords]
        self.barred, self.traits = self.barred[chords], self.traits[chords]
