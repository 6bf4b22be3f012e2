"""Has Numba compile an entry point, with the kernels that it reaches."""

from types import FunctionType
from typing import Any

import numba
from numba.core import event

from simcore.compiling.arguments import Kind
from simcore.compiling.extensions import as_integer, reader_of
from simcore.compiling.machine_code import assembled
from simcore.compiling.marks import Inlining, globals_of, is_kernel, marked, reached_from
from simcore.compiling.progress import announce

_OPTIONS = {
    "_nrt": False,  # kernels allocate nothing, and counting references costs more than their work
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_dbg_optnone": True,  # or Numba would optimise each kernel again for every caller above it
}

_dispatchers: dict[FunctionType, Any] = {}


def compiled(function: FunctionType, kind: Kind) -> bytes:
    """Machine code that takes the address of the words for such arguments."""
    body, read = _dispatcher(function), reader_of(kind)

    def entry(address: int) -> Any:
        return as_integer(body(*read(address)))

    dispatcher, signature = numba.njit(entry, **_OPTIONS), (numba.int64,)
    with event.install_listener("numba:compile", _Counter(function)):
        dispatcher.compile(signature)
    called = (
        _dispatcher(each) for each in reached_from(function) if marked[each] is Inlining.NEVER
    )
    subroutines = {name for each in called for name in _symbols(each)}
    return assembled(dispatcher.inspect_llvm(signature), _symbols(dispatcher)[0], subroutines)


# CPython keeps frames in small chunks, and maps a new one whenever a call crosses the end of one.
# Numba's deep calls do that a million times. A frame just over half a megabyte gets a chunk of a
# whole one, which leaves room for all of them.
compiled.__code__ = compiled.__code__.replace(co_stacksize=2**16)


def _symbols(dispatcher: Any) -> list[str]:
    return [each.fndesc.llvm_func_name for each in dispatcher.overloads.values()]


def _dispatcher(function: FunctionType) -> Any:
    """Of a twin of the function, whose globals hold dispatchers in place of kernels."""
    if function not in _dispatchers:
        named = {"__name__": function.__module__, **globals_of(function)}
        twin = FunctionType(function.__code__, named, None, function.__defaults__)
        inline = "always" if marked[function] is Inlining.SOURCE else "never"
        _dispatchers[function] = numba.njit(twin, inline=inline, **_OPTIONS)
        named |= {name: _dispatcher(value) for name, value in named.items() if is_kernel(value)}
    return _dispatchers[function]


class _Counter(event.Listener):
    """Announces how many of an entry point's kernels are compiled."""

    def __init__(self, function: FunctionType) -> None:
        own = (each for each in reached_from(function) if marked[each] is not Inlining.SOURCE)
        self._left = {each for each in map(_dispatcher, own) if not each.overloads}
        self._count = len(self._left)

    def on_start(self, _: event.Event) -> None:
        pass

    def on_end(self, ended: event.Event) -> None:
        if ended.data["dispatcher"] in self._left:
            self._left.remove(ended.data["dispatcher"])
            announce(1 - len(self._left) / self._count)
