"""Stages as JSON and raw arrays. Unlike a pickle, this form runs no code when it is loaded.

Every JSON object has one key. It names a container, or it is the number of a class and holds the
values of its fields. An object or an array that appears twice is stored once, and stays one object.
"""

import datetime
import json
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import is_dataclass
from enum import Enum
from functools import partial
from itertools import chain
from typing import Any, cast

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import BaseModel
from pydantic_core import PydanticSerializationError, to_json

from simcore.cache.digests import as_points, field_names, field_values

ALIGNMENT = 64  # bytes of a cache line, which the engine's records should not straddle

_WORTH_A_VIEW = 4096  # bytes of an array; a smaller one is quicker to copy
_PLAIN = frozenset({str, int, float, bool, type(None)})
_CONTAINERS = {"tuple": tuple, "set": set, "frozenset": frozenset}


def pack(value: object) -> list[bytes | memoryview]:
    """The parts of one entry: the size of the JSON, the JSON, and then the arrays."""
    packer = _Packer()
    tree = _as_json(packer.all([value])[0])
    classes = [(kind.__module__, kind.__qualname__) for kind in packer.classes]
    text = f"{json.dumps([classes, [*map(_layout, packer.dtypes)]])}\n".encode() + tree
    text += b" " * (-len(text) % ALIGNMENT)
    return [len(text).to_bytes(ALIGNMENT, "little"), text, *packer.buffers]


def unpack(data: NDArray[np.uint8]) -> Any:
    """The arrays of the result are views of `data`."""
    end = ALIGNMENT + int.from_bytes(data[:ALIGNMENT].tobytes(), "little")
    header, tree = data[ALIGNMENT:end].tobytes().split(b"\n")
    classes, layouts = json.loads(header)
    dtypes, buffers, made = [*map(_dtype, layouts)], data[end:], list[object]()

    def array(node: list[Any]) -> NDArray[Any]:
        return np.ndarray(node[2:], dtypes[node[0]], buffers, node[1])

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
        "array": kept(array),
        "points": lambda node: [*map(tuple, array(node).tolist())],
        "dict": lambda items: dict(zip(items[::2], items[1::2], strict=True)),
        "scalar": lambda node: dtypes[node[0]].type(node[1]),
        "shape": shapely.from_wkb,
        "date": datetime.date.fromordinal,
    }

    def revive(pairs: list[tuple[str, Any]]) -> object:
        ((key, node),) = pairs
        return makers[key](node)

    return json.loads(tree, object_pairs_hook=revive)


def _as_json(tree: object) -> bytes:
    try:
        return to_json(tree, inf_nan_mode="constants")  # several times as fast as Python's own
    except PydanticSerializationError:  # a name from a damaged file may be no valid Unicode
        return json.dumps(tree).encode()


class _Packer:
    def __init__(self) -> None:
        self.classes: dict[type, str] = {}
        self.dtypes: dict[np.dtype[Any], int] = {}
        self.buffers: list[bytes | memoryview] = []
        self._size = 0
        self._made: dict[object, object] = {}  # the nodes for what `unpack` will have made by then
        self._ways: dict[type, Callable[[Any], object]] = {
            list: self._list,
            tuple: self._tuple,
            np.ndarray: lambda array: self._once(id(array), {"array": self._array(array)}),
            set: lambda items: {"set": self.all(items)},
            frozenset: lambda items: {"frozenset": self.all(items)},
            datetime.date: lambda date: {"date": date.toordinal()},
        }

    def all(self, values: Iterable[Any]) -> list[object]:
        made, ways = self._made.get, self._ways.get
        return [
            each
            if (kind := type(each)) in _PLAIN
            else made(id(each)) or (ways(kind) or self._new_way(kind))(each)
            for each in values
        ]

    def _once(self, identity: object, node: object) -> object:
        self._made[identity] = {"same": len(self._made)}
        return node

    def _list(self, items: list[Any]) -> object:
        if len(items) > 2 and (points := as_points(items)) is not None:
            return {"points": self._array(points)}
        return self.all(items)

    def _tuple(self, items: tuple[Any, ...]) -> object:
        if items and type(items[0]) is str and {*map(type, items)} == {str}:
            # Many trips have the same stops.
            return self._made.get(items) or self._once(items, {"names": items})
        return {"tuple": self.all(items)}

    def _array(self, array: NDArray[Any]) -> list[int]:
        dtype = array.dtype
        if padding := -self._size % (ALIGNMENT if dtype.names else dtype.alignment):
            self.buffers.append(bytes(padding))
        is_large = array.nbytes > _WORTH_A_VIEW
        self.buffers.append(array.ravel().view(np.uint8).data if is_large else array.tobytes())
        start, self._size = self._size + padding, self._size + padding + array.nbytes
        return [self.dtypes.setdefault(dtype, len(self.dtypes)), start, *array.shape]

    def _new_way(self, kind: type) -> Callable[[Any], object]:
        way: Callable[[Any], object]
        if issubclass(kind, dict):
            way = self._mapping
        elif issubclass(kind, np.generic):
            way = self._scalar
        elif issubclass(kind, shapely.Geometry):
            way = self._shape
        else:
            number = self.classes[kind] = str(len(self.classes))
            way = partial(self._instance, number, _reader_of_fields(kind))
        self._ways[kind] = way
        return way

    def _mapping(self, mapping: dict[Any, Any]) -> object:
        return {"dict": self.all(chain.from_iterable(mapping.items()))}

    def _scalar(self, value: np.generic) -> object:
        return {"scalar": [self.dtypes.setdefault(value.dtype, len(self.dtypes)), value.item()]}

    def _shape(self, shape: shapely.Geometry) -> object:
        return {"shape": shapely.to_wkb(shape, hex=True)}

    def _instance(self, number: str, fields: Callable[[Any], Iterable[Any]], value: Any) -> object:
        return self._once(id(value), {number: self.all(fields(value))})


def _reader_of_fields(kind: Any) -> Callable[[Any], Iterable[Any]]:
    if is_dataclass(kind):
        return field_values(cast(Hashable, kind))
    if issubclass(kind, BaseModel):
        return lambda model: [model.model_fields_set, vars(model)]
    if issubclass(kind, Enum):
        return lambda member: [member.value]
    if issubclass(kind, tuple):
        return iter
    raise TypeError(f"a stage cannot hold a {kind.__name__}")


def _maker(module: str, name: str) -> Callable[[Any], object]:
    """Only for Railcast's own classes of data. Nothing is imported, and no constructor is run."""
    kind: Any = vars(sys.modules[module])[name]
    if not (isinstance(kind, type) and kind.__module__.startswith("simcore.")):
        raise TypeError(f"{module}.{name} is no class of Railcast")
    if issubclass(kind, BaseModel):
        return lambda node: kind.model_construct(node[0], **node[1])
    if issubclass(kind, Enum):
        return lambda values: kind(*values)
    if issubclass(kind, tuple):
        return lambda values: tuple.__new__(kind, values)
    names = field_names(kind)

    def make(values: list[object]) -> object:
        instance: object = object.__new__(kind)
        for name, value in zip(names, values, strict=True):
            object.__setattr__(instance, name, value)
        return instance

    def make_at_once(values: list[object]) -> object:
        instance: object = object.__new__(kind)
        vars(instance).update(zip(names, values, strict=True))
        return instance

    return make if "__slots__" in vars(kind) else make_at_once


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
