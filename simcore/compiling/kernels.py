"""Marks the functions that are compiled. NUMBA_DISABLE_JIT=1 runs them as plain Python.

A mark changes nothing until an entry point that reaches the function is called.
"""

import os
from collections.abc import Callable
from typing import TypeVar, cast

from simcore.compiling.entry_points import EntryPoint
from simcore.compiling.marks import Inlining, mark

F = TypeVar("F", bound=Callable[..., object])


def kernel(function: F) -> F:
    """A function that compiled functions may call. It is inlined into them."""
    return mark(function, Inlining.MACHINE_CODE)


def subroutine(function: F) -> F:
    """A kernel that is large and seldom called, and so is not inlined."""
    return mark(function, Inlining.NEVER)


def outer(function: F) -> F:
    """A kernel that calls much code. Numba merges it into its caller before compiling.

    Otherwise Numba would compile all that it calls again for each caller above it.
    """
    return mark(function, Inlining.SOURCE)


def entry_point(function: F) -> F:
    """A compiled function that Python calls. It is compiled once, and then loaded from disk.

    It takes numbers, arrays and tuples of those, and returns an integer or nothing.
    """
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return function
    return cast(F, EntryPoint(kernel(function)))
