"""Scheduled assessments, and their outcomes."""

from datetime import datetime
from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Router, Schema, Status
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, FootedOut, Name, Replications, Seed
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right
from railcast.schedules.access import assessment_for, assessments_for
from railcast.schedules.assessing import assess_now
from railcast.schedules.models import MOST_DAYS, Assessment, Outcome
from railcast.schedules.reporting import recalibration_of
from railcast.schedules.thresholds import Check, Threshold
from simcore.experiments.options import USUAL_REPLICATIONS

router = Router(tags=["Assessments"])

_ONE = "/assessments/{int:assessment_id}"


class AssessmentIn(Body):
    """`schedule` is a cron rule with five fields, read in `time_zone`.

    It first recalibrates on the last `recalibrate_days` of the scenario's recording, unless that
    is 0. Left out, the number stays as it is.
    """

    name: Name
    schedule: str
    time_zone: str = "UTC"
    thresholds: list[Threshold] = Field(min_length=1)
    replications: Replications = USUAL_REPLICATIONS
    seed: Seed = 1
    timetable_url: str = ""
    recalibrate_days: int | None = Field(None, ge=0, le=MOST_DAYS)
    emails: list[str] = Field(default_factory=list)
    webhook: str = ""
    is_paused: bool = False


class AssessmentSummary(Schema):
    id: int
    scenario: int = Field(alias="scenario_id")
    name: str
    schedule: str
    time_zone: str
    thresholds: list[Threshold]
    replications: int
    seed: int
    recalibrate_days: int
    is_paused: bool
    due: datetime


class AssessmentOut(AssessmentSummary):
    """Addresses may hold secrets, so they are null for a viewer."""

    timetable_url: str | None = None
    emails: list[str] | None = None
    webhook: str | None = None


class RecalibrationOut(Schema):
    status: Literal["waiting", "running", "done", "no_new_days", "failed"]
    message: str
    study: int | None


class OutcomeOut(FootedOut):
    """`calibrated` may be of any time, and `recalibrated` is of this outcome."""

    id: int
    due: datetime
    status: Literal["running", "passed", "failed", "error"]
    error: str
    version: int | None = Field(None, alias="version.number")
    calibrated: bool = Field(False, alias="version.is_calibrated")
    recalibrated: bool = Field(alias="is_recalibrated")
    recalibration: RecalibrationOut | None
    run: int | None = Field(alias="run_id")
    comparison: int | None = Field(alias="comparison_id")
    checks: list[Check]
    undelivered: int

    @staticmethod
    def resolve_recalibration(outcome: Outcome) -> object:
        return recalibration_of(outcome)

    @staticmethod
    def resolve_undelivered(outcome: Outcome) -> int:
        return sum(map(bool, outcome.deliveries.values()))


@router.get("/assessments", response=list[AssessmentSummary])
@paginate
def list_assessments(request: HttpRequest) -> QuerySet[Assessment]:
    return assessments_for(request)


@router.post("/scenarios/{int:scenario_id}/assessments", response={201: AssessmentOut})
def add_assessment(
    request: HttpRequest, scenario_id: int, body: AssessmentIn
) -> Status[Assessment]:
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    return Status(201, _saved(request, Assessment(scenario=scenario), body.changes()))


@router.get(_ONE, response=AssessmentOut)
def get_assessment(request: HttpRequest, assessment_id: int) -> Assessment:
    assessment = assessment_for(request, assessment_id)
    if not assessment.scenario.allows(user_of(request), Right.EDIT):
        vars(assessment).update(timetable_url=None, emails=None, webhook=None)
    return assessment


@router.put(_ONE, response=AssessmentOut)
def change_assessment(request: HttpRequest, assessment_id: int, body: AssessmentIn) -> Assessment:
    return _saved(request, assessment_for(request, assessment_id, Right.EDIT), body.changes())


@router.delete(_ONE, response={204: None})
def remove_assessment(request: HttpRequest, assessment_id: int) -> None:
    assessment_for(request, assessment_id, Right.EDIT).delete()


@router.get(_ONE + "/outcomes", response=list[OutcomeOut])
@paginate
def list_outcomes(request: HttpRequest, assessment_id: int) -> QuerySet[Outcome]:
    return assessment_for(request, assessment_id).outcomes.select_related("version")


@router.post(_ONE + "/outcomes", response={201: OutcomeOut})
def assess(request: HttpRequest, assessment_id: int) -> Status[Outcome]:
    """Runs it now, beside its schedule."""
    return Status(201, assess_now(assessment_for(request, assessment_id, Right.EDIT)))


def _saved(request: HttpRequest, assessment: Assessment, values: dict[str, Any]) -> Assessment:
    for name, value in (values | {"author": user_of(request)}).items():
        setattr(assessment, name, value)
    assessment.full_clean()
    assessment.save()
    return assessment
