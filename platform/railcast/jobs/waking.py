"""Keeps a worker's threads supplied with messages."""

import os
from contextlib import suppress
from typing import Any

from celery import bootsteps, signals


class Waking(bootsteps.StartStopStep):
    """Wakes Celery's event loop whenever a thread takes a message.

    Only that loop can fetch the next one, and it would sleep for up to a second first.
    """

    def __init__(self, parent: Any, **options: Any) -> None:
        super().__init__(parent, **options)
        self._heard, self._rung = os.pipe()
        os.set_blocking(self._rung, False)
        signals.task_prerun.connect(self._ring, weak=False)

    def start(self, parent: Any) -> None:
        """Celery calls this again after each loss of Redis, which resets the loop."""
        parent.hub.add_reader(self._heard, os.read, self._heard, 4096)

    def _ring(self, **_: object) -> None:
        with suppress(BlockingIOError):  # a full pipe wakes it too
            os.write(self._rung, b".")
