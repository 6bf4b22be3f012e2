"""Takes an assessment from being due to its verdict."""

import logging
from datetime import datetime

import numpy as np
import polars as pl
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from railcast.comparisons.concluding import conclude
from railcast.comparisons.models import Comparison
from railcast.jobs.queue import enqueue
from railcast.jobs.works import Work
from railcast.refusals import RefusedError
from railcast.runs.lifecycle import start_run
from railcast.runs.models import PassengerReplication, Run
from railcast.runs.reading import Results
from railcast.runs.roads import roads_of
from railcast.scenarios.models import Version
from railcast.scenarios.versions import lock_newest, replace_files
from railcast.schedules import outside
from railcast.schedules.models import Assessment, Outcome
from railcast.schedules.reporting import FETCHED, queue_delivery
from railcast.schedules.thresholds import CHECKS, Check
from simcore.inputs.files.folder import unpacked_size
from simcore.inputs.files.recognition import CHANGED_TIMETABLE, TIMETABLE, roles_in
from simcore.inputs.gtfs.archive import is_gtfs
from simcore.inputs.tables.rules import ALL
from simcore.inputs.workbooks.sheets import is_workbook
from simcore.kpis.estimates import Estimates
from simcore.kpis.passenger_hours import STRANDED
from simcore.outside import OutsideError, host_of
from simcore.results.headline import KpiLookup
from simcore.results.roads import road_lookup

logger = logging.getLogger(__name__)

RECALIBRATE = "outcome.recalibrate"  # which ends by calling `run_on`

_ADVANCE = "outcome.advance"
_ERRORS_QUOTED = 5


@transaction.atomic
def start_due_assessments() -> None:
    """Starts each due assessment once, however many ticks were missed or doubled."""
    due = Assessment.objects.filter(
        due__lte=timezone.now(), is_paused=False, scenario__is_archived=False
    )
    for assessment in due.select_for_update(skip_locked=True, no_key=True, of=["self"]):
        if not _is_running(assessment):
            _begin(assessment, assessment.due)
            assessment.save()


@transaction.atomic
def assess_now(assessment: Assessment) -> Outcome:
    if _is_running(Assessment.objects.select_for_update(no_key=True).get(id=assessment.id)):
        raise RefusedError("This assessment is running already.")
    return _begin(assessment, timezone.now())


def _is_running(assessment: Assessment) -> bool:
    return assessment.outcomes.filter(status=Outcome.Status.RUNNING).exists()


def _begin(assessment: Assessment, due: datetime) -> Outcome:
    outcome, _ = assessment.outcomes.get_or_create(due=due)
    enqueue(_ADVANCE, outcome.id, user=assessment.author_id)
    return outcome


def _advance(outcome_id: int) -> None:
    if not (
        outcome := Outcome.objects.filter(id=outcome_id, status=Outcome.Status.RUNNING).first()
    ):
        return
    if outcome.version is None:
        try:
            _prepare(outcome)
        except OutsideError as error:
            _give_up(outcome_id, f"The timetable could not be fetched. {error}")
        except RefusedError as refusal:
            _give_up(outcome_id, str(refusal))
    elif outcome.run is None:
        _give_up(outcome_id, "Its run was deleted.")
    elif outcome.run.status == Run.Status.DONE:
        _judge(outcome, outcome.run)
    elif not outcome.run.is_active:
        reason = _errors_of(outcome.version) or outcome.run.error
        _give_up(outcome_id, reason or "Its run was cancelled.")


def _prepare(outcome: Outcome) -> None:
    assessment = outcome.assessment
    author, scenario, address = assessment.author, assessment.scenario, assessment.timetable_url
    _require_rights(assessment)
    fetched = _fetch_timetable(address) if address else None
    with transaction.atomic():
        unprepared = Outcome.objects.filter(id=outcome.id, version=None, recalibration="")
        if not unprepared.select_for_update(no_key=True):
            return
        version = lock_newest(scenario)
        if fetched and not _is_timetable_of(version, fetched):
            version = _with_timetable(outcome, fetched)
        if assessment.recalibrate_days:
            unprepared.update(recalibration=Outcome.Recalibration.WAITING)
            enqueue(RECALIBRATE, outcome.id, user=author.id)
        else:
            _start_run(outcome, version)


@transaction.atomic
def run_on(outcome: Outcome, version: Version) -> None:
    """Starts the outcome's run after a recalibration, whether that succeeded or not."""
    try:
        _start_run(outcome, version)
    except RefusedError as refusal:
        _give_up(outcome.id, str(refusal))


def _start_run(outcome: Outcome, version: Version) -> None:
    assessment = outcome.assessment
    _require_rights(assessment)
    if errors := _errors_of(version):
        raise RefusedError(errors)
    author, options, then = assessment.author, assessment.options, (_ADVANCE, outcome.id)
    outcome.run = start_run(version, author, options, purpose="assessment", afterwards=then)
    outcome.version = version
    outcome.save()
    logger.info("%s: started %s", outcome, outcome.run)


