"""Delay and punctuality along a line, and through the day."""

from dataclasses import replace

import numpy as np
import polars as pl

from simcore.arrays import Floats, Ints
from simcore.engine.punctuality import is_on_time
from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.estimates import Estimates, kpi_frame
from simcore.kpis.grouped import Groups
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

PUNCTUALITY, DELAY = range(2)  # the rows of a result

_SPREAD = (0.15, 0.85)
_ENOUGH_FOR_SPREAD = 500_000  # delays


class _ByCell:
    """Each counted visit falls into one cell, or into none if its cell is negative."""

    def __init__(self, scope: Scope, cell_of_visit: Ints, count: int) -> None:
        self._visits = np.flatnonzero(scope.counted & (cell_of_visit >= 0))
        self._cells = Groups(cell_of_visit[self._visits], count)
        self._window, self._events = scope.window, scope.events

    def _delays(self, operation: Operation) -> Floats:
        return self._events.delays(operation)[self._visits]

    def _means(self, delays: Floats) -> Floats:
        shares = np.where(np.isnan(delays), np.nan, is_on_time(delays, self._window))
        return np.vstack([self._cells.mean(shares), self._cells.mean(delays)])


class AlongLines(_ByCell):
    """A column for each call of the directions."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope, scope.directions.call_of_visit, scope.directions.call_count)

    def __call__(self, operation: Operation) -> Floats:
        return self._means(self._delays(operation))


class Spread(_ByCell):
    """The 15th and 85th percentiles of the delay at each call.

    Replications are pooled, since each alone may have too few trips to have any spread. Only the
    first are kept, so memory does not grow with their count.
    """

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope, scope.directions.call_of_visit, scope.directions.call_count)
        self._kept: list[Floats] = []

    def noted(self, operation: Operation) -> Operation:
        if len(self._kept) * len(self._visits) < _ENOUGH_FOR_SPREAD:
            self._kept.append(self._delays(operation))
        return operation

    def bounds(self) -> Floats:
        cells = Groups(np.tile(self._cells.of_item, len(self._kept)), self._cells.count)
        return cells.quantiles(np.ravel(self._kept), _SPREAD)


class ByHour(_ByCell):
    """Punctuality and delay, for each place and each of `hours` of scheduled departure."""

    def __init__(self, scope: Scope, place_of_visit: Ints, places: int) -> None:
        hours = (scope.schedule.departures // 3600).astype(np.int64)
        used = hours[scope.counted & (place_of_visit >= 0)]
        self.hours = range(used.min(), used.max() + 1) if len(used) else range(0)
        cells = place_of_visit * len(self.hours) + hours - self.hours.start
        super().__init__(scope, np.where(place_of_visit < 0, -1, cells), places * len(self.hours))
        self._shape = (2, places, len(self.hours))

    def __call__(self, operation: Operation) -> Floats:
        return self._means(self._delays(operation)).reshape(self._shape)


class AtCalls:
    """Every KPI at each call of the directions, also where two calls are at the same stop."""

    def __init__(self, scope: Scope) -> None:
        calls, numbers = np.unique(scope.directions.call_of_visit, return_inverse=True)
        schedule = replace(scope.schedule, stops=numbers, stop_names=[str(call) for call in calls])
        scope = replace(scope, schedule=schedule, in_headways=schedule.in_headways)
        self._calculator = KpiCalculator(scope)

    def __call__(self, operation: Operation) -> Floats:
        return self._calculator(operation)

    def frame(self, estimates: Estimates) -> pl.DataFrame:
        """As in kpis.csv, with a call's number for its stop."""
        return kpi_frame(self._calculator.rows, estimates)
