"""Lines and dots as compact SVG paths."""

from collections.abc import Sequence

import numpy as np
from ezdxf.math import Vec3

from simcore.arrays import Floats
from simcore.inputs.dxf.shapes import FARTHEST
from simcore.inputs.dxf.units import bounds

_SIDE = 10_000


class Sketch:
    """Fits the drawing into a box of whole numbers, with y downwards."""

    def __init__(self, lines: Sequence[Sequence[Vec3]]) -> None:
        points = _array(lines)
        points = points[(np.abs(points) < FARTHEST).all(axis=1)]
        low, high = bounds(points if len(points) else np.zeros((1, 2)))
        self._scale = 0.96 * _SIDE / max((high - low).max(), 1e-9)
        self.step = float(1 / self._scale)
        self._centre = (low + high) / 2
        box = np.maximum((high - low) * self._scale + 0.04 * _SIDE, _SIDE / 4)
        self.width, self.height = (round(side) for side in box)

    def lines(self, lines: Sequence[Sequence[Vec3]]) -> str:
        corners = iter(self._corners(lines))
        parts = [[next(corners) for _ in line] for line in lines]
        return "".join(dict.fromkeys(f"M{'L'.join(part)}" for part in parts if len(part) > 1))

    def dots(self, points: Sequence[Vec3]) -> str:
        return "".join(f"M{corner}h0" for corner in dict.fromkeys(self._corners([points])))

    def _corners(self, lines: Sequence[Sequence[Vec3]]) -> list[str]:
        offsets = np.clip(np.nan_to_num(_array(lines)), -FARTHEST, FARTHEST) - self._centre
        pixels = offsets * (self._scale, -self._scale) + (self.width / 2, self.height / 2)
        pixels = np.clip(pixels, -_SIDE + 1, 2 * _SIDE).round().astype(int)
        return [f"{x} {y}" for x, y in pixels.tolist()]


def _array(lines: Sequence[Sequence[Vec3]]) -> Floats:
    return np.array([value for line in lines for p in line for value in (p.x, p.y)]).reshape(-1, 2)
