"""Running estimates of a run's KPIs, delay profile and losses, over its replications."""

from functools import cached_property
from typing import TypeAlias

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.inputs.settings.keys import KpiSettings
from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.causes import Causes
from simcore.kpis.energy import EnergySplit, EnergyUse, energy_split
from simcore.kpis.estimates import Estimates, kpi_frame
from simcore.kpis.lights import LightLoss, LightLosses
from simcore.kpis.losses import LineLoss, LineLosses
from simcore.kpis.operation import Operation
from simcore.kpis.profiles import AlongLines, Spread
from simcore.kpis.ridership import Riders, Ridership
from simcore.kpis.schedule import PlannedTrip, Schedule
from simcore.kpis.scope import Scope

Measured: TypeAlias = tuple[Floats, ...]


class Tally:
    """Keeps running totals and the first replications, so memory does not grow with the count."""

    first: Operation

    def __init__(self, scope: Scope, logged: Causes | None = None) -> None:
        """`logged` are the causes that the days' hindrances refer to, if all have a log.

        Otherwise only the first day may have one, which gives the energy of its hindrances.
        """
        self.scope, self.count = scope, 0
        self._calculator, self._losses = KpiCalculator(scope), LineLosses(scope, logged)
        self._lights, self._at_lights = logged and LightLosses(scope, logged), Estimates()
        self.rows = self._calculator.rows
        self._along_lines, self.spread = AlongLines(scope), Spread(scope)
        self._kpis, self._gains, self.profile = Estimates(), Estimates(), Estimates()
        self._riders, self._kwh = Estimates(), Estimates()
        self._energy, self._logs_all = EnergyUse(scope, logged or Causes()), bool(logged)

    def measure(self, operation: Operation) -> Measured:
        """Measures one replication, KPIs first. It is the slow part, and is thread-safe."""
        measures = (
            self._calculator,
            self._losses,
            self._along_lines,
            self._count_riders,
            self._energy,
            self._lights,
        )
        return tuple(measure(operation) for measure in measures if measure)

    def add(self, operation: Operation, measured: Measured) -> None:
        if not self.count:
            self.first = operation
        self.count += 1
        self._losses.note_places(operation)
        self.spread.noted(operation)
        totals = self._kpis, self._gains, self.profile, self._riders, self._kwh, self._at_lights
        for total, values in zip(totals, measured, strict=False):
            total.add(values)

    def kpis(self) -> pl.DataFrame:
        return kpi_frame(self.rows, self._kpis)

    def losses(self, causes: Causes) -> list[LineLoss]:
        return self._losses.ranked(self._gains, causes)

    def lights(self) -> list[LightLoss]:
        return self._lights.ranked(self._at_lights) if self._lights else []

    def energy(self) -> EnergySplit | None:
        return energy_split(self._kwh, is_of_first=self.count > 1 and not self._logs_all)

    def riders(self) -> Riders | None:
        """None with no demand."""
        return None if self.first.loads is None else self._ridership.read(self._riders)

    def _count_riders(self, operation: Operation) -> Floats:
        return np.zeros(0) if operation.loads is None else self._ridership(operation)

    @cached_property
    def _ridership(self) -> Ridership:
        return Ridership(self.scope)


def load_kpi_kernels() -> None:
    """Compiles them, or loads them from the cache, by measuring a day of one trip."""
    times = np.array([0.0, 60.0])
    schedule = Schedule.of_trips([PlannedTrip("", "", 1.0, "AB", times, times, times)])
    Tally(Scope.whole(schedule, KpiSettings())).measure(Operation.as_planned(schedule))
