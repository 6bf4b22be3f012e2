"""An entry point's arguments, as the row of 64-bit words that its machine code reads.

A number is one word, an array is the address of its Python object, and a tuple is its items.
"""

import struct
from typing import Any, NamedTuple, TypeAlias

import numpy as np


class ArrayKind(NamedTuple):
    dtype: np.dtype[Any]
    dimensions: int
    is_contiguous: bool


class TupleKind(NamedTuple):
    named_as: type
    items: tuple["Kind", ...]


# What code is compiled for.
Kind: TypeAlias = type[bool] | type[int] | type[float] | ArrayKind | TupleKind


def as_words(values: tuple[Any, ...], words: list[int]) -> tuple[Any, ...]:
    """Appends the words, and returns what equals their `TupleKind` but is quicker to make."""
    items: list[object] = []
    for value in values:
        if isinstance(value, np.ndarray):
            words.append(id(value))
            items.append((value.dtype, value.ndim, value.flags.c_contiguous))
        elif isinstance(value, tuple):
            items.append(as_words(value, words))
        elif isinstance(value, float | np.floating):
            words += struct.unpack("q", struct.pack("d", value))
            items.append(float)
        elif isinstance(value, int | np.integer | np.bool_):
            words.append(int(value))
            items.append(bool if isinstance(value, bool | np.bool_) else int)
        else:
            raise TypeError(f"compiled code cannot take a {type(value).__name__}")
    return type(values), tuple(items)


def as_kind(plain: Any) -> Kind:
    """Of what `as_words` returned."""
    if isinstance(plain, type):
        return plain
    if isinstance(plain[0], np.dtype):
        return ArrayKind(*plain)
    return TupleKind(plain[0], tuple(map(as_kind, plain[1])))


def described(kind: Kind) -> str:
    """All that compiled code relies on, as text that is the same in every process."""
    if isinstance(kind, ArrayKind):
        return f"{_fields(kind.dtype)}{kind.dtype.str}{kind[1:]}"
    if isinstance(kind, TupleKind):
        return f"{getattr(kind.named_as, '_fields', '')}{[*map(described, kind.items)]}"
    return kind.__name__


def _fields(dtype: np.dtype[Any]) -> list[tuple[str, str, int]]:
    return [(name, field[0].str, field[1]) for name, field in (dtype.fields or {}).items()]
