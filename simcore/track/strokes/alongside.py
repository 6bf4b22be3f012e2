"""Finds the chords that run along each other, and over which part of their length."""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from simcore.arrays import Bools, Floats, Ints
from simcore.track.contacts import HEADROOM
from simcore.track.strokes.mesh import Mesh

ON_TOP = 0.03  # m between centre lines
ALONG = 0.7  # the cosine of the widest angle between chords that run along each other


@dataclass(frozen=True)
class Alongside:
    """Pairs of chords that run along each other, with the start and end of the overlap."""

    chords: Ints  # by row and chord
    shares: Floats  # of the chord's length; by row, chord and end
    points: Floats  # on the first chord; by row and end
    offsets: Floats  # of the second chord, to the left; by row and end
    lengths: Floats

    @staticmethod
    def find(mesh: Mesh, reach: float) -> "Alongside":
        """Finds chords on one level that are within `reach` at either end of their overlap."""
        corners = mesh.xy[mesh.ends]
        boxes = shapely.box(*(corners.min(axis=1) - reach).T, *(corners.max(axis=1) + reach).T)
        a, b = mesh.chord_tree().query(np.asarray(boxes))
        lengths, directions = np.maximum(mesh.lengths(), 1e-12), mesh.leg_directions()[::2]
        a, b = a[a < b], b[a < b]
        is_along = np.abs((directions[a] * directions[b]).sum(axis=1)) > ALONG
        a, b = a[is_along], b[is_along]

        seen = corners[b] - corners[a, :1]  # the second chord's ends, from the first one's start
        ahead = (seen * directions[a, None]).sum(axis=2)
        left = (seen[..., ::-1] * directions[a, None] * (1, -1)).sum(axis=2)
        span = np.clip(np.sort(ahead, axis=1), 0, lengths[a, None])
        shares = np.stack([span / lengths[a, None], (span - ahead[:, :1]) / np.diff(ahead)], axis=1)
        found = Alongside(
            chords=np.column_stack([a, b]),
            shares=shares,
            points=corners[a, :1] + span[..., None] * directions[a, None],
            offsets=left[:, :1] + shares[:, 1] * np.diff(left),
            lengths=span[:, 1] - span[:, 0],
        )
        by_chord = mesh.heights[found.chords]
        heights = by_chord[..., :1] + shares * np.diff(by_chord)
        is_level = (np.abs(heights[:, 0] - heights[:, 1]) < HEADROOM - 1e-6).all(axis=1)
        is_near = np.abs(found.offsets).min(axis=1) <= reach
        return found.where(is_level & is_near & (found.lengths > 1e-6))

    @property
    def is_opposed(self) -> Bools:
        return np.asarray(self.shares[:, 1, 0] > self.shares[:, 1, 1])

    def where(self, rows: Bools) -> "Alongside":
        return Alongside(*(getattr(self, field.name)[rows] for field in fields(self)))
