"""Advises on a timetable, checks the advice by simulation, and writes both."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

import polars as pl

from simcore.advice.advising import USUAL_ON_TIME_STARTS, Advice, work_out_advice
from simcore.experiments.options import RunOptions
from simcore.inputs.timetable.frames import frame_of
from simcore.notebook.cards import advice_card
from simcore.output import staged, write_scenario, write_summary
from simcore.publishing.files import WORKBOOK, Published, published_files
from simcore.results import tables
from simcore.results.advice_report import AdviceReport
from simcore.results.published import published_section
from simcore.results.todays_figures import which_run
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario
from simcore.studies.checked_timetable import CheckedTimetable
from simcore.studies.comparing import ComparisonResult, changes_of, compare

USUAL_CHECKS = 20  # replications of each timetable


class AdviceResult(CheckedTimetable):
    """The outcome of `advise`. `scenario` has the advised timetable; `comparison` is its check."""

    def __init__(
        self, advice: Advice, scenario: Scenario, comparison: ComparisonResult, published: Published
    ) -> None:
        super().__init__(scenario, comparison, published)
        self._advice = advice

    @cached_property
    def running_times(self) -> pl.DataFrame:
        """The rows of running_times.csv."""
        return pl.DataFrame([vars(row) for row in self._advice.running_times]).drop("group")

    @cached_property
    def layovers(self) -> pl.DataFrame:
        """The rows of layover_times.csv."""
        return pl.DataFrame([vars(row) for row in self._advice.layovers])

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        advice, check, sides = self._advice, self.comparison.summary, ("planned", "advised")
        gain = self.comparison.differences.filter(line="*", stop="*", kpi="punctuality")
        return {
            "scenario": self.scenario.name,
            "railcast": version("railcast"),
            "trust": self.trust.as_dict(),
            "calibrated": check["base"]["calibrated"],
            "percentile": advice.percentile,
            "on_time_starts": advice.on_time_starts,
            "trip_hours": {s: round(h, 3) for s, h in zip(sides, advice.trip_hours, strict=True)},
            "vehicles": dict(zip(sides, advice.vehicles, strict=True)),
            "punctuality_gain": next(iter(gain["mean", "ci_low", "ci_high"].to_dicts()), None),
            **{key: check[key] for key in ("replications", "varies", "seed", "verdicts", "price")},
            "findings": [finding.as_dict() for finding in self.published.findings],
        }

    def _repr_html_(self) -> str:
        # The advised scenario has the name and the stops of the given one.
        return advice_card(report_of(self, self.scenario), self.trust, self.footing).html()


def report_of(result: AdviceResult, given: Scenario) -> AdviceReport:
    check = result.comparison.base.summary
    today = which_run(given, check["seed"], check["replications"], is_undisturbed=False)
    report = AdviceReport.of(
        given, result._advice, changes_of(result.comparison), result.trust, today
    )
    answer = result.footing.cautioned(report.answer, result.trust)
    return replace(report, answer=answer, published=published_section(result.published))


def exports_of(result: AdviceResult) -> dict[str, bytes]:
    return {
        **result.published.files,
        "running_times.csv": tables.figures_csv(result.running_times),
        "layover_times.csv": tables.figures_csv(result.layovers),
        "differences.csv": tables.figures_csv(result.comparison.differences),
    }


def advise(
    scenario: Scenario,
    *,
    percentile: float | None = None,
    on_time_starts: float = USUAL_ON_TIME_STARTS,
    replications: int | None = None,
    seed: int = 1,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[int], object] | None = None,
) -> AdviceResult:
    """Works out running times and layovers, as `railcast advise` does.

    The check runs `replications` of both timetables with the next seed, so on other random numbers
    than the advice came from. `progress` is called with the number of those done so far.
    """
    usual = USUAL_CHECKS if varies(scenario) else 1
    replications = RunOptions(
        usual if replications is None else replications, jobs=jobs
    ).replications
    advice = work_out_advice(scenario, percentile, on_time_starts, seed, jobs)
    published = published_files(scenario, advice.trips)
    advised = replace(scenario.with_timetable(frame_of(published.trips)), name=scenario.name)
    check = compare(
        scenario, advised, replications=replications, seed=seed + 1, jobs=jobs, progress=progress
    )
    result = AdviceResult(advice, advised, check, published)
    if out is not None:
        with staged(Path(out), replaces=[WORKBOOK]) as folder:
            for name, content in exports_of(result).items():
                (folder / name).write_bytes(content)
            write_summary(folder, result.summary)
            report = report_of(result, scenario).render(result.footing, scenario.findings)
            (folder / "report.html").write_bytes(report)
            write_scenario(Path(out, "scenario"), advised.recipe.as_files())
    return result
