"""The time that a search has, and its being stopped."""

import math
import time
from collections.abc import Callable

_TRIALS_LEFT = 4  # that another draft takes the time of, at least


class Budget:
    def __init__(self, minutes: float, should_stop: Callable[[], bool]) -> None:
        self._started, self._seconds = time.monotonic(), 60 * minutes
        self._paused_at: float | None = None
        self._should_stop, self._deadline, self._trial = should_stop, math.inf, 0.0

    @property
    def spent(self) -> float:
        """In seconds."""
        return (self._paused_at or time.monotonic()) - self._started

    def note_compiling(self, share: float | None) -> None:
        """The clock stands still meanwhile, or a first search would have no time left."""
        if share is not None:
            self._paused_at = self._paused_at or time.monotonic()
        elif self._paused_at:
            self._started, self._paused_at = time.monotonic() - self.spent, None

    def plan(self, trial_seconds: float, check_seconds: float) -> None:
        """Keeps time back for the check, though never more than half."""
        self._trial = trial_seconds
        self._deadline = self._seconds - min(check_seconds, self._seconds / 2)

    @property
    def share_used(self) -> float:
        return self.spent / self._seconds

    @property
    def is_stopped(self) -> bool:
        return self._should_stop()

    @property
    def allows_a_draft(self) -> bool:
        return not self._should_stop() and self._left > _TRIALS_LEFT * self._trial

    def part(self, share: float, every_second: Callable[[], object]) -> Callable[[], float]:
        """Gives a share of the time that is left. The result says how much of that is used."""
        started = told = self.spent
        seconds = max(share * (self._left - self._trial), self._trial, 1e-3)

        def used() -> float:
            nonlocal told
            if (now := self.spent) > told + 1:
                told = now
                every_second()
            return math.inf if self._should_stop() else (now - started) / seconds

        return used

    @property
    def _left(self) -> float:
        return self._deadline - self.spent
