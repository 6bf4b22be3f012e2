"""A port's values, and how they travel as text."""

import math
from typing import Literal, NamedTuple, TypeAlias

Value: TypeAlias = bool | int | float | str
Kind: TypeAlias = Literal["boolean", "integer", "real", "text"]

_WIDENING: tuple[Kind, ...] = ("boolean", "integer", "real", "text")


class Port(NamedTuple):
    """`safe` is what an input falls back to. A sampled output has no moments of change."""

    kind: Kind
    role: Literal["input", "output", "parameter", "tunable"]
    safe: Value | None = None
    is_sampled: bool = False
    choices: tuple[str, ...] = ()


def as_text(value: Value) -> str:
    return str(int(value) if isinstance(value, bool) else value)


def from_text(text: str, port: Port) -> Value | None:
    """None if it is no value of that port."""
    if port.kind == "text":
        return text if not port.choices or text in port.choices else None
    if port.kind == "boolean":
        return {"0": False, "1": True}.get(text)
    try:
        number = int(text) if port.kind == "integer" else float(text)
    except ValueError:
        return None
    return None if isinstance(number, float) and math.isnan(number) else number


def fits(kind: Kind, into: Kind) -> bool:
    return _WIDENING.index(kind) <= _WIDENING.index(into)


def ticks(seconds: float) -> int:
    """Seconds as ticks of a federation's clock, which are milliseconds."""
    return round(seconds * 1000)


def seconds(count: int) -> float:
    return count / 1000
