"""Digests of data and of source code, which name the cache's entries."""

import datetime
import hashlib
import marshal
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import BaseModel

_PLAIN = frozenset({str, int, float, bool, type(None)})

# The digests of the dataclasses that are alive, by their ids. Stages never change their data.
_known: dict[int, tuple[weakref.ref[Any], str]] = {}


@cache
def source_digest(*patterns: str) -> str:
    """Of the files in simcore that match these patterns."""
    package = Path(__file__).parents[1]
    sources = [source for pattern in patterns for source in sorted(package.glob(pattern))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


def digest(value: object) -> str:
    """Equal for equal data. It raises TypeError for anything that is not plain data."""
    return hashlib.sha256(_as_bytes(_outline(value))).hexdigest()


def name_after(value: object, key: str) -> None:
    """Lets the key of a stage stand for its result, whose content then needs no digest."""
    if is_dataclass(value) and hasattr(value, "__weakref__") and id(value) not in _known:
        _remember(value, key)


def has_digest(value: object) -> bool:
    return id(value) in _known


def field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


@cache
def field_values(kind: Any) -> Callable[[Any], Iterable[Any]]:
    names = field_names(kind)
    return (
        attrgetter(*names) if len(names) > 1 else lambda value: [getattr(value, n) for n in names]
    )


def as_points(items: list[Any]) -> NDArray[np.float64] | None:
    """A drawing is mostly lists of points, which are quicker to handle as an array."""
    if type(items[0]) is tuple and {*map(type, items)} == {tuple} and len({*map(len, items)}) == 1:
        numbers = [*chain.from_iterable(items)]
        if {*map(type, numbers)} == {float}:
            return np.array(numbers).reshape(len(items), -1)
    return None


def _as_bytes(outline: Any) -> bytes:
    """Later versions of this format also record which values are the same object."""
    return marshal.dumps(outline, 2)


def _outline(value: Any) -> object:
    """Tuples of plain values, with a digest in place of each dataclass and file."""
    kind: Any = type(value)
    if kind in _PLAIN:
        return value
    if kind is np.ndarray:
        return value.dtype.str, value.shape, value.tobytes()
    if known := _known.get(id(value)):
        return "digest", known[1]
    if isinstance(value, (tuple, list)):
        if isinstance(value, list) and value and (points := as_points(value)) is not None:
            return "points", _outline(points)
        return kind.__name__, _outlines(value)
    if is_dataclass(value):
        own = kind.__qualname__, _outlines(field_values(kind)(value))
        if not hasattr(value, "__weakref__"):
            return "fields", own
        return "digest", _remember(value, hashlib.sha256(_as_bytes(own)).hexdigest())
    if isinstance(value, Mapping):
        return "mapping", [*map(_outline, value.items())]
    if isinstance(value, set | frozenset):
        return "set", sorted(_as_bytes(_outline(each)) for each in value)
    if isinstance(value, bytes):
        return hashlib.sha256(value).digest()
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkb(value)
    if isinstance(value, BaseModel):
        return kind.__name__, _outline(vars(value)), sorted(value.model_fields_set)
    if isinstance(value, Enum | datetime.date | np.generic | Exception):
        return repr(value)
    raise TypeError(f"a stage cannot take a {kind.__name__}")


def _outlines(values: Iterable[Any]) -> list[object]:
    return [each if type(each) in _PLAIN else _outline(each) for each in values]


def _remember(value: object, key: str) -> str:
    number, forget = id(value), _known.pop
    _known[number] = weakref.ref(value, lambda _: forget(number, None)), key
    return key
