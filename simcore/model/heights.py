"""The heights along a course, as far as they are real slopes."""

import numpy as np

from simcore.arrays import Floats
from simcore.routes.paths import Path

_STEEPEST = 0.15  # no tram climbs more by adhesion
_ROUGHNESS = 0.5  # m that a short chord of a survey may rise, however steeply


def heights_along(path: Path, step: float) -> Floats:
    """The height at every `step` from position 0 to past the end, or none on level track.

    A jump, or a chord too steep to drive, marks a flyover or a point drawn with no height.
    """
    line = path.line
    rises = line.heights[:, 1] - line.heights[:, 0]
    rises[np.abs(rises) > np.maximum(_STEEPEST * np.diff(line.distance), _ROUGHNESS)] = 0.0
    if not rises.any():
        return np.zeros(0)
    positions = path.on_line(step * np.arange(int(path.end / step) + 3, dtype=np.float64))
    return np.asarray(np.interp(positions, line.distance, np.append(0.0, rises.cumsum())))
