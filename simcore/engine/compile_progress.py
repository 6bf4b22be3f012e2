"""Tells whoever is interested how far the engine's compilation has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[float | None], None]  # gets the share of one entry point, and None at its end

_listeners: list[Listener] = []


@contextmanager
def watching_compilation(listener: Listener) -> Iterator[None]:
    """It hears nothing while all is loaded from the cache."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce(share: float | None) -> None:
    for listener in _listeners:
        listener(share)
