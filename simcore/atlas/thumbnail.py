"""A network as a small picture."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Floats
from simcore.atlas.shapes import simplified

_WIDTH, _HEIGHT, _MARGIN = 300, 180, 10
_MANY = 10_000  # lines, beyond which a coarser picture keeps the path short


def thumbnail(track: Sequence[Floats]) -> str:
    """An SVG path that fits a box of 300 by 180."""
    points = np.concatenate(track)
    low, high = points.min(axis=0), points.max(axis=0)
    box = np.array([_WIDTH, _HEIGHT])
    scale = ((box - 2 * _MARGIN) / np.maximum(high - low, 1e-9)).min() * np.array([1, -1])
    strokes, grain = set(), 1 if len(track) < _MANY else 4
    for line in track:
        pixels = simplified((line - (low + high) / 2) * scale + box / 2, 0.5)
        corners = [f"{round(x / grain) * grain} {round(y / grain) * grain}" for x, y in pixels]
        if len(set(corners)) > 1:
            strokes.add("M" + "L".join(corners))
    return "".join(sorted(strokes))
