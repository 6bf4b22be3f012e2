"""Teaches Numba the functions of `instructions.py`, and to read an entry point's arguments."""

import itertools
import math
import operator
from collections.abc import Iterator
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)
from numba.np.arrayobj import populate_array

from simcore.compiling.arguments import ArrayKind, Kind, TupleKind
from simcore.compiling.instructions import by_reference, fetch, lowest_bit

_WORD = ir.IntType(64)
_CACHE_LINE, _MOST_FETCHED = 64, 256  # bytes
_NUMBERS = {bool: types.boolean, int: types.int64, float: types.float64}
# Words of NumPy's `PyArrayObject`, whose layout is part of its binary interface.
_DATA, _SHAPE, _STRIDES = (object.__basicsize__ // 8 + word for word in (0, 2, 3))


def reader_of(kind: Kind) -> Any:
    """A function from the address of the words to the arguments."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = (_word(builder, arguments[0], number) for number in itertools.count())
        return _read(context, builder, signature.return_type, words)

    return intrinsic(lambda _, address: (_type_of(kind)(address), generate))


@intrinsic
def as_integer(_: Any, result: Any) -> Any:
    """An entry point's result, which is 0 if it has none."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if result == types.none:
            return _WORD(0)
        return context.cast(builder, arguments[0], result, types.int64)

    is_allowed = result == types.none or isinstance(result, types.Integer)
    return (types.int64(result), generate) if is_allowed else None


def _type_of(kind: Kind) -> Any:
    if isinstance(kind, ArrayKind):
        layout = "C" if kind.is_contiguous else "A"
        array = (
            _Table if kind.dtype.names and (kind.dimensions, layout) == (1, "C") else types.Array
        )
        return array(numba.from_dtype(kind.dtype), kind.dimensions, layout)
    if isinstance(kind, TupleKind):
        return types.BaseTuple.from_types([*map(_type_of, kind.items)], kind.named_as)
    return _NUMBERS[kind]


def _word(builder: Any, address: Any, number: int) -> Any:
    return builder.load(builder.gep(builder.inttoptr(address, _WORD.as_pointer()), [_WORD(number)]))


def _read(context: Any, builder: Any, wanted: Any, words: Iterator[Any]) -> Any:
    if isinstance(wanted, types.BaseTuple):
        items = [_read(context, builder, item, words) for item in wanted]
        return context.make_tuple(builder, wanted, items)
    if isinstance(wanted, types.Array):
        return _read_array(context, builder, wanted, next(words))
    if wanted == types.float64:
        return builder.bitcast(next(words), ir.DoubleType())
    return context.cast(builder, next(words), types.int64, wanted)


def _read_array(context: Any, builder: Any, wanted: Any, address: Any) -> Any:
    array = context.make_array(wanted)(context, builder)
    shape, strides = (
        [_word(builder, _word(builder, address, field), axis) for axis in range(wanted.ndim)]
        for field in (_SHAPE, _STRIDES)
    )
    populate_array(
        array,
        data=builder.inttoptr(_word(builder, address, _DATA), array.data.type),
        shape=shape,
        strides=strides,
        itemsize=context.get_abi_sizeof(context.get_data_type(wanted.dtype)),
        meminfo=None,
    )
    return array._getvalue()


class _Table(types.Array):
    """Records, which cannot be counted from the end. Allowing for that slows every look-up."""


register_model(_Table)(models.ArrayModel)


@lower_builtin(operator.getitem, _Table, types.Integer)
def _row_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    if numba.config.BOUNDSCHECK:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(table.shape, 0))
    return builder.gep(table.data, [row], inbounds=True)


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        target = manager.lookup(reference.target).get_value_type()
        super().__init__(manager, reference, target.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    return builder.load(
        cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(name))
    )


@type_callable(by_reference)
def _type_of_reference(context: Any) -> Any:
    return lambda value: _Reference(value)


@lower_builtin(by_reference, types.BaseNamedTuple)
def _address_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


@type_callable(lowest_bit)
def _type_of_lowest_bit(context: Any) -> Any:
    return lambda bits: types.int64


@lower_builtin(lowest_bit, types.int64)
def _count_trailing_zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], cgutils.false_bit)


@type_callable(fetch)
def _type_of_fetch(context: Any) -> Any:
    return lambda table, row: types.none


@lower_builtin(fetch, types.Array, types.Integer)
def _prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    start = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    prefetch = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
    reading, into_all_caches, of_data = map(cgutils.int32_t, (0, 3, 1))
    size = min(context.get_abi_sizeof(data.type.pointee), _MOST_FETCHED)
    for offset in {*range(0, size, _CACHE_LINE), size - 1} if size > 8 else [0]:
        address = builder.gep(start, [_WORD(offset)])
        builder.call(prefetch, [address, reading, into_all_caches, of_data])
    return context.get_dummy_value()


@lower_builtin(math.sqrt, types.float64)
def _square_root(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """One instruction. Numba's own calls the C library for a negative number, to set `errno`."""
    return builder.call(builder.module.declare_intrinsic("llvm.sqrt", [ir.DoubleType()]), arguments)
