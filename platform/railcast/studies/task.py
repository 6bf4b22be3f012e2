"""A worker's task: carry out a study, and store all that it found in one transaction."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from django.db import transaction
from django.db.models import F

from railcast.jobs.lifecycle import end, in_one_task, note_progress
from railcast.observations.reading import observations_of, version_that_ran
from railcast.refusals import RefusedError
from railcast.scenarios.generating import generate, model_of
from railcast.scenarios.models import Content, Right
from railcast.scenarios.quotas import require_room
from railcast.scenarios.versions import lock_scenario
from railcast.schedules.models import Outcome
from railcast.studies.adopting import adopt_as_version
from railcast.studies.models import Study, StudyFile, download_name
from railcast.studies.trials import SharedJudge
from railcast.studies.watching import Watch
from simcore import Finding, Scenario
from simcore.calibration.calibrating import calibrate_inputs
from simcore.experiments.options import OptionError
from simcore.findings import ScenarioError
from simcore.observed.pooling import pooled
from simcore.results import tables
from simcore.studies import advising, calibrating, measuring_capacity, optimising


@dataclass(frozen=True)
class _Outcome:
    summary: dict[str, Any]
    report: dict[str, Any]
    downloads: Mapping[str, bytes]
    files: Mapping[str, bytes]


def _carry_out(study: Study) -> None:
    def progress(done: int) -> None:
        note_progress(Study, study.id, steps_done=done)

    carry_out = _KINDS[Study.Kind(study.kind)]
    progress(0)
    generate(study.version)  # its footing is read from there
    if not (scenario := model_of(study.version)[1]):
        raise RefusedError(f"{study.version} has errors. Its page lists them.")
    _store(study, carry_out(study, replace(scenario, name=study.version.scenario.name), progress))


def _calibrate(study: Study, scenario: Scenario, progress: Callable[[int], None]) -> _Outcome:
    sets, options = study.fitted_sets, study.options
    is_whole = len(sets) == options.get("sets", 1)
    if not study.observed or not is_whole or (options["has_validation"] and not study.validation):
        raise RefusedError("The observed data was deleted before the calibration began.")
    version = version_that_ran(study.observed, study.version)
    for other in filter(None, [study.validation, *sets[:-1]]):
        if version_that_ran(other, version) != version:
            raise RefusedError(f"{other} and {study.observed} are of different timetables.")
    ran, remarks = scenario, []
    if version != study.version and (earlier := model_of(version)[1]):
        ran = replace(earlier, name=scenario.name)
        message = (
            f"the observed days ran under the timetable of version {version.number}, so the model "
            f"is fitted and tested on that. Its tables then go into version {study.version.number}."
        )
        remarks.append(Finding("info", "calibration.earlier_timetable", message))
    observations = pooled([observations_of(each, ran) for each in sets])
    others = observations_of(study.validation, ran) if study.validation else None
    fit = calibrate_inputs(ran, observations, others, study.options["seed"], None, progress)
    fit = replace(fit, findings=(*remarks, *fit.findings))
    result = calibrating.CalibrationResult(ran, observations, fit)
    return _Outcome(
        result.summary,
        asdict(calibrating.report_of(result)),
        {"validation.csv": tables.figures_csv(result.intervals)},
        calibrating.recipe_of(result, scenario).files,
    )


def _advise(study: Study, scenario: Scenario, progress: Callable[[int], None]) -> _Outcome:
    result = advising.advise(scenario, **study.options, progress=progress)
    return _Outcome(
        result.summary,
        asdict(advising.report_of(result, scenario)),
        advising.exports_of(result),
        result.scenario.recipe.files,
    )


def _measure(study: Study, scenario: Scenario, progress: Callable[[int], None]) -> _Outcome:
    result = measuring_capacity.measure_capacity(
        scenario, **study.options, progress=lambda share: progress(int(share * study.steps))
    )
    report = asdict(measuring_capacity.report_of(result))
    summary = result.summary
    del summary["findings"]  # they are the version's own
    return _Outcome(summary, report, measuring_capacity.exports_of(result), {})


def _optimise(study: Study, scenario: Scenario, progress: Callable[[int], None]) -> _Outcome:
    watch = Watch(study)  # in place of `progress`, for which a stop is the end
    try:
        result = optimising.optimise(
            scenario,
            **study.options,
            progress=watch.note,
            should_stop=watch.should_stop,
            judge=SharedJudge(study, scenario),
        )
    except OptionError as error:
        raise ScenarioError([Finding("error", Study.CLASH, str(error))]) from None
    watch.finish()
    return _Outcome(
        result.summary,
        asdict(optimising.report_of(result)),
        {download_name(path): data for path, data in optimising.exports_of(result).items()},
        result.scenario.recipe.files if result.edits else {},
    )


_KINDS = {
    Study.Kind.CALIBRATION: _calibrate,
    Study.Kind.ADVICE: _advise,
    Study.Kind.CAPACITY: _measure,
    Study.Kind.OPTIMISATION: _optimise,
}


@transaction.atomic
def _store(study: Study, outcome: _Outcome) -> None:
    lock_scenario(study.version.scenario_id)
    if not end(
        Study,
        study.id,
        Study.Status.DONE,
        steps=F("steps_done") if study.kind == Study.Kind.ADVICE else F("steps"),
        answer=outcome.report["answer"],
        findings=outcome.summary.get("findings", []),
        summary={key: value for key, value in outcome.summary.items() if key != "findings"},
        report=outcome.report,
    ):
        return
    files = [
        StudyFile(
            study=study,
            name=name,
            is_download=is_download,
            size=len(data),
            content_id=Content.store(data),
        )
        for is_download, contents in ((True, outcome.downloads), (False, outcome.files))
        for name, data in contents.items()
    ]
    require_room(study.author, sum(file.size for file in files), f"The {study.noun}’s results")
    StudyFile.objects.bulk_create(files)
    if study.kind == Study.Kind.CALIBRATION:
        study.refresh_from_db(fields=["status", "answer", "summary"])
        _make_version(study)


def _make_version(study: Study) -> None:
    """Adds the calibrated version, or stores in `held_back` why it cannot."""
    try:
        if not study.version.scenario.allows(study.author, Right.EDIT):
            raise RefusedError(f"{study.author} may no longer change the scenario.")
        if study.trust.is_unsound:
            raise RefusedError("The calibrated model is unsound.")
        is_unattended = Outcome.objects.filter(study=study).exists()
        if is_unattended and any(each.code == "trust.few_hours" for each in study.trust.reasons):
            raise RefusedError("The records cover too few hours of the day.")
        adopt_as_version(study, study.author, after=study.version.number)
    except RefusedError as refusal:
        Study.objects.filter(id=study.id).update(held_back=str(refusal))


STUDY = in_one_task(Study, _carry_out)
