"""Runs a federation's cases one after the other, in the same processes while those last."""

import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from simcore.cosim.addresses import Address
from simcore.cosim.errors import FederationError
from simcore.cosim.jobs import Job, Worker, in_one_process, in_separate_processes
from simcore.cosim.network_device import start_of
from simcore.cosim.network_federate import Leader, outcome_file
from simcore.cosim.plan import NETWORK, Case, Setup
from simcore.cosim.preparing import Federation
from simcore.cosim.supervising import Beats, Limits, supervise
from simcore.cosim.values import seconds
from simcore.engine.simulation import Simulation
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin, load_kernels


class Progress(NamedTuple):
    """`case` is None until all have joined."""

    case: str | None
    share: float
    time: float | None  # simulated
    broker: Address | None  # where the remote federates join


@dataclass
class Series:
    """Runs are numbered case after case. `failures` says why a case broke, by its place."""

    federation: Federation
    cases: Sequence[Case]
    options: RunOptions
    folder: Path
    listen: Address
    failures: dict[int, str] = field(default_factory=dict)
    is_stopped: bool = False

    def run(self, goes_on: Callable[[Progress], bool]) -> None:
        setups, count = self._setups(), self.options.most_replications
        rules = self.federation.plan.federation
        first = 0
        while first < len(setups) and not self.is_stopped:
            jobs = self._jobs(setups[first:])

            def watch(beats: Beats, broker: Address | None = jobs[0].own) -> bool:
                self.is_stopped |= not goes_on(self._progress(setups, beats, broker))
                return not self.is_stopped

            try:
                supervise(jobs, self.folder, Limits(rules.hang_limit, rules.join_limit), watch)
                first = len(setups)
            except FederationError as error:
                waiting = [n for n in range(first, len(setups)) if not self.has_ended(n)]
                has_begun = any(self.folder.glob(f"{waiting[0]}-*.rows")) if waiting else True
                goes_again = has_begun and not jobs[0].remotes
                for run in waiting[: 1 if goes_again else None]:
                    self.failures[run // count] = str(error)
                first = (max(self.failures) + 1) * count if waiting else len(setups)

    def runs_of(self, case: int) -> range:
        count = self.options.most_replications
        return range(case * count, (case + 1) * count)

    def has_ended(self, run: int) -> bool:
        return outcome_file(self.folder, run).exists()

    def outcome(self, run: int) -> tuple[Simulation, float]:
        """The simulation at its end, and the seconds that it took."""
        simulation, took = pickle.loads(outcome_file(self.folder, run).read_bytes())
        return simulation, took

    def _setups(self) -> list[tuple[Setup, Path]]:
        scenario, starts = self.federation.scenario, []
        load_kernels(scenario)
        for number in range(1, self.options.most_replications + 1):
            simulation, file = (
                begin(scenario, self.options, number),
                self.folder / f"{number}.start",
            )
            file.write_bytes(pickle.dumps(simulation))
            starts.append((number, start_of(simulation), file))
        simulation.load_commands()
        pairs = ((case, *start) for case in self.cases for start in starts)
        return [
            (self._setup(run, case, number, start), file)
            for run, (case, number, start, file) in enumerate(pairs)
        ]

    def _setup(self, run: int, case: Case, replication: int, start: int) -> Setup:
        plan = self.federation.plan
        usual = {f"{f.name}.{k}": v for f in plan.federate for k, v in f.parameters.items()}
        return Setup(
            run=run,
            seed=f"{self.options.seed} {replication}",
            start=start,
            latency_limit=plan.federation.latency_limit,
            steps={each.name: each.step for each in plan.federate},
            parameters=usual | case.parameters,
            links=plan.link,
            faults=case.fault,
            changes=case.change,
            watched=tuple(
                dict.fromkeys(p for each in case.expect for p in (*each.never, *each.once))
            ),
        )

    def _jobs(self, runs: list[tuple[Setup, Path]]) -> list[Job]:
        from simcore.cosim.fmu_federate import Follower

        federation, plan = self.federation, self.federation.plan
        names = [each.name for each in plan.federate]
        leader = Leader(federation.wiring, plan.federation.overtime, names, runs, self.folder)
        workers: list[tuple[Worker, str | None]] = [(leader, None)]
        workers += [
            (Follower(each.name, federation.fmus[each.name], self.folder), each.broker)
            for each in plan.federate
            if not each.remote
        ]
        if plan.federation.processes == "one":
            return in_one_process([worker for worker, _ in workers])
        remotes = [each.name for each in plan.federate if each.remote]
        return in_separate_processes(workers, remotes, self.listen)

    def _progress(
        self, setups: list[tuple[Setup, Path]], beats: Beats, broker: Address | None
    ) -> Progress:
        beat = beats.get(NETWORK)
        if not (beat and beat["now"]):
            return Progress(None, 0.0, None, broker)
        run, now = beat["run"], seconds(beat["now"])
        start = seconds(setups[run][0].start)
        done = min(max((now - start) / max(self.federation.wiring.last_arrival - start, 1), 0), 1)
        case = self.cases[run // self.options.most_replications]
        return Progress(case.name, (run + done) / len(setups), now, broker)
