"""How the engine's functions are compiled. NUMBA_DISABLE_JIT=1 runs them as plain Python."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
import platformdirs

F = TypeVar("F", bound=Callable[..., object])

# Kernels allocate nothing, so they can do without reference counts, which cost more than the work.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def kernel(function: F) -> F:
    """A function that only other compiled functions may call. It is inlined into them."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(F, numba.njit(function, **_OPTIONS, **options))


def subroutine(function: F) -> F:
    """A kernel that is large and seldom called, and so is not inlined."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(function, **_OPTIONS, **options))


def outer(function: F) -> F:
    """A kernel with much code below it. It becomes part of its caller before it is compiled.

    Numba compiles all that a function calls once more with each function on the way up.
    """
    return cast(F, numba.njit(function, inline="always", **_OPTIONS))


def entry_point(function: F) -> F:
    """A compiled function that Python calls. It is compiled once, and then loaded from disk."""
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(function.__module__))
    try:
        return cast(F, numba.njit(function, cache=True, **_OPTIONS))
    except RuntimeError:  # no folder can be written to
        return cast(F, numba.njit(function, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR = usual_folder


def cache_folder(module: str) -> Path:
    """Numba notices changes only in an entry point's own file, so the name covers all sources."""
    sources = ["engine/*.py", "model/layout.py"]
    if module.startswith("simcore.road."):
        sources += ["road/*.py", "model/road_layout.py", "inputs/roads/content.py"]
    root = os.environ.get("RAILCAST_CACHE") or platformdirs.user_cache_dir("railcast")
    return Path(root) / f"engine-{source_digest(*sources)[:16]}"


def source_digest(*patterns: str) -> str:
    package = Path(__file__).parents[1]
    sources = [source for pattern in patterns for source in sorted(package.glob(pattern))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
