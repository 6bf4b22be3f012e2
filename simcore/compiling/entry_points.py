"""Calls compiled code from Python.

Numba is imported only to compile. Its own cache would need it for loading too, which takes longer
than simulating a city's day.
"""

import hashlib
import inspect
import os
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import update_wrapper
from pathlib import Path
from threading import Lock
from typing import Any

from simcore.cache.compiled import read_code, write_code
from simcore.cache.folder import engine_folder
from simcore.compiling.arguments import Kind, as_kind, as_words, described
from simcore.compiling.marks import fingerprint, reached_from
from simcore.compiling.progress import announce

_LOADING = 3.0  # s; another process that takes longer is compiling
_one_at_a_time = Lock()  # LLVM is not safe for threads


class EntryPoint:
    """A function with machine code for each kind of arguments that it has been given."""

    def __init__(self, function: Any) -> None:
        update_wrapper(self, function)
        self._function = function
        self._returns_nothing = inspect.get_annotations(function).get("return", int) is None
        self.loaded: dict[object, Callable[[int], int]] = {}

    def __call__(self, *arguments: Any) -> int | None:
        """Other threads run meanwhile."""
        words: list[int] = []
        kind = as_words(arguments, words)
        row = array("q", words)
        result = (self.loaded.get(kind) or self._load(kind))(row.buffer_info()[0])
        return None if self._returns_nothing else result

    def _load(self, kind: object) -> Callable[[int], int]:
        from simcore.compiling.machine_code import loaded

        with _one_at_a_time:
            if kind not in self.loaded:
                self.loaded[kind] = loaded(self._code(as_kind(kind)))
        return self.loaded[kind]

    def _code(self, kind: Kind) -> bytes:
        folder = engine_folder()
        if not folder:
            return self._compile(kind)
        file = folder / f"{self._function.__name__}-{self._digest(kind)}.code"
        if code := read_code(file):
            return code
        with _turn(file.with_suffix(".lock")):
            if not (code := read_code(file)):
                write_code(file, code := self._compile(kind))
        return code

    def _compile(self, kind: Kind) -> bytes:
        announce(0.0)
        try:
            from simcore.compiling.compiler import compiled

            return compiled(self._function, kind)
        finally:
            announce(None)

    def _digest(self, kind: Kind) -> str:
        """Of all that the code depends on: the processor, the arguments and the kernels."""
        from simcore.compiling.machine_code import processor

        parts = [processor(), os.environ.get("NUMBA_BOUNDSCHECK", ""), described(kind)]
        parts += map(fingerprint, reached_from(self._function))
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


@contextmanager
def _turn(file: Path) -> Iterator[None]:
    """Of processes that start together, one compiles and the others then load its work."""
    import fasteners

    lock = fasteners.InterProcessLock(file)
    if not lock.acquire(timeout=_LOADING):
        announce(0.0)
        lock.acquire()
        announce(None)
    try:
        yield
    finally:
        lock.release()
