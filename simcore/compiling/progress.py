"""Tells whoever is interested how far the engine's compilation has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[float | None], None]  # gets the share of one entry point, and None at its end

_listeners: list[Listener] = []


@contextmanager
def watching_compilation(listener: Listener) -> Iterator[None]:
    """Reports to the listener inside the block. Loading from the cache reports nothing."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce(share: float | None) -> None:
    for listener in _listeners:
        listener(share)
