"""Stop visits as bytes: big-endian 32-bit integers, with times in milliseconds.

A line's visits follow in timetable order. A hindrance is three integers: its visit in the whole
schedule, its junction (or -1 for the vehicle ahead and -3 for road traffic), and the time lost. The
SQL view `stop_visits` reads the same format. The least integer stands for the time of a visit that
was missed.

Loads are a column of 32-bit floats for each of `_LOAD_FIELDS`, and are deflated. So are the
efforts of the line's trips. The energy of each hindrance is a 16-bit float.
"""

import zlib
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.kpis.efforts import Effort
from simcore.kpis.operation import Hindrances
from simcore.kpis.passengers import Load
from simcore.model.records import as_array, records

_STORED = np.dtype(">i4")
_MISSED = -(2**31)
_LOAD_FIELDS = (
    *("boarded", "alighted", "load", "refused", "capacity", "seats", "changed", "change_wait"),
    *("planned_changes", "made_changes", "journeys", "wait", "time", "delay"),
)
_EFFORT_FIELDS = (
    *("metres", "empty_metres", "seconds", "driving", "auxiliaries", "recovered", "cost"),
    *("taken_from", "taken_until", "vehicle_type"),
)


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


def pack_kwh(kwh: Floats) -> bytes:
    return kwh.astype("<f2").tobytes()


def unpack_kwh(
    parts: Iterable[bytes], hindrances: Iterable[bytes], renumbered: Ints
) -> Floats | None:
    """Of the hindrances that `unpack_hindrances` keeps, or None if they were stored without."""
    kwh = np.frombuffer(b"".join(parts), "<f2")
    visits = np.frombuffer(b"".join(hindrances), _STORED)[::3]
    return kwh[renumbered[visits] >= 0].astype(float) if len(kwh) == len(visits) else None


def pack_loads(loads: NDArray[Any]) -> bytes:
    return _pack_columns(loads, _LOAD_FIELDS)


def unpack_loads(parts: Sequence[bytes], chosen: Ints) -> NDArray[Any] | None:
    return _unpack_columns(Load, _LOAD_FIELDS, parts, chosen)


def pack_efforts(efforts: NDArray[Any]) -> bytes:
    return _pack_columns(efforts, _EFFORT_FIELDS)


def unpack_efforts(parts: Sequence[bytes], chosen: Ints) -> NDArray[Any] | None:
    return _unpack_columns(Effort, _EFFORT_FIELDS, parts, chosen)


def _pack_columns(table: NDArray[Any], fields: Sequence[str]) -> bytes:
    return zlib.compress(np.array([table[name] for name in fields], "<f4").tobytes(), 1)


def _unpack_columns(
    record: type, fields: Sequence[str], parts: Sequence[bytes], chosen: Ints
) -> NDArray[Any] | None:
    if not parts[0]:
        return None
    lines = [np.frombuffer(zlib.decompress(p), "<f4").reshape(len(fields), -1) for p in parts]
    columns = dict(zip(fields, np.hstack(lines)[:, chosen], strict=True))
    return as_array(records(record, len(chosen), **columns))


def _pack(whole_numbers: Floats) -> bytes:
    if (np.abs(whole_numbers) >= 2**31).any():
        raise OverflowError("a time lies more than 24 days from midnight")
    return np.nan_to_num(whole_numbers, nan=_MISSED).astype(_STORED).tobytes()
