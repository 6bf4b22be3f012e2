"""Reads the pieces of constant acceleration that a run has logged."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def time_at(pieces: NDArray[Any], position: float) -> float:
    """When the front passed there; or when the movement began or ended, if it did not."""
    index = int(np.searchsorted(pieces["position"], position, "right")) - 1
    piece = pieces[max(index, 0)]
    if not 0 <= index < len(pieces) - 1:
        return float(piece["time"])
    metres, speed = position - piece["position"], piece["speed"]
    final = max(speed**2 + 2 * piece["acceleration"] * metres, 0.0) ** 0.5
    return float(piece["time"] + 2 * metres / max(speed + final, 1e-9))