def _require_rights(assessment: Assessment) -> None:
    if assessment.is_stopped:
        raise RefusedError(
            f"{assessment.author} may no longer run this scenario. Save the assessment anew."
        )


def _with_timetable(outcome: Outcome, fetched: bytes) -> Version:
    """Adds a version with the fetched timetable. Refused if the old one would stay in use."""
    assessment = outcome.assessment
    cause = f"{FETCHED} {host_of(assessment.timetable_url)}."
    files = {_name_for(fetched): fetched}
    version, plan = replace_files(assessment.scenario, assessment.author, files, cause)
    if TIMETABLE in plan.unused:
        raise RefusedError(
            f"The fetched timetable was not taken. {' '.join(plan.warnings)} Remove that file."
        )
    return version


def _fetch_timetable(address: str) -> bytes:
    """Downloads the timetable, and refuses anything else, such as a sign-in page."""
    content = outside.fetch(address)
    if (size := unpacked_size("", content)) > (limit := settings.RAILCAST_UPLOAD_BYTES):
        raise OutsideError(
            f"What {host_of(address)} sent unpacks to {-(-size >> 20):,} MB, and the "
            f"limit is {limit >> 20:,} MB."
        )
    if TIMETABLE not in roles_in("", content):
        raise OutsideError(
            f"What {host_of(address)} sent is no GTFS feed, and no table with a "
            "timetable’s columns."
        )
    return content


def _is_timetable_of(version: Version, content: bytes) -> bool:
    """Whether the version's timetable is this content. A file outranks a workbook's sheet."""
    if version.files.filter(role=CHANGED_TIMETABLE).exists():
        return False
    files = version.files.filter(role=TIMETABLE)
    return any(file.content.read() == content for file in files.filter(other_roles=[]) or files)


def _name_for(timetable: bytes) -> str:
    if is_gtfs(timetable):
        return "gtfs.zip"
    return "timetable.xlsx" if is_workbook("", timetable) else TIMETABLE


def _errors_of(version: Version) -> str:
    errors = [str(finding) for finding in version.listed_findings() if finding.severity == "error"]
    return "\n".join([f"{version} has errors.", *errors[:_ERRORS_QUOTED]]) if errors else ""


def _kpis_of(run: Run) -> KpiLookup:
    """The run's KPIs, with the network-wide ones of its roads and its stranded passengers."""
    kpis = Results.of(run).kpis()
    if roads := roads_of(run):
        kpis = pl.concat([kpis, road_lookup(roads.frame.filter(section=ALL)).frame], how="diagonal")
    if run.passengers:
        kpis = pl.concat([kpis, _stranded_in(run)], how="diagonal")
    return KpiLookup(kpis)


def _stranded_in(run: Run) -> pl.DataFrame:
    """As a row of kpis.csv. An expired run has only the mean."""
    stored = PassengerReplication.objects.filter(run=run).order_by("number")
    counts, stranded = stored.values_list("counts__stranded", flat=True), Estimates()
    for count in counts or [run.passengers["stranded"] / run.done]:
        stranded.add(np.array([[count]], dtype=float))
    return stranded.frame({"line": [ALL], "stop": [ALL]}, "kpi", [STRANDED])


def _judge(outcome: Outcome, run: Run) -> None:
    assessment, kpis = outcome.assessment, _kpis_of(run)
    earlier = assessment.outcomes.filter(id__lt=outcome.id, run__status=Run.Status.DONE).first()
    last = earlier.run if earlier else None
    before = _kpis_of(last) if last and not last.trust.is_unsound else None
    checks = [
        Check.of(
            each,
            kpis.get(each.kpi, each.line),
            before.get(each.kpi, each.line) if before else None,
            demand=run.passengers.get("demand", ""),
        )
        for each in assessment.listed_thresholds
    ]
    comparison = None
    if last and not last.is_expired and (last.seed, last.most) == (run.seed, run.most):
        comparison, _ = Comparison.objects.get_or_create(base=last, variant=run)
        conclude(comparison)
    passes = all(check.is_met for check in checks) and not run.trust.is_unsound
    _end(
        outcome.id,
        status=Outcome.Status.PASSED if passes else Outcome.Status.FAILED,
        checks=CHECKS.dump_python(checks),
        comparison=comparison,
        stored_trust=run.stored_trust,
    )


def _give_up(outcome_id: int, reason: str) -> None:
    _end(outcome_id, status=Outcome.Status.ERROR, error=reason)


@transaction.atomic
def _end(outcome_id: int, **fields: object) -> None:
    if Outcome.objects.filter(id=outcome_id, status=Outcome.Status.RUNNING).update(**fields):
        queue_delivery(outcome_id)
        logger.info("outcome %s: %s %r", outcome_id, fields["status"], fields.get("error", ""))


ADVANCE = Work(_advance, _give_up, "outcome")
