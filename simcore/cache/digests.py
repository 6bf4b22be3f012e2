"""Digests of data and of source code, which name the cache's entries."""

import datetime
import hashlib
import weakref
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import BaseModel

_PLAIN = frozenset({str, int, float, bool, type(None), datetime.date})

_fields: dict[type, tuple[str, ...]] = {}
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
    return hashlib.sha256(repr(_outline(value)).encode(errors="surrogatepass")).hexdigest()


def name_after(value: object, key: str) -> None:
    """Lets the key of a stage stand for its result, whose content then needs no digest."""
    if is_dataclass(value) and hasattr(value, "__weakref__") and id(value) not in _known:
        _remember(value, key)


def field_names(kind: Any) -> tuple[str, ...]:
    if kind not in _fields:
        _fields[kind] = tuple(field.name for field in fields(kind))
    return _fields[kind]


def _outline(value: Any) -> object:
    """Tuples of plain values, with a digest in place of each dataclass, array and file."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if known := _known.get(id(value)):
        return "digest", known[1]
    if kind is np.ndarray:
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).digest()
    if isinstance(value, tuple | list):
        is_plain = _PLAIN.issuperset(map(type, value))
        return kind.__name__, value if is_plain else [*map(_outline, value)]
    if is_dataclass(value):
        own = [kind.__qualname__, *(getattr(value, name) for name in field_names(kind))]
        has_slots = not hasattr(value, "__weakref__")
        return ("fields", _outline(own)) if has_slots else ("digest", _remember(value, digest(own)))
    if isinstance(value, Mapping):
        return "mapping", [*map(_outline, value.items())]
    if isinstance(value, set | frozenset):
        return "set", sorted(repr(_outline(each)) for each in value)
    if isinstance(value, bytes):
        return hashlib.sha256(value).digest()
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkb(value)
    if isinstance(value, BaseModel):
        return kind.__name__, _outline(vars(value)), sorted(value.model_fields_set)
    if isinstance(value, Enum | np.generic | Exception):
        return repr(value)
    raise TypeError(f"a stage cannot take a {kind.__name__}")


def _remember(value: object, key: str) -> str:
    number, forget = id(value), _known.pop
    _known[number] = weakref.ref(value, lambda _: forget(number, None)), key
    return key
