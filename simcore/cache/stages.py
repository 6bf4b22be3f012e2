"""Builds a stage only if no stage with the same arguments and the same code is at hand.

A stage is a function that depends on nothing but its arguments. Those are plain data, but for the
`Findings` that it reports to, and perhaps this cache. Its findings are kept with its result.
"""

import sys
from collections import defaultdict
from collections.abc import Callable
from importlib.metadata import PackageNotFoundError, version
from threading import Lock
from typing import Any, ParamSpec, TypeAlias, TypeVar, cast

from simcore.cache.digests import digest, name_after, source_digest
from simcore.cache.entries import read_entry, write_entry
from simcore.findings import Finding, Findings

P = ParamSpec("P")
T = TypeVar("T")
_Entry: TypeAlias = tuple[Any, list[Finding]]

_PACKAGES = (
    *("cache", "inputs", "edits", "track", "routes", "road_network", "operations", "typical"),
    *("design", "model", "passengers", "scenario"),
)
_LIBRARIES = (
    *("charset-normalizer", "ezdxf", "fastexcel", "numpy", "osmium", "polars", "pydantic"),
    *("pyogrio", "pyproj", "scipy", "shapely"),
)
BUILDING_SOURCES = ("*.py", *(f"{package}/**/*.py" for package in _PACKAGES))
_DERIVING_SOURCES = ("atlas/*.py", "kpis/*.py")  # see scenario/deriving.py


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:  # it is installed under another name, or frozen into a program
        return ""


# Taken at import, since an upgrade may replace the files under a process that keeps running.
_SOURCES = source_digest(*BUILDING_SOURCES, *_DERIVING_SOURCES)
_CODE = digest([_SOURCES, sys.version, *map(_version, _LIBRARIES)])

_IN_MEMORY = 3  # results of each stage: the base's, and those of the last variants
_MOST_FINDINGS = 50_000  # of a stage that is kept


class StageCache:
    """A scenario and its variants share one. All processes share the files behind it."""

    def __init__(self) -> None:
        self._recent: dict[str, dict[str, _Entry]] = defaultdict(dict)
        self._lock = Lock()

    def __reduce__(self) -> tuple[object, ...]:
        """A scenario that is copied, or sent to another process, starts with an empty one."""
        return StageCache, ()

    def in_memory(self, stage: Callable[P, T]) -> Callable[P, T]:
        """For a stage that is built about as fast as it could be loaded."""
        return lambda *args, **kwargs: cast(T, self._result(stage, args, kwargs, on_disk=False))

    def on_disk(self, stage: Callable[P, T]) -> Callable[P, T]:
        """It is kept in memory too."""
        return lambda *args, **kwargs: cast(T, self._result(stage, args, kwargs, on_disk=True))

    def _result(
        self, stage: Callable[..., Any], args: tuple[Any, ...], kwargs: Any, *, on_disk: bool
    ) -> Any:
        findings = next((each for each in args if isinstance(each, Findings)), Findings())
        if findings.has_errors_anywhere:  # stages then leave out what rests on the faulty parts
            return stage(*args, **kwargs)
        name = f"{stage.__module__}.{stage.__qualname__}"
        data = [each for each in args if each is not findings and each is not self]
        try:
            key = digest([_CODE, name, findings.file, data, kwargs])
        except TypeError:  # a program has set a setting to some object, which the stage reports
            return stage(*args, **kwargs)
        entry = self._recent[name].get(key) or (read_entry(key) if on_disk else None)
        if entry:
            findings.extend(entry[1])
        else:
            heard: list[Finding] = []
            view = findings.noting_in(heard, _MOST_FINDINGS)
            entry = stage(*(view if each is findings else each for each in args), **kwargs), heard
            if findings.has_errors_anywhere or len(heard) == _MOST_FINDINGS:
                return entry[0]
            if on_disk:
                write_entry(key, entry)
        name_after(entry[0], key)
        self._keep(self._recent[name], key, entry)
        return entry[0]

    def _keep(self, recent: dict[str, _Entry], key: str, entry: _Entry) -> None:
        with self._lock:
            recent.pop(key, None)
            recent[key] = entry
            if len(recent) > _IN_MEMORY:
                del recent[next(iter(recent))]
