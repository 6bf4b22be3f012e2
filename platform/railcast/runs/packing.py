"""Stop visits as bytes: big-endian 32-bit integers, with times in milliseconds.

A line's visits follow in timetable order. A hindrance is three integers: its visit in the whole
schedule, its junction (or -1 for the vehicle ahead and -3 for road traffic), and the time lost. The
SQL view `stop_visits` reads the same format. The least integer stands for the time of a visit that
was missed.
"""

from collections.abc import Iterable

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.kpis.operation import Hindrances

_STORED = np.dtype(">i4")
_MISSED = -(2**31)


def pack_times(seconds: Floats) -> bytes:
    return _pack(np.rint(seconds * 1000))


def unpack_times(parts: Iterable[bytes], chosen: Ints) -> Floats:
    stored = np.frombuffer(b"".join(parts), _STORED)[chosen]
    return np.where(stored == _MISSED, np.nan, stored / 1000)


def pack_hindrances(visits: Ints, causes: Ints, seconds: Floats) -> bytes:
    return _pack(np.column_stack([visits, causes, np.rint(seconds * 1000)]))


def unpack_hindrances(parts: Iterable[bytes], renumbered: Ints) -> Hindrances:
    """`renumbered` gives each visit its new number, or a negative one to leave it out."""
    visits, causes, lost = np.frombuffer(b"".join(parts), _STORED).reshape(-1, 3).T.astype(np.int64)
    kept = renumbered[visits] >= 0
    return Hindrances(renumbered[visits[kept]], causes[kept], lost[kept] / 1000)


def _pack(whole_numbers: Floats) -> bytes:
    if (np.abs(whole_numbers) >= 2**31).any():
        raise OverflowError("a time lies more than 24 days from midnight")
    return np.nan_to_num(whole_numbers, nan=_MISSED).astype(_STORED).tobytes()
