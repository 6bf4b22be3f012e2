"""What is estimated of every run."""

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.inputs.settings import KpiSettings
from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.estimates import Estimates, kpi_frame
from simcore.kpis.losses import LineLoss, LineLosses
from simcore.kpis.operation import Operation
from simcore.kpis.profiles import AlongLines
from simcore.kpis.schedule import PlannedTrip, Schedule
from simcore.kpis.scope import Scope


class Tally:
    """Keeps running totals and the first replication, so memory does not grow with the count."""

    first: Operation

    def __init__(self, scope: Scope) -> None:
        self.scope, self.count = scope, 0
        self._calculator, self._losses = KpiCalculator(scope), LineLosses(scope)
        self.rows = self._calculator.rows
        self._along_lines = AlongLines(scope)
        self._kpis, self._gains, self.profile = Estimates(), Estimates(), Estimates()

    def measure(self, operation: Operation) -> tuple[Floats, Floats, Floats]:
        """The KPIs come first. This is the slow part, and threads may share it."""
        return self._calculator(operation), self._losses(operation), self._along_lines(operation)

    def add(self, operation: Operation, measured: tuple[Floats, Floats, Floats]) -> None:
        if not self.count:
            self.first = operation
        self.count += 1
        for total, values in zip((self._kpis, self._gains, self.profile), measured, strict=True):
            total.add(values)

    def kpis(self) -> pl.DataFrame:
        return kpi_frame(self.rows, self._kpis)

    def losses(self) -> list[LineLoss]:
        return self._losses.ranked(self._gains)


def load_kpi_kernels() -> None:
    """Compiles them, or loads them from the cache, by measuring a day of one trip."""
    times = np.array([0.0, 60.0])
    schedule = Schedule.of_trips([PlannedTrip("", "", 1.0, "AB", times, times, times)])
    Tally(Scope.whole(schedule, KpiSettings())).measure(Operation.as_planned(schedule))
