"""The peaks and the quiet hours, as the timetable tells them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from simcore.clock import HOUR
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.timetable.trips import Trip

_MIDDAY = slice(10, 14)
_NIGHT = (21, 22, 23, 0, 1, 2, 3, 4, 5)
# Shares of the service at midday. Where it is nearly flat, its few extra trips still mark the peak.
_CLEAR_PEAK, _FAINT_PEAK, _QUIET = 1.1, 1.03, 0.7


class Demand(Enum):
    QUIET, USUAL, PEAK = range(3)


@dataclass(frozen=True)
class Rhythm:
    """`demands` has one for each of the `parts`."""

    parts: DayParts
    demands: list[Demand]

    @staticmethod
    def of(trips: Sequence[Trip]) -> "Rhythm":
        hours = np.concatenate([trip.departures for trip in trips]) // HOUR % 24
        calls = np.bincount(hours.astype(np.int64), minlength=24)
        by_hour = [Demand.QUIET if hour in _NIGHT else Demand.USUAL for hour in range(24)]
        if calls[_MIDDAY].all():
            shares = calls / np.median(calls[_MIDDAY])
            peak = np.clip((1 + shares.max()) / 2, _FAINT_PEAK, _CLEAR_PEAK)
            for hour, share in enumerate(shares):
                if not _QUIET < share < peak:
                    by_hour[hour] = Demand.PEAK if share >= peak else Demand.QUIET
        parts = DayParts(hour * HOUR for hour in range(24) if by_hour[hour] != by_hour[hour - 1])
        return Rhythm(parts, [by_hour[int(start // HOUR)] for start in parts.starts])

    @property
    def midday(self) -> int:
        return self.part_at(12 * HOUR)

    def part_at(self, time: float) -> int:
        return int(self.parts.of(np.array(time)))

    def times_of(self, demand: Demand) -> list[str]:
        pairs = zip(self.parts.names, self.demands, strict=True)
        return [name for name, each in pairs if each == demand]
