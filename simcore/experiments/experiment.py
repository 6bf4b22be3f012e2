"""A run: replications by count or to a precision, and the estimates over them."""

from collections.abc import Generator
from contextlib import closing

import polars as pl

from simcore.arrays import Floats
from simcore.engine.simulation import load_engine
from simcore.experiments.options import RunOptions
from simcore.experiments.precision import StoppingRule
from simcore.experiments.replications import Replication, in_order, replicate
from simcore.kpis.calculator import KPIS, KpiCalculator
from simcore.kpis.directions import Directions
from simcore.kpis.estimates import Estimates, kpi_frame
from simcore.kpis.schedule import Schedule
from simcore.model.scenario import Scenario


class Experiment:
    """Keeps running totals and the first replication, so memory does not grow with the count."""

    first: Replication

    def __init__(self, scenario: Scenario, options: RunOptions) -> None:
        self.scenario, self.options = scenario, options
        self.schedule = Schedule.of(scenario)
        self.directions = Directions(self.schedule)
        self.delay_profile = Estimates((3, self.directions.call_count))
        self.replications = self.events = self.completed = 0
        self.simulate_seconds = 0.0
        self._calculator = KpiCalculator(self.schedule, scenario.inputs.settings.kpi)
        self._kpis = Estimates((len(self._calculator.rows), len(KPIS)))
        self._rule = StoppingRule(options.precision) if options.precision else None
        self._busy_until = 0.0

    def run(self) -> Generator[Replication, None, None]:
        """Yields each replication once it is counted. They count in order, whoever ran them."""
        load_engine(self.scenario.model)
        numbers = range(1, self.options.most_replications + 1)
        with closing(in_order(self._measure, numbers, self.options.workers)) as results:
            for replication, kpis, profile in results:
                self._count(replication, kpis, profile)
                yield replication
                if self.precision_reached:
                    return

    @property
    def precision_reached(self) -> bool | None:
        return self._rule.is_met if self._rule else None

    def kpis(self) -> pl.DataFrame:
        return kpi_frame(self._calculator.rows, self._kpis)

    def _measure(self, number: int) -> tuple[Replication, Floats, Floats]:
        replication = replicate(self.scenario, self.options, number)
        times = replication.arrivals, replication.departures
        delays = self.schedule.delays(*times)
        delays[~self.schedule.is_counted(self.scenario.inputs.settings.kpi.warm_up)] = float("nan")
        return replication, self._calculator.compute(*times), self.directions.delay_profile(delays)

    def _count(self, replication: Replication, kpis: Floats, profile: Floats) -> None:
        if not self.replications:
            self.first = replication
        self.replications += 1
        self.events += replication.events
        self.completed += self.schedule.completed(replication.arrivals).sum().item()
        self._kpis.add(kpis)
        self.delay_profile.add(profile)
        if self._rule:
            self._rule.add(kpis[0])
        # Wall time in which any replication was being simulated.
        busy_from = max(replication.started, self._busy_until)
        self._busy_until = max(replication.ended, self._busy_until)
        self.simulate_seconds += self._busy_until - busy_from
