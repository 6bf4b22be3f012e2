"""Measures the capacity of a scenario's places and its headroom, and writes both."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

import polars as pl

from simcore.capacity.surveying import USUAL_DAYS, CapacitySurvey, survey_capacity
from simcore.experiments.budgeting import as_planned, plan_dispatching
from simcore.experiments.options import OptionError, RunOptions
from simcore.findings import Finding, quoted
from simcore.inputs.limits import MOST_REPLICATIONS
from simcore.names import natural_order
from simcore.notebook.cards import capacity_card
from simcore.output import staged, write_summary
from simcore.results import tables
from simcore.results.capacity_report import CapacityReport
from simcore.results.capacity_tables import CapacityTables
from simcore.results.footing import Footing
from simcore.results.todays_figures import which_run
from simcore.results.trust.judging import judge_run
from simcore.results.trust.verdict import Trust
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario

USUAL_SAMPLES = 5  # replications

_WITHOUT_ROADS = Finding(
    "warning",
    "trust.without_roads",
    "the capacities leave out the road traffic and its lights, so they are too high wherever "
    "those hold trams up. Go by the headroom, which has both.",
)


class CapacityResult:
    """The outcome of `measure_capacity`."""

    def __init__(
        self, survey: CapacitySurvey, options: RunOptions, *, had_disruptions: bool = False
    ) -> None:
        self._had_disruptions = had_disruptions
        self._scenario, self._options, self._strains = survey.scenario, options, survey.strains
        self._tables = CapacityTables(survey, varies=varies(survey.scenario))

    @cached_property
    def trust(self) -> Trust:
        reasons = judge_run(self._scenario, self._options, self._strains, None).reasons
        return Trust.of([*reasons, *([_WITHOUT_ROADS] if self._scenario.roads else [])])

    @property
    def footing(self) -> Footing:
        return Footing.of(self._scenario, self._options.most_replications)

    @cached_property
    def places(self) -> pl.DataFrame:
        """The rows of capacity.csv: the fullest first, and then the termini."""
        return self._tables.places()

    @cached_property
    def remedies(self) -> pl.DataFrame:
        """The rows of remedies.csv. Their edits are in `summary`."""
        return self._tables.remedies()

    @cached_property
    def headroom(self) -> pl.DataFrame:
        """The rows of headroom.csv."""
        return self._tables.headroom()

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        footing = self.footing
        return {
            "scenario": self._scenario.name,
            "railcast": version("railcast"),
            "trust": self.trust.as_dict(),
            "replications": footing.replications,
            "varies": footing.varies,
            "assume": footing.assume,
            "calibrated": footing.is_calibrated,
            "seed": self._options.seed,
            **self._tables.summary(),
            "findings": [finding.as_dict() for finding in self._scenario.findings],
        }

    @cached_property
    def _report(self) -> CapacityReport:
        seed, count = self._options.seed, self._options.most_replications
        today = which_run(self._scenario, seed, count, is_undisturbed=self._had_disruptions)
        return CapacityReport.of(self._tables, self.trust, today)

    def _repr_html_(self) -> str:
        return capacity_card(self._report, self.trust, self.footing).html()


def report_of(result: CapacityResult) -> CapacityReport:
    return result._report


def exports_of(result: CapacityResult) -> dict[str, bytes]:
    frames = {"capacity": result.places, "remedies": result.remedies, "headroom": result.headroom}
    return {f"{name}.csv": tables.figures_csv(frame) for name, frame in frames.items()}


def level_as_share(level: float | None) -> float | None:
    """Above 1, it is in per cent."""
    if level is not None and not 0 < level <= 100:
        raise OptionError(
            f"level is a punctuality above 0 and up to 100%, like 0.8 or 80, not {level:g}."
        )
    return level / 100 if level and level > 1 else level


def measure_capacity(
    scenario: Scenario,
    *,
    line: str | None = None,
    level: float | None = None,
    replications: int | None = None,
    seed: int = 1,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[float], object] | None = None,
) -> CapacityResult:
    """Finds the capacity of every place, remedies and the headroom, as `railcast capacity` does.

    `progress` is called with the share that is done. Raises `DeadlockError` if today's timetable
    locks up.
    """
    if replications is None:
        replications = USUAL_SAMPLES if varies(scenario) else 1
    options, level = RunOptions(replications, seed=seed, jobs=jobs), level_as_share(level)
    line = None if line is None else str(line)
    _check_service(scenario, line)
    days = min(USUAL_DAYS * replications, MOST_REPLICATIONS)
    plan = plan_dispatching(scenario, replace(options, replications=days, jobs=options.workers))
    show = progress or (lambda share: None)
    survey = survey_capacity(as_planned(scenario, plan), options, line, level, show)
    result = CapacityResult(survey, options, had_disruptions=bool(scenario.day.incidents))
    if out is not None:
        with staged(Path(out)) as folder:
            for name, content in exports_of(result).items():
                (folder / name).write_bytes(content)
            write_summary(folder, result.summary)
            (folder / "report.html").write_bytes(result._report.render(result.footing, scenario))
    show(1.0)
    return result


def _check_service(scenario: Scenario, line: str | None) -> None:
    lines = sorted({trip.line for trip in scenario.day.timetable.trips}, key=natural_order)
    if not lines:
        raise OptionError("capacity is about trams, and this scenario has none. Add a timetable.")
    if line is not None and line not in lines:
        raise OptionError(f"line {quoted(line)} does not run. Use one of: {', '.join(lines)}.")
