"""Asks the processor for a row before it is needed. It changes no result."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from simcore.model.records import Records


def fetch(table: Records[Any], row: int) -> None:
    """The row need not exist. Uncompiled, this does nothing."""


@type_callable(fetch)
def _type_of_fetch(context: Any) -> Any:
    return lambda table, row: types.none


@lower_builtin(fetch, types.Array, types.Integer)
def _prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    prefetch = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
    reading, into_all_caches, of_data = map(cgutils.int32_t, (0, 3, 1))
    builder.call(prefetch, [address, reading, into_all_caches, of_data])
    return context.get_dummy_value()
