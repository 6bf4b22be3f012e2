"""The hours that a time filter selects."""

import math
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.clock import DAY


@dataclass(frozen=True)
class Period:
    """From `start` until before `end`. One that `is_daily` comes round again every 24 hours."""

    start: float = -math.inf
    end: float = math.inf
    is_daily: bool = False

    @staticmethod
    def between(start: float | None, end: float | None) -> "Period":
        """Times up to 24:00 recur daily. Later ones are times of the service day, like 25:30."""
        if end is None:
            return Period(start) if start else Period()
        start = start or 0.0
        length = end - start if end > start else (end - start) % DAY
        if max(start, end) > DAY and length:
            return Period(start, start + length)
        return Period(start, start + length, is_daily=True) if 0 < length < DAY else Period()

    def holds(self, times: Floats) -> Bools:
        if self.is_daily:
            return (times - self.start) % DAY < self.end - self.start
        return (times >= self.start) & (times < self.end)

    def spells(self, times: Floats) -> Ints:
        """Numbers the unbroken stretches of selected hours, and gives each time its stretch.

        22:00 to 06:00 selects two spells of a service day: its early morning and its night.
        """
        if not self.is_daily:
            return np.zeros(len(times), dtype=np.int64)
        return ((times - self.start % DAY) // DAY).astype(np.int64)
