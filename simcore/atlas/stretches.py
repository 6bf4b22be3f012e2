"""The track in pieces that each have one speed limit and one direction, for other programs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.track.graph import Track
from simcore.track.polyline import Polyline


@dataclass(frozen=True)
class Stretch:
    """A one-way stretch is driven in the order of its points. Of two limits, it has the lower."""

    points: Floats  # x, y and height
    curvatures: Floats
    kmh: float
    is_one_way: bool

    @property
    def height(self) -> float:
        return round(float(self.points[:, 2].mean()), 2)


def stretches_of(track: Track) -> Iterator[Stretch]:
    for link in range(0, len(track.successors), 2):
        is_one_way = track.is_open[link] != track.is_open[link + 1]
        yield from _split(track.line(link + (not track.is_open[link])), is_one_way)


def _split(line: Polyline, is_one_way: bool) -> Iterator[Stretch]:
    kmh = (3.6 * (line.limits[:, 0] if is_one_way else line.limits.min(axis=1))).round(2)
    # A drawing can give an arc one height only, so ramps are kept apart from level track.
    is_flat = line.heights[:, 0] == line.heights[:, 1]
    jumps = line.heights[1:, 0] != line.heights[:-1, 1]
    cuts = np.flatnonzero((kmh[1:] != kmh[:-1]) | (is_flat[1:] != is_flat[:-1]) | jumps) + 1
    for start, end in pairwise([0, *cuts.tolist(), len(kmh)]):
        heights = np.append(line.heights[start:end, 0], line.heights[end - 1, 1])
        points = np.column_stack([line.xy[start : end + 1], heights])
        yield Stretch(points, line.curvatures[start:end], float(kmh[start]), is_one_way)
