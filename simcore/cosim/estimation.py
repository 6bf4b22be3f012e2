"""State estimation: stands in for a link's regular messages while they are late."""

from typing import Literal

from simcore.cosim.monitoring import Figures

_PATIENCE = 0.5  # of the time between two messages


class Estimator:
    def __init__(self, method: Literal["hold", "linear"]) -> None:
        self._is_linear = method == "linear"
        self._known: list[tuple[int, float]] = []  # the two latest, by the time of sending
        self._stands_for = 0  # the time of sending up to which there has been a value
        self.errors = Figures()

    def learn(self, sent: int, value: float) -> None:
        if not self._known or sent > self._known[-1][0]:
            self._known = [*self._known[-1:], (sent, value)]
            self._stands_for = max(self._stands_for, sent)

    def due(self, every: int, delay: int) -> int | None:
        """When the next message counts as late."""
        return self._stands_for + delay + round(every * (1 + _PATIENCE)) if self._known else None

    def estimate(self, every: int) -> tuple[int, float]:
        """The sending time and the likely value of the next message, which is late."""
        self._stands_for += every
        (before, earlier), (last, value) = self._known[0], self._known[-1]
        if self._is_linear and last > before:
            value += (value - earlier) / (last - before) * (self._stands_for - last)
        return self._stands_for, value
