"""A simulation and observed days, measured alike."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from railcast.runs.reading import Results
from simcore.arrays import Bools
from simcore.charts.labels import LABELS
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KpiCalculator
from simcore.kpis.estimates import Estimate, Estimates, Measure, estimate, kpi_frame
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope
from simcore.observed.days import as_recorded, known_times
from simcore.results.headline import KpiLookup

_ROUNDING = 1e-9


def have_one_timetable(first: Results, second: Results) -> bool:
    """Whether two runs have the same timetable, even if they are of different versions."""
    one, other = first.plan.schedule, second.plan.schedule
    fields = ("trip_names", "line_names", "stop_names", "lines", "stops", "arrivals", "departures")
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in fields)


@dataclass(frozen=True)
class Gap:
    """One KPI on both sides."""

    kpi: str
    line: str
    observed: Estimate
    simulated: Estimate
    is_exact: bool = False  # the simulated figure, where nothing varies

    @property
    def difference(self) -> Estimate:
        """The sides are independent, so their intervals add as squares."""
        (seen, own), (modelled, other) = self.observed, self.simulated
        other = 0.0 if self.is_exact else other
        return modelled - seen, None if own is None or other is None else math.hypot(own, other)

    @property
    def verdict(self) -> str:
        mean, half_width = self.difference
        if half_width is None or abs(mean) <= half_width + _ROUNDING:
            return "no clear gap"
        return "too high" if mean > 0 else "too low"

    @property
    def shown(self) -> tuple[str, str]:
        return LABELS[self.kpi].change(self.difference)


@dataclass(frozen=True)
class Agreement:
    """Measures both sides alike: a replication counts only the visits recorded on one day."""

    observed: Results
    simulated: Results
    scope: Scope

    @cached_property
    def recorded(self) -> Bools:
        """For each day, a row for the arrivals and one for the departures."""
        days = self.observed.operations(self.scope)
        return np.array([known_times(day) for day in days])

    @property
    def coverage(self) -> float:
        """The share of the counted visits that were recorded."""
        is_recorded = self.recorded[:, :, self.scope.counted].any(axis=1)
        return float(is_recorded.mean()) if is_recorded.size else 0.0

    @property
    def lines(self) -> list[str]:
        return self._kpis[0].lines()

    def estimates(self, *measures: Measure) -> list[tuple[Estimates, Estimates]]:
        """For each measure, its observed and its simulated estimates."""
        sides = (self.observed.operations(self.scope), self._simulated_days())
        observed, simulated = (estimate(days, *measures) for days in sides)
        return list(zip(observed, simulated, strict=True))

    def gap(self, kpi: str, line: str = ALL) -> Gap | None:
        observed, simulated = (side.get(kpi, line) for side in self._kpis)
        is_exact = not self.simulated.varies
        return Gap(kpi, line, observed, simulated, is_exact) if observed and simulated else None

    def gaps(self, kpis: Iterable[str], line: str = ALL) -> list[Gap]:
        return [gap for kpi in kpis if (gap := self.gap(kpi, line))]

    @cached_property
    def _kpis(self) -> list[KpiLookup]:
        calculator = KpiCalculator(self.scope)
        [sides] = self.estimates(calculator)
        return [KpiLookup(kpi_frame(calculator.rows, side)) for side in sides]

    def _simulated_days(self) -> Iterator[Operation]:
        is_partial = not self.recorded.all()
        count = self.simulated.replications
        for number, day in enumerate(self.simulated.operations(self.scope)):
            # A single day has to stand for all of them.
            turn = number * len(self.recorded) // count
            is_recorded = self.recorded[turn] if count > 1 else self.recorded.any(axis=0)
            yield replace(as_recorded(day, np.asarray(is_recorded)), is_record=is_partial)
