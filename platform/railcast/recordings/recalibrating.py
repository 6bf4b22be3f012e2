"""The step of an assessment between its timetable and its run: a calibration on recorded days.

Whatever comes of it, the assessment then runs, and its outcome says on which model.
"""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet

from railcast.jobs.queue import enqueue_once
from railcast.jobs.works import Work
from railcast.observations.models import ObservedSet
from railcast.recordings.models import Recording
from railcast.recordings.usable_days import Choice, choose, is_under_way, last_days
from railcast.refusals import RefusedError
from railcast.scenarios.generating import generate
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.versions import lock_newest
from railcast.schedules import assessing
from railcast.schedules.models import Outcome
from railcast.studies.lifecycle import start_calibration
from railcast.studies.models import Study
from simcore.inputs.files.recognition import CALIBRATION

_Step = Outcome.Recalibration


def go_on_recalibrating() -> None:
    """On each tick, queues the outcomes that are not waiting for an active study."""
    waiting = _pending().exclude(study__status__in=Study.ACTIVE)
    for number, author in waiting.values_list("id", "assessment__author"):
        enqueue_once(assessing.RECALIBRATE, number, user=author)


def _pending() -> QuerySet[Outcome]:
    steps = (_Step.WAITING, _Step.RUNNING)
    return Outcome.objects.filter(status=Outcome.Status.RUNNING, recalibration__in=steps)


def _advance(number: int) -> None:
    if not (outcome := _pending().filter(id=number).first()):
        return
    try:
        if outcome.recalibration == _Step.WAITING:
            _start(outcome)
        else:
            _finish(outcome)
    except RefusedError as refusal:
        _give_up(number, str(refusal))


def _start(outcome: Outcome) -> None:
    """It starts nothing while a day is being read, or while the scenario is being calibrated."""
    assessment, scenario = outcome.assessment, outcome.assessment.scenario
    if assessment.is_stopped:
        raise RefusedError(f"{assessment.author} may no longer change the scenario.")
    if not (recording := Recording.objects.filter(scenario=scenario).first()):
        raise RefusedError("The scenario has no recording.")
    days, newest = last_days(recording, assessment.recalibrate_days), scenario.newest
    if any(map(is_under_way, days)) or _is_being_calibrated(scenario):
        return
    generate(newest)
    newest.refresh_from_db()
    newest.require_no_errors()
    choice = choose(days, newest)
    if choice.sets and not _is_fitted_to(newest, choice.sets):
        _calibrate(outcome, newest, choice)
        return
    why = "No recent day can be used." if days else "No recorded day has ended yet."
    if choice.sets:
        why = f"There is no new day since the fit to {choice.days_in_words}."
    _conclude(outcome.id, _Step.NO_NEW_DAYS, f"{why} {choice.left_out_in_words}")


@transaction.atomic
def _calibrate(outcome: Outcome, version: Version, choice: Choice) -> None:
    """Starts the study, unless the scenario has changed, in which case the next tick retries."""
    if lock_newest(version.scenario) != version or _is_being_calibrated(version.scenario):
        return
    if (waiting := _pending().filter(id=outcome.id, recalibration=_Step.WAITING)).exists():
        (*more, latest), assessment = choice.sets, outcome.assessment
        study = start_calibration(version, assessment.author, latest, None, assessment.seed, more)
        note = f"Recalibrating on {choice.days_in_words}. {choice.left_out_in_words}".strip()
        waiting.update(recalibration=_Step.RUNNING, recalibration_note=note, study=study)


def _finish(outcome: Outcome) -> None:
    if not (study := outcome.study):
        raise RefusedError("The calibration was deleted.")
    if study.is_active:
        return
    if study.status == Study.Status.CANCELLED:
        raise RefusedError("The calibration was cancelled.")
    if study.status == Study.Status.FAILED:
        raise RefusedError(f"The calibration failed. {study.error}")
    if study.trust.is_unsound:
        raise RefusedError(f"The calibration is unsound: {study.trust.fault}.")
    if not study.made:
        raise RefusedError(f"The calibration made no version. {study.held_back}")
    doubts = " ".join(study.trust.explanations)
    parts = (
        outcome.recalibration_note.replace("Recalibrating", "Recalibrated", 1),
        f"That made version {study.made.number}. {study.answer}",
        doubts and f"The calibration is doubtful. {doubts}",
    )
    _conclude(outcome.id, _Step.DONE, " ".join(parts), study.made)


def _is_being_calibrated(scenario: Scenario) -> bool:
    """Whether a calibration is under way. A second one could then make no version."""
    studies = Study.objects.filter(version__scenario=scenario, kind=Study.Kind.CALIBRATION)
    return studies.filter(status__in=Study.ACTIVE).exists()


def _is_fitted_to(version: Version, sets: Sequence[ObservedSet]) -> bool:
    """Whether the version's calibration is current, and of these sets as last read."""
    record = version.files.filter(role=CALIBRATION).values("content")
    studies = Study.objects.filter(
        version__scenario=version.scenario_id,
        made__files__content__in=record,
        created__gt=max(each.asked for each in sets),
    )
    is_known = any(set(sets) <= set(study.fitted_sets) for study in studies.defer("report"))
    return is_known and version.is_calibrated


def _give_up(number: int, reason: str) -> None:
    _conclude(number, _Step.FAILED, reason)


@transaction.atomic
def _conclude(number: int, step: str, note: str, made: Version | None = None) -> None:
    if not (outcome := _pending().filter(id=number).first()):
        return
    newest = lock_newest(outcome.assessment.scenario)
    if not made:
        note = f"Not recalibrated. {note.strip()} Version {newest.number} is taken as it is."
    outcome.recalibration, outcome.recalibration_note = step, note.strip()
    if _pending().filter(id=number).update(recalibration=step, recalibration_note=note.strip()):
        assessing.run_on(outcome, made or newest)


RECALIBRATE = Work(_advance, _give_up, "outcome")
