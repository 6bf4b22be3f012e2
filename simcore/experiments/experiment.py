"""A run: replications by count or to a precision, and the estimates over them."""

from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple

from simcore.arrays import Floats, Ints
from simcore.experiments.budgeting import as_planned, plan_dispatching
from simcore.experiments.knock_on import KnockOn
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import Replication, load_kernels, replicate
from simcore.experiments.stopping import StoppingRule, sample_size
from simcore.experiments.strain import strain_of
from simcore.kpis.accounts import Accounts
from simcore.kpis.causes import Causes
from simcore.kpis.operation import Operation
from simcore.kpis.passengers import Headcount
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope
from simcore.kpis.tally import Measured, Tally
from simcore.kpis.traffic import TrafficTally
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order


class HindranceLog(NamedTuple):
    """Translates the causes in the engine's log of lost time into named places."""

    causes: Causes
    place_of_cause: Ints


class Experiment:
    latest_kpis: Floats  # of the replication that was yielded last
    latest_traffic: Floats
    latest_day: Operation

    def __init__(
        self,
        scenario: Scenario,
        options: RunOptions,
        source: Callable[[int], Replication] | None = None,
        log: HindranceLog | None = None,
        *,
        is_controlled: bool = False,
    ) -> None:
        """`source` supplies replications run elsewhere. With `log`, lost time is recorded.

        `is_controlled` says that an external controller may vary them, even if the model cannot.
        """
        scenario = as_planned(scenario, plan_dispatching(scenario, options))
        self.scenario, self.options, self.log = scenario, options, log
        self.varies = is_controlled or varies(scenario)
        self._replicate = source or self._simulate
        self.schedule = Schedule.of(scenario)
        self._accounts = Accounts(scenario, self.schedule)
        scope = Scope.whole(self.schedule, scenario.inputs.settings.kpi)
        self.tally = Tally(scope, log.causes if log else None)
        roads, plan = scenario.road_network, scenario.roads
        self.traffic = TrafficTally(roads.roads, plan) if roads and plan else None
        self.events = self.completed = 0
        self.passengers = Headcount()
        self.knock_ons: list[KnockOn] = []
        self.strains: list[float] = []
        self.simulate_seconds = 0.0
        self._rule = StoppingRule(options.precision, options.most_replications, self.varies)
        self._busy_until = 0.0

    def run(self, *, to_the_end: bool = False) -> Generator[Replication, None, None]:
        """Yields each replication once counted, in order. `to_the_end` ignores a precision."""
        load_kernels(self.scenario)
        numbers = range(1, self.options.most_replications + 1)
        with closing(in_order(self._measure, numbers, self.options.workers)) as results:
            for replication, operation, measured in results:
                self.latest_day, self.latest_kpis = operation, measured[0]
                self._count(replication, network_kpis=self.latest_kpis[0])
                if self.tally.count < sample_size(self.count, varies=self.varies):
                    self.tally.add(operation, measured)
                    self.knock_ons += [replication.knock_on] if replication.knock_on else []
                yield replication
                if self._rule.has_enough and not to_the_end:
                    return

    @property
    def count(self) -> int:
        return self._rule.count

    @property
    def precision_reached(self) -> bool | None:
        return self._rule.precision_reached

    def _simulate(self, number: int) -> Replication:
        """Logging slows a run, so with no `log` only the first tells what hindrances cost."""
        is_logged = bool(self.log) or number == 1
        return replicate(self.scenario, self.options, number, hindrances=is_logged)

    def _measure(self, number: int) -> tuple[Replication, Operation, Measured]:
        replication = self._replicate(number)
        hindrances = None
        if self.log:
            hindrances = replication.logged(self.log.place_of_cause)
        elif number == 1 and len(replication.hindrances):
            hindrances = replication.logged()
        operation = replication.as_operation(self._accounts, hindrances)
        return replication, operation, self.tally.measure(operation)

    def _count(self, replication: Replication, network_kpis: Floats) -> None:
        self.events += replication.events
        self.completed += self.schedule.completed(replication.arrivals).sum().item()
        self.strains.append(strain_of(self.schedule, *replication.usual_times))
        if replication.journeys is not None:
            self.passengers += Headcount.of(replication.journeys)
        journeys = None
        if self.traffic and replication.traffic:
            self.latest_traffic = self.traffic.add(replication.number, replication.traffic)
            journeys = self.latest_traffic[0]
        self._rule.add(network_kpis, journeys)
        # Wall time in which any replication was being simulated.
        busy_from = max(replication.started, self._busy_until)
        self._busy_until = max(replication.ended, self._busy_until)
        self.simulate_seconds += self._busy_until - busy_from
