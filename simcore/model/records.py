"""Arrays of records, declared as annotated classes.

The class gives the fields their names, types and documentation, for readers and for mypy. It is
never instantiated: the values live in a NumPy array, whose rows compiled code reads by name.
"""

from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, cast, get_type_hints

import numpy as np
from numpy.typing import ArrayLike, NDArray

R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)

NONE = -1  # an index that points at nothing

_HUGE_PAGE = 2 << 20

Small = Annotated[int, np.int32]
Tiny = Annotated[int, np.int16]
Rough = Annotated[float, np.float32]


class Records(Protocol[R_co]):
    def __getitem__(self, index: int, /) -> R_co: ...

    def __len__(self) -> int: ...


def dtype_of(record: type) -> np.dtype[Any]:
    return _dtype_of(cast(Hashable, record))


@cache
def _dtype_of(record: Hashable) -> np.dtype[Any]:
    kinds = {float: np.float64, int: np.int64, bool: np.bool_, Small: np.int32, Rough: np.float32}
    kinds[Tiny] = np.int16
    hints = get_type_hints(record, include_extras=True)
    fields = [(name, kinds[kind]) for name, kind in hints.items()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def records(record: type[R], count: int, /, **columns: ArrayLike) -> Records[R]:
    """`count` records, with zero in each field that is not given."""
    array = _zeros(count, dtype_of(record))
    for name, values in columns.items():
        array[name] = values
    return cast(Records[R], array)


def records_from(record: type[R], rows: Iterable[Mapping[str, float]]) -> Records[R]:
    dtype = dtype_of(record)
    values = [tuple(row[name] for name in dtype.names or ()) for row in rows]
    return cast(Records[R], np.array(values, dtype=dtype))


def concatenated(record: type[R], parts: Iterable[Records[R]]) -> Records[R]:
    arrays = [as_array(part) for part in parts] or [np.zeros(0, dtype_of(record))]
    whole = _zeros(sum(map(len, arrays)), dtype_of(record))
    # As bytes, or NumPy would compare the fields of each part.
    np.concatenate([array.view(np.uint8) for array in arrays], out=whole.view(np.uint8))
    return cast(Records[R], whole)


def as_array(table: Records[Any]) -> NDArray[Any]:
    """The array behind the records, for work on whole columns."""
    return cast("NDArray[Any]", table)


def _zeros(count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """A large table starts on a huge page, which NumPy asks the system for from 4 MB on.

    Rows that are read at random then straddle no cache lines, and need few address look-ups.
    """
    size = count * dtype.itemsize
    if size < _HUGE_PAGE:
        return np.zeros(count, dtype)
    space = np.zeros(size + 2 * _HUGE_PAGE, np.uint8)
    start = -space.ctypes.data % _HUGE_PAGE
    return space[start : start + size].view(dtype)
