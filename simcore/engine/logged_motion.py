"""Reads the log of motion that `pieces.py` writes: when a vehicle passed a position."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints

_APART = 1e7  # m between two movements' positions, to search them all at once


def time_at(pieces: NDArray[Any], position: float) -> float:
    """When the front passed there; or when the movement began or ended, if it did not."""
    index = int(np.searchsorted(pieces["position"], position, "right")) - 1
    piece = pieces[max(index, 0)]
    if not 0 <= index < len(pieces) - 1:
        return float(piece["time"])
    return float(_time_after(piece, position - piece["position"]))


def times_at(pieces: NDArray[Any], movements: Ints, positions: Floats) -> Floats:
    """`time_at` for many movements at once. NaN for one that never ran.

    A vehicle that halts within a centimetre of its position passes it when it moves on.
    """
    pieces = pieces[np.isin(pieces["movement"], movements)]
    pieces = pieces[np.argsort(pieces["movement"], kind="stable")]
    first, end = (np.searchsorted(pieces["movement"], movements, s) for s in ("left", "right"))
    keys = pieces["movement"] * _APART + pieces["position"]
    rows = np.searchsorted(keys, movements * _APART + positions + 0.01, "right") - 1
    piece = pieces[np.clip(rows, first, end - 1)]
    metres = np.maximum(positions - piece["position"], 0.0) * (rows < end - 1)
    return np.where(end > first, _time_after(piece, metres), np.nan)


def _time_after(piece: Any, metres: Any) -> Any:
    """When the front is so many metres into a piece, or into each of an array of them."""
    final = np.sqrt(np.maximum(piece["speed"] ** 2 + 2 * piece["acceleration"] * metres, 0.0))
    return piece["time"] + 2 * metres / np.maximum(piece["speed"] + final, 1e-9)
