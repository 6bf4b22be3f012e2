"""Calibrations, timetable advice and capacity studies."""

from datetime import datetime
from typing import Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from ninja import Router, Status
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, Id, JudgedOut, Replications, Seed
from railcast.api.scenarios import ScenarioOut
from railcast.observations.access import sets_of
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.models import Right, Scenario
from railcast.studies import adopting, lifecycle
from railcast.studies.access import download_for, studies_of, study_for
from railcast.studies.models import Study
from simcore.advice.advising import USUAL_ON_TIME_STARTS

router = Router(tags=["Calibration, advice and capacity"])

_SCENARIO, _ONE = "/scenarios/{int:scenario_id}", "/studies/{int:study_id}"


class NewCalibration(Body):
    """Without a set for `validation`, a part of `observed` is left out of the fit."""

    observed: Id
    validation: Id | None = None
    seed: Seed = 1
    version: Id | None = None


class NewAdvice(Body):
    """`percentile` is 85 unless given, or 50 if early vehicles are not held.

    `replications` is 20 unless given, or 1 if nothing varies.
    """

    percentile: float | None = Field(None, ge=1, le=99)
    on_time_starts: float = Field(USUAL_ON_TIME_STARTS, gt=0, lt=1)
    replications: Replications | None = None
    seed: Seed = 1
    version: Id | None = None


class NewCapacity(Body):
    """The headroom is that of `line`, or of the network, until punctuality falls under `level`.

    That is a share, or above 1 in per cent, and 5 points under today's unless given.
    `replications` is 5 unless given, or 1 if nothing varies.
    """

    line: str | None = None
    level: float | None = Field(None, gt=0, le=100)
    replications: Replications | None = None
    seed: Seed = 1
    version: Id | None = None


class Adoption(Body):
    """`after` names the newest version, if that is no longer the one that was studied."""

    after: Id | None = None


class StudyOut(JudgedOut):
    """`held_back` says why a calibration that is done has no `made_version`."""

    id: int
    kind: Literal["calibration", "advice", "capacity"]
    scenario: int = Field(alias="version.scenario_id")
    version: int = Field(alias="version.number")
    created: datetime
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    steps: int
    steps_done: int
    answer: str
    summary: dict[str, Any]
    findings: list[dict[str, str | int | float]]
    downloads: list[str]
    made_version: int | None = Field(None, alias="made.number")
    held_back: str


@router.post(_SCENARIO + "/calibrations", response={201: StudyOut})
def calibrate(request: HttpRequest, scenario_id: int, body: NewCalibration) -> Status[Study]:
    """It may be started while the observed data is still being read."""
    version = version_for(request, scenario_id, body.version, Right.EDIT)
    sets = sets_of(version.scenario)
    observed = get_object_or_404(sets, id=body.observed)
    validation = get_object_or_404(sets, id=body.validation) if body.validation else None
    study = lifecycle.start_calibration(version, user_of(request), observed, validation, body.seed)
    return Status(201, study)


@router.post(_SCENARIO + "/advice", response={201: StudyOut})
def advise(request: HttpRequest, scenario_id: int, body: NewAdvice) -> Status[Study]:
    version = version_for(request, scenario_id, body.version, Right.EDIT)
    options = body.model_dump(exclude={"version"})
    return Status(201, lifecycle.start_advice(version, user_of(request), **options))


@router.post(_SCENARIO + "/capacity", response={201: StudyOut})
def measure_capacity(request: HttpRequest, scenario_id: int, body: NewCapacity) -> Status[Study]:
    version = version_for(request, scenario_id, body.version, Right.EDIT)
    options = body.model_dump(exclude={"version"})
    return Status(201, lifecycle.start_capacity(version, user_of(request), **options))


@router.get(_SCENARIO + "/studies", response=list[StudyOut])
@paginate
def list_studies(request: HttpRequest, scenario_id: int) -> QuerySet[Study]:
    return studies_of(scenario_for(request, scenario_id))


@router.get(_ONE, response=StudyOut)
def get_study(request: HttpRequest, study_id: int) -> Study:
    return study_for(request, study_id)


@router.get(_ONE + "/report", response=dict[str, Any])
def get_study_report(request: HttpRequest, study_id: int) -> object:
    """What its page shows, with the charts as Plotly figures."""
    study = study_for(request, study_id)
    study.require_results()
    return study.report


@router.get(_ONE + "/files/{file_name}")
def get_study_file(request: HttpRequest, study_id: int, file_name: str) -> HttpResponseBase:
    return download_for(request, study_id, file_name)


@router.post(_ONE + "/cancel", response=StudyOut)
def cancel_study(request: HttpRequest, study_id: int) -> Study:
    lifecycle.cancel_study(study_for(request, study_id, Right.EDIT))
    return study_for(request, study_id)


@router.post(_ONE + "/versions", response={201: ScenarioOut})
def adopt_as_version(request: HttpRequest, study_id: int, body: Adoption) -> Status[Scenario]:
    study = study_for(request, study_id, Right.EDIT)
    after = body.after or study.version.number
    return Status(201, adopting.adopt_as_version(study, user_of(request), after).scenario)


@router.post(_ONE + "/variants", response={201: ScenarioOut})
def adopt_as_variant(
    request: HttpRequest, study_id: int, remedy: int | None = None
) -> Status[Scenario]:
    """Of a capacity study, `remedy` is the `number` of one of its `summary.remedies`."""
    variant = adopting.adopt_as_variant(study_for(request, study_id), user_of(request), remedy)
    return Status(201, variant.scenario)


@router.delete(_ONE, response={204: None})
def remove_study(request: HttpRequest, study_id: int) -> None:
    lifecycle.delete_study(study_for(request, study_id, Right.EDIT))
