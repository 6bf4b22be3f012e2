"""Stages as JSON and raw arrays. Unlike a pickle, this form runs no code when it is loaded.

Every JSON object has one key. It names a container, or it is the number of a class and holds the
values of its fields. An object or an array that appears twice is stored once, and stays one object.
"""

import datetime
import json
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from enum import Enum
from itertools import chain
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import BaseModel

from simcore.cache.digests import field_names

ALIGNMENT = 64  # bytes of a cache line, which the engine's records should not straddle

_PLAIN = frozenset({str, int, float, bool, type(None)})
_CONTAINERS = {"tuple": tuple, "set": set, "frozenset": frozenset}


def pack(value: object) -> list[bytes]:
    """The parts of one entry: the size of the JSON, the JSON, and then the arrays."""
    packer = _Packer()
    tree = json.dumps(packer.pack(value), separators=(",", ":"), check_circular=False)
    classes = [(kind.__module__, kind.__qualname__) for kind in packer.classes]
    text = f"{json.dumps([classes, [*map(_layout, packer.dtypes)]])}\n{tree}".encode()
    text += b" " * (-len(text) % ALIGNMENT)
    return [len(text).to_bytes(ALIGNMENT, "little"), text, *packer.buffers]


def unpack(data: NDArray[np.uint8]) -> Any:
    """The arrays of the result are views of `data`."""
    end = ALIGNMENT + int.from_bytes(data[:ALIGNMENT].tobytes(), "little")
    header, tree = data[ALIGNMENT:end].tobytes().split(b"\n")
    classes, layouts = json.loads(header)
    dtypes, buffers, made = [*map(_dtype, layouts)], data[end:], list[object]()

    def array(node: list[Any]) -> object:
        dtype, start, *shape = node
        made.append(np.ndarray(shape, dtypes[dtype], buffers, start))
        return made[-1]

    def kept(make: Callable[[Any], object]) -> Callable[[Any], object]:
        def make_and_keep(values: Any) -> object:
            made.append(make(values))
            return made[-1]

        return make_and_keep

    makers: dict[str, Callable[[Any], object]] = {
        **_CONTAINERS,
        **{str(number): kept(_maker(*name)) for number, name in enumerate(classes)},
        "names": kept(tuple),
        "same": made.__getitem__,
        "array": array,
        "dict": lambda items: dict(zip(items[::2], items[1::2], strict=True)),
        "scalar": lambda node: dtypes[node[0]].type(node[1]),
        "shape": shapely.from_wkb,
        "date": datetime.date.fromordinal,
    }

    def revive(pairs: list[tuple[str, Any]]) -> object:
        ((key, node),) = pairs
        return makers[key](node)

    return json.loads(tree, object_pairs_hook=revive)


class _Packer:
    def __init__(self) -> None:
        self.classes: dict[type, str] = {}
        self.dtypes: dict[np.dtype[Any], int] = {}
        self.buffers: list[bytes] = []
        self._size = 0
        self._numbers: dict[object, int] = {}  # of what `unpack` will have made by then

    def pack(self, value: Any) -> object:
        kind = type(value)
        if kind in _PLAIN:
            return value
        if kind is list:
            return self._all(value)
        if kind is tuple and value and all(type(each) is str for each in value):
            return self._once(value, "names", list, value)  # many trips have the same stops
        if kind in (tuple, set, frozenset):
            return {kind.__name__: self._all(value)}
        if kind is np.ndarray:
            return self._once(id(value), "array", self._array, value)
        if isinstance(value, dict):
            return {"dict": self._all([*chain.from_iterable(value.items())])}
        if isinstance(value, np.generic):
            return {"scalar": [self.dtypes.setdefault(value.dtype, len(self.dtypes)), value.item()]}
        if kind is datetime.date:
            return {"date": value.toordinal()}
        if isinstance(value, shapely.Geometry):
            return {"shape": shapely.to_wkb(value, hex=True)}
        number = self.classes.setdefault(kind, str(len(self.classes)))
        return self._once(id(value), number, self._fields, value)

    def _all(self, values: Any) -> list[object]:
        return [each if type(each) in _PLAIN else self.pack(each) for each in values]

    def _once(self, identity: object, key: str, pack: Callable[[Any], object], value: Any) -> Any:
        if identity in self._numbers:
            return {"same": self._numbers[identity]}
        node = {key: pack(value)}
        self._numbers[identity] = len(self._numbers)
        return node

    def _array(self, array: NDArray[Any]) -> list[int]:
        padding = -self._size % (ALIGNMENT if array.dtype.names else array.dtype.alignment)
        self.buffers += [bytes(padding), array.tobytes()]
        start, self._size = self._size + padding, self._size + padding + array.nbytes
        return [self.dtypes.setdefault(array.dtype, len(self.dtypes)), start, *array.shape]

    def _fields(self, value: Any) -> object:
        if is_dataclass(value):
            return self._all([getattr(value, name) for name in field_names(type(value))])
        if isinstance(value, BaseModel):
            return self._all([value.model_fields_set, vars(value)])
        if isinstance(value, Enum):
            return value.value
        if isinstance(value, tuple):
            return self._all(value)
        raise TypeError(f"a stage cannot hold a {type(value).__name__}")


def _maker(module: str, name: str) -> Callable[[Any], object]:
    """Only for Railcast's own classes of data. Nothing is imported, and no constructor is run."""
    kind: Any = vars(sys.modules[module])[name]
    if not (isinstance(kind, type) and kind.__module__.startswith("simcore.")):
        raise TypeError(f"{module}.{name} is no class of Railcast")
    if issubclass(kind, BaseModel):
        return lambda node: kind.model_construct(node[0], **node[1])
    if issubclass(kind, Enum):
        return kind
    if issubclass(kind, tuple):
        return lambda values: tuple.__new__(kind, values)
    names = field_names(kind)

    def make(values: list[object]) -> object:
        instance: object = object.__new__(kind)
        for name, value in zip(names, values, strict=True):
            object.__setattr__(instance, name, value)
        return instance

    return make


def _layout(dtype: np.dtype[Any]) -> object:
    layout = [(name, dtype[name].str) for name in dtype.names] if dtype.names else dtype.str
    if _dtype(layout) != dtype:
        raise TypeError(f"a stage cannot hold an array of {dtype}")
    return layout


def _dtype(layout: Any) -> np.dtype[Any]:
    """Records are laid out as `model/records.py` does it."""
    if isinstance(layout, str):
        dtype = np.dtype(layout)
    else:
        dtype = np.dtype((np.record, np.dtype([*map(tuple, layout)], align=True)))
    if dtype.hasobject:
        raise TypeError("an array may hold only numbers")
    return dtype
