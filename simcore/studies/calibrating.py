"""Calibrates a scenario against observed operation, and writes it with its validation."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

import polars as pl

from simcore.calibration.calibrating import Calibration, calibrate_inputs
from simcore.calibration.holding import Holding
from simcore.calibration.platforms import with_places
from simcore.edits.halting import Halting
from simcore.experiments.days import usual_scenario
from simcore.experiments.options import RunOptions
from simcore.inputs.calibration_record import FITTED, CalibrationRecord, digest_of
from simcore.inputs.files.recognition import CALIBRATION
from simcore.inputs.tables import writing
from simcore.inputs.tables.variation import Running
from simcore.notebook.cards import calibration_card
from simcore.observed.measures import INTERVAL
from simcore.observed.reading import Observations
from simcore.output import staged, write_scenario, write_summary
from simcore.results.tables import write_tables
from simcore.results.trust.records import doubts_of_fit, judge_records, lasting_doubts
from simcore.results.trust.verdict import Trust
from simcore.results.validation_report import ValidationReport, answer_of
from simcore.scenario.rewriting import Recipe
from simcore.scenario.scenario import Scenario
from simcore.studies.observing import load_observations
from simcore.studies.running import run

_DAYS_JUDGED = 4


class CalibrationResult:
    """The outcome of `calibrate`."""

    def __init__(
        self,
        given: Scenario,
        observations: Observations,
        calibration: Calibration,
        jobs: int | None = 1,
    ) -> None:
        self._given, self._observations, self._calibration = given, observations, calibration
        self._jobs = jobs

    @cached_property
    def scenario(self) -> Scenario:
        """The calibrated scenario."""
        return self._given.remade(recipe_of(self, self._given))

    @cached_property
    def trust(self) -> Trust:
        """The combined trust of the fit, the records and the calibrated model."""
        # The record of an earlier calibration says nothing of this one.
        fitted = self._calibration.fitted.scenario
        fitted = usual_scenario(replace(fitted, inputs=replace(fitted.inputs, calibration=None)))
        model = run(fitted, replications=_DAYS_JUDGED, jobs=self._jobs).trust
        # Trips that the timetable lacks have no delay, and still serve a fit.
        reasons = (
            judge_records(self._observations).reasons if self._observations.coverage.judged else ()
        )
        records = [each for each in reasons if each.code != "trust.unused_records"]
        return Trust.of([*doubts_of_fit(self._calibration), *records, *model.reasons])

    @cached_property
    def intervals(self) -> pl.DataFrame:
        """The rows of validation.csv."""
        calibration = self._calibration
        shown = pl.exclude("observed", "simulated")
        before = calibration.before.intervals.select(
            *INTERVAL, error_before="error", p_value_before="p_value"
        )
        rules, usual = calibration.fitted.scenario.inputs.running, Running(1.0, 0.0)
        pairs = calibration.after.intervals[INTERVAL].rows()
        ratios = [rules.lookup(*pair, "*", default=usual) for pair in pairs]
        return (
            calibration.after.intervals.select(shown)
            .join(before, INTERVAL, "left", maintain_order="left")
            .with_columns(
                ratio_mean=pl.Series([ratio.mean for ratio in ratios], dtype=pl.Float64),
                ratio_sd=pl.Series([ratio.sd for ratio in ratios], dtype=pl.Float64),
                bound=pl.Series(map(calibration.fitted.bounds.get, pairs), dtype=pl.String),
            )
            .rename({"before": "from_stop", "stop": "to_stop"})
        )

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        calibration = self._calibration
        return {
            "scenario": self._given.name,
            "railcast": version("railcast"),
            "trust": self.trust.as_dict(),
            "rows": self._observations.rows,
            "cleaning": self._observations.cleaning,
            "days": calibration.days,
            "intervals": calibration.intervals,
            "fitted_intervals": calibration.fitted.intervals,
            "bounded_intervals": len(calibration.fitted.bounds),
            "fitted_lights": len(calibration.fitted.lights),
            "timed_by": calibration.timed,
            "holding": vars(calibration.fitted.holding),
            "answer": self.trust.opening(answer_of(calibration)),
            "runs": calibration.runs,
            "validated_on": calibration.validated_on or None,
            "before": calibration.before.figures,
            "after": calibration.after.figures,
            "findings": [finding.as_dict() for finding in calibration.findings],
        }

    def _repr_html_(self) -> str:
        return calibration_card(report_of(self), self.trust).html()


def recipe_of(result: CalibrationResult, scenario: Scenario) -> Recipe:
    """The scenario's files, with the fitted tables."""
    calibration = result._calibration
    inputs = calibration.fitted.scenario.inputs
    files = {
        "halting.csv": writing.halting_csv(inputs.halting),
        "entry_delays.csv": writing.entry_delays_csv(inputs.entry_delays),
        "running.csv": writing.running_csv(inputs.running),
    }
    is_validated = calibration.validated_on and not result.trust.is_unsound
    worst = next(iter(calibration.gaps), None)
    record = CalibrationRecord(
        digest=digest_of(files[name] for name in FITTED),
        days=calibration.days,
        intervals=calibration.intervals,
        fitted_intervals=calibration.fitted.intervals,
        median_error=calibration.after.figures["running_time_error"] if is_validated else None,
        worst_gap=worst.words if worst and is_validated else None,
        doubts={each.code: each.message for each in lasting_doubts(calibration)},
    )
    files[CALIBRATION] = record.model_dump_json(indent=2, exclude={"is_current"}).encode() + b"\n"
    if lights := {(old.name, old.point): new for old, new in calibration.fitted.lights.items()}:
        files["lights.csv"] = writing.lights_csv(
            lights.get((light.name, light.point), light)
            for light in scenario.inputs.equipment.lights
            if light.origin.row or light.origin.is_assumed
        )
    if calibration.fitted.places:
        places = with_places(scenario.inputs.places, calibration.fitted.places)
        files["platforms.csv"] = writing.platforms_csv(places)
    is_changed = calibration.fitted.holding != Holding.of(scenario.inputs)
    settings = calibration.fitted.holding.settings if is_changed else {}
    return scenario.recipe_with(files, [Halting], settings)


def report_of(result: CalibrationResult) -> ValidationReport:
    return ValidationReport.of(result._given, result._calibration, result.trust)


def calibrate(
    scenario: Scenario,
    observed: str | os.PathLike[str],
    *,
    validate: str | os.PathLike[str] | None = None,
    seed: int = 1,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[int], object] | None = None,
) -> CalibrationResult:
    """Fits the scenario to a file of observed stop visits, as `railcast calibrate` does.

    It is validated on the file `validate`, or else on a part that is left out of the fit.
    `progress` is called with the number of runs so far. Raises `ScenarioError` if the observations
    cannot be read, match nothing, or are too few.
    """
    RunOptions(seed=seed, jobs=jobs)
    observations = load_observations(Path(observed), scenario)
    others = None if validate is None else load_observations(Path(validate), scenario)
    report = progress or (lambda _: None)
    calibration = calibrate_inputs(scenario, observations, others, seed, jobs, report)
    result = CalibrationResult(scenario, observations, calibration, jobs)
    if out is not None:
        with staged(Path(out)) as folder:
            write_tables(folder, {"validation.csv": result.intervals})
            write_summary(folder, result.summary)
            (folder / "report.html").write_bytes(report_of(result).render(calibration.findings))
            write_scenario(Path(out, "scenario"), recipe_of(result, scenario).as_files())
    return result
