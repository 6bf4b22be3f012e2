"""Which functions are kernels, and which of them an entry point reaches."""

from collections.abc import Iterator
from enum import Enum, auto
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

T = TypeVar("T")


class Inlining(Enum):
    NEVER = auto()
    MACHINE_CODE = auto()
    SOURCE = auto()


marked: dict[Any, Inlining] = {}


def mark(function: T, inlining: Inlining) -> T:
    marked[function] = inlining
    return function


def is_kernel(value: object) -> bool:
    return isinstance(value, FunctionType) and value in marked


def globals_of(function: FunctionType) -> dict[str, Any]:
    """Those that it names."""
    known = function.__globals__
    names = (name for code in _nested(function.__code__) for name in code.co_names)
    return {name: known[name] for name in names if name in known}


def reached_from(function: FunctionType) -> list[FunctionType]:
    """The function, and the kernels that it calls at any depth."""
    reached = [function]
    for caller in reached:
        called = filter(is_kernel, globals_of(caller).values())
        reached += [each for each in called if each not in reached]
    return reached


def fingerprint(function: FunctionType) -> str:
    """Its instructions and the constants that they use. It is the same in every process."""
    named = globals_of(function).items()
    constants = {n: v for n, v in named if not (callable(v) or isinstance(v, ModuleType))}
    instructions = [
        (code.co_code, code.co_names, [c for c in code.co_consts if not isinstance(c, CodeType)])
        for code in _nested(function.__code__)
    ]
    return repr(
        [function.__module__, function.__name__, function.__defaults__, constants, instructions]
    )


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
