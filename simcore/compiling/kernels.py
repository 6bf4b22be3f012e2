"""How the engine's functions are compiled. NUMBA_DISABLE_JIT=1 runs them as plain Python."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar, cast

import fasteners
import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher

from simcore.cache.compiled import checked_code
from simcore.cache.folder import engine_folder
from simcore.compiling.progress import announce

F = TypeVar("F", bound=Callable[..., object])

# Kernels allocate nothing, so they can do without reference counts, which cost more than the work.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_LOADING = 3.0  # s; another process that takes longer is compiling


def kernel(function: F) -> F:
    """A function that only other compiled functions may call. It is inlined into them."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(F, numba.njit(function, **_OPTIONS, **options))


def also_in_kernels(function: F) -> F:
    """A plain Python function that compiled functions may call as well."""
    return cast(F, numba.extending.register_jitable(_nrt=False)(function))


def subroutine(function: F) -> F:
    """A kernel that is large and seldom called, and so is not inlined."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(function, **_OPTIONS, **options))


def outer(function: F) -> F:
    """A kernel that calls much code. Numba merges it into its caller before compiling.

    Otherwise Numba would compile all that it calls again for each caller above it.
    """
    return cast(F, numba.njit(function, inline="always", **_OPTIONS))


def entry_point(function: F) -> F:
    """A compiled function that Python calls. It is compiled once, and then loaded from disk."""
    if numba.config.DISABLE_JIT:
        return function
    folder, usual_folder = engine_folder(function.__module__), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        dispatcher = numba.njit(function, cache=folder is not None, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = usual_folder
    load_or_compile = dispatcher.compile

    def in_turn(signature: object) -> object:
        with global_compiler_lock, _turn(folder, function.__name__), _Counter(dispatcher):
            return load_or_compile(signature)

    dispatcher.compile = in_turn
    return cast(F, dispatcher)


@contextmanager
def _turn(folder: Path | None, name: str) -> Iterator[None]:
    """Of processes that start together, one compiles and the others then load its work."""
    if not (folder and folder.is_dir()):
        yield
        return
    lock = fasteners.InterProcessLock(folder / f"{name}.lock")
    if not lock.acquire(timeout=_LOADING):
        announce(0.0)
        lock.acquire()
        announce(None)
    try:
        with checked_code(folder, name):
            yield
    finally:
        lock.release()


class _Counter(event.Listener):
    """Announces how many of an entry point's kernels are compiled."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher, self._done = dispatcher, set[Dispatcher]()
        self._kernels: set[Dispatcher] = set()

    def __enter__(self) -> None:
        event.register("numba:compile", self)

    def __exit__(self, *_: object) -> None:
        event.unregister("numba:compile", self)
        if self._kernels:
            announce(None)

    def on_start(self, _: event.Event) -> None:
        if not self._kernels:
            self._gather(self._dispatcher)
            announce(0.0)

    def on_end(self, ended: event.Event) -> None:
        self._done.add(ended.data["dispatcher"])
        announce(len(self._done & self._kernels) / len(self._kernels))

    def _gather(self, dispatcher: Dispatcher) -> None:
        self._kernels.add(dispatcher)
        function = dispatcher.py_func
        for called in map(function.__globals__.get, function.__code__.co_names):
            if isinstance(called, Dispatcher) and not (called in self._kernels or called.overloads):
                self._gather(called)
