"""What the processor can do, and Python has no word for. `extensions.py` compiles these."""

from typing import Any, TypeVar

T = TypeVar("T")


def by_reference(value: T) -> T:
    """A pointer to the tuple, with the same fields. It is valid until the caller returns.

    Numba passes a tuple of arrays as hundreds of single arguments. For the model and the state,
    that makes each call slow, and compiling several times slower.
    """
    return value


def lowest_bit(bits: Any) -> int:
    """The place of the lowest bit that is set."""
    return (int(bits) & -int(bits)).bit_length() - 1


def fetch(table: Any, row: int) -> None:
    """Asks the processor for a row before it is needed. The row need not exist."""
