"""How headways, halting times and running times are distributed."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from simcore.arrays import Floats
from simcore.kpis.grouped import Groups, ratio
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

Durations: TypeAlias = Callable[[Scope, Operation], Floats]

_MOST_BINS = 30
_WIDTHS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600)  # s
_TAILS = (0.005, 0.99)


def headways(scope: Scope, operation: Operation) -> Floats:
    """Between the departures of one line at one stop."""
    schedule, chosen = scope.schedule, scope.counted & scope.in_headways
    spells = scope.period.spells(schedule.departures[chosen])
    spells -= spells.min(initial=0)
    codes = scope.by_way(schedule.pairs)[chosen] * (spells.max(initial=0) + 1) + spells
    departures = operation.judged_departures[chosen]
    if operation.is_record:  # no headway reaches over a visit that was not recorded
        in_turn = np.lexsort((schedule.departures[chosen], codes))
        codes[in_turn] += np.cumsum(np.isnan(departures[in_turn]))
    distinct, numbers = np.unique(codes, return_inverse=True)
    groups, times = Groups(numbers, len(distinct)).sorted(departures)
    return np.diff(times)[np.flatnonzero(np.diff(groups.of_item) == 0)]


def halting_times(scope: Scope, operation: Operation) -> Floats:
    return (operation.departures - operation.arrivals)[scope.counted]


def running_times(scope: Scope, operation: Operation) -> Floats:
    """From the stop before."""
    return scope.schedule.since_stop_before(operation.arrivals, operation.departures)[scope.counted]


def trip_times(scope: Scope, operation: Operation) -> Floats:
    first, last = scope.schedule.first_visits, scope.schedule.last_visits
    return (operation.arrivals[last] - operation.departures[first])[scope.counted[first]]


def bin_width(low: float, high: float) -> int:
    """A round number of seconds, for bins between these two."""
    return next(
        (width for width in _WIDTHS if high - low <= width * _MOST_BINS),
        3600 * math.ceil((high - low) / 3600 / _MOST_BINS),
    )


class Histogram:
    """The share of durations in each bin. The outer bins take in the tails.

    Bins are centred on round values, so that a planned 10 minutes does not straddle two.
    """

    def __init__(self, scope: Scope, durations: Durations, *samples: Operation) -> None:
        self._scope, self._durations = scope, durations
        planned = Operation.as_planned(scope.schedule)
        tails = [np.quantile(v, _TAILS) for v in map(self._known, (*samples, planned)) if v.any()]
        low, high = (np.min(tails), np.max(tails)) if tails else (0.0, 0.0)
        self.width = bin_width(low, high)
        self._first = max(round(low / self.width) - 1, 0)
        self.centres = self.width * np.arange(self._first, round(high / self.width) + 2.0)
        # Many timetables give no halting times.
        self.planned = self(planned) if self._known(planned).any() else None

    def __call__(self, operation: Operation) -> Floats:
        bins = np.floor(self._known(operation) / self.width + 0.5).astype(np.int64) - self._first
        counts = np.bincount(bins.clip(0, len(self.centres) - 1), minlength=len(self.centres))
        return ratio(counts.astype(float), np.full(len(counts), float(len(bins))))

    def _known(self, operation: Operation) -> Floats:
        values = self._durations(self._scope, operation)
        return values[~np.isnan(values)]
