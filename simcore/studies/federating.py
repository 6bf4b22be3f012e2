"""Runs a federation, judges its cases, and writes the results."""

import os
import tempfile
from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from simcore.cosim.addresses import LOOPBACK, Address
from simcore.cosim.errors import require_extra
from simcore.cosim.plan import Case
from simcore.cosim.platforms import require_supervision
from simcore.cosim.preparing import Federation, fmus_in, prepare
from simcore.cosim.records import Records
from simcore.cosim.series import Progress, Series
from simcore.cosim.verdicts import in_words, objections
from simcore.experiments.budgeting import as_planned, plan_dispatching
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.experiment import Experiment
from simcore.experiments.options import OptionError, RunOptions
from simcore.experiments.replications import Replication, check_for_deadlock, conclude
from simcore.findings import did_you_mean, quoted
from simcore.kpis.differences import PairedDifferences
from simcore.kpis.estimates import kpi_frame
from simcore.results import tables
from simcore.results.cases import BROKEN, FAIL, PASS, STOPPED, CaseResult
from simcore.results.federation_report import write_cases
from simcore.results.trust.verdict import NOT_JUDGED, Trust
from simcore.scenario.scenario import load_scenario
from simcore.studies.running import RunResult, writing


@dataclass(frozen=True)
class FederationResult:
    """The outcome of `federate`. `cases` starts with the main run, unless others were chosen."""

    name: str
    cases: list[CaseResult]
    trust: Trust = NOT_JUDGED  # of the model without its controllers

    @property
    def has_passed(self) -> bool:
        return all(case.verdict == PASS for case in self.cases)


def federate(
    folder: str | os.PathLike[str],
    settings: Mapping[str, object] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    replications: int | None = None,
    seed: int | None = None,
    deterministic: bool = False,
    cases: Collection[str] = (),
    listen: str = LOOPBACK,
) -> FederationResult:
    """Runs the co-simulation in the folder. The options are those of `railcast federate`.

    It runs the code of the FMUs that federation.toml names. One that fails breaks its case.
    """
    federation = load_federation(Path(folder), settings)
    options = options_of(federation, replications, seed, deterministic)
    destination = None if out is None else Path(out)
    return run_federation(federation, options, destination, cases=cases, listen=listen)


def load_federation(folder: Path, settings: Mapping[str, object] | None) -> Federation:
    """Loads the scenario and its FMUs. Those of a zipped scenario lie beside the zip."""
    require_supervision()
    require_extra()
    return prepare(
        load_scenario(folder, settings), fmus_in(folder if folder.is_dir() else folder.parent)
    )


def options_of(
    federation: Federation, replications: int | None, seed: int | None, deterministic: bool = False
) -> RunOptions:
    """The run options, with defaults from federation.toml."""
    rules = federation.plan.federation
    count = replications if replications is not None or deterministic else rules.replications
    return RunOptions(count, seed=rules.seed if seed is None else seed, deterministic=deterministic)


def run_federation(
    federation: Federation,
    options: RunOptions,
    out: Path | None,
    *,
    cases: Collection[str] = (),
    listen: str = LOOPBACK,
    goes_on: Callable[[Progress], bool] = lambda _: True,
) -> FederationResult:
    """Runs and judges the cases. It stops when `goes_on`, polled often, returns False."""
    chosen, address = _chosen(federation, cases), Address.of(listen)
    dispatching = plan_dispatching(federation.plain, options)
    federation = replace(
        federation,
        plain=as_planned(federation.plain, dispatching),
        scenario=as_planned(federation.scenario, dispatching),
    )
    with tempfile.TemporaryDirectory(prefix="railcast-") as scratch:
        series = Series(federation, chosen, options, Path(scratch), address)
        with write_cases(out, federation.plain.name, options) as finish:
            series.run(goes_on)
            judge = _Judge(series)
            results = [judge(n, out if n == 0 else None) for n in range(len(chosen))]
            finish(results, judge.trust)
    return FederationResult(federation.plain.name, results, judge.trust)


def _chosen(federation: Federation, names: Collection[str]) -> list[Case]:
    known = [case.name for case in federation.plan.cases]
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known, f"Use one of: {', '.join(known)}.")
            raise OptionError(f"there is no case called {quoted(name)}. {hint}")
    return [case for case in federation.plan.cases if not names or case.name in names]


class _Judge:
    """Sets each case against the plain run, on the same random numbers."""

    def __init__(self, series: Series) -> None:
        self._series, self._plain = series, Experiment(series.federation.plain, series.options)
        self._plain_kpis: list[Any] = []
        self.trust = NOT_JUDGED  # until the plain run is made

    def __call__(self, number: int, out: Path | None) -> CaseResult:
        """Judges the case with this number. With `out`, it also writes the files of `run`."""
        series = self._series
        case, runs = series.cases[number], series.runs_of(number)
        records, changed_at = Records.of(series.folder, runs), [each.at for each in case.change]
        expected = [in_words(each) for each in case.expect]
        result = CaseResult(case.name, STOPPED, [], records, expected, changed_at)
        if number in series.failures:
            return replace(result, verdict=BROKEN, reasons=[series.failures[number]])
        if not all(map(series.has_ended, runs)):
            return result
        try:
            result = self._measured(result, runs, out)
        except DeadlockError as error:
            return replace(result, verdict=FAIL, reasons=[str(error)], is_deadlocked=True)
        assert result.kpis is not None
        reasons = list(objections(case, result.records.states, result.kpis, len(runs)))
        return replace(result, verdict=FAIL if reasons else PASS, reasons=reasons)

    def _measured(self, result: CaseResult, runs: range, out: Path | None) -> CaseResult:
        series, plain = self._series, self._plain
        if not self._plain_kpis:
            self._plain_kpis = [plain.latest_kpis for _ in plain.run()]
            self.trust = RunResult(plain).trust
        own = Experiment(
            series.federation.scenario,
            series.options,
            lambda n: self._replication(runs[n - 1], n),
            is_controlled=True,
        )
        differences = PairedDifferences(plain.tally.rows, own.tally.rows, kpi_frame)
        planned, visits, run = tables.planned_visits(own.schedule), [], RunResult(own, self.trust)
        with writing(run, out) if out else nullcontext(lambda _: None) as write:
            for day, base in zip(own.run(), self._plain_kpis, strict=True):
                differences.add(base, own.latest_kpis)
                visits.append(tables.stop_visits(planned, day.number, day.arrivals, day.departures))
                write(day)
        return replace(
            result,
            visits=pl.concat(visits),
            kpis=run.kpis,
            plain_kpis=plain.tally.kpis(),
            differences=differences.frame(),
            is_exact=series.options.deterministic,
            seconds=sum(series.outcome(each)[1] for each in runs),
        )

    def _replication(self, run: int, number: int) -> Replication:
        """Reads one run's outcome. Vehicles that a controller holds for good are no deadlock."""
        scenario, (simulation, took) = self._series.federation.scenario, self._series.outcome(run)
        if simulation.next_time == float("inf") and not simulation.awaits_command:
            check_for_deadlock(scenario, simulation, number)
        day = conclude(scenario, self._series.options, number, simulation, 0.0)
        return replace(day, started=(started := number * 1e6), ended=started + took)
