"""Runs, and their read-only links."""

from datetime import datetime
from typing import Any, Literal

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Router, Schema, Status
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, FootedOut, Id, Replications, Seed
from railcast.runs.access import run_for, run_to_link
from railcast.runs.lifecycle import cancel_run, delete_run, start_run
from railcast.runs.models import ResultLink, RoadTotals, Run
from railcast.runs.reading import disruption_cost_of
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.models import Right
from simcore.experiments.options import OptionError, RunOptions
from simcore.inputs.settings.keys import MeasuredAt

router = Router(tags=["Runs"])


class NewRun(Body):
    """With a precision, `replications` is the most. `version` is the newest unless given."""

    replications: Replications | None = None
    precision: float | None = Field(None, gt=0, lt=1)
    seed: Seed = 1
    deterministic: bool = False
    version: Id | None = None


class PassengersOut(Schema):
    demand: Literal["journeys", "counts", "assumed"]
    started: int
    arrived: int
    stranded: int


class RunOut(FootedOut):
    """`headline` has the network's KPIs, each as its mean and the half-width of its interval.

    With roads, it also has their `flow`, `occupancy`, `travel_time` and `delay`.
    `knock_on` has the cost of the scenario's disruptions in the same form, and is empty if none.
    `passengers` is as in summary.json, summed over the replications, and null with no demand.
    An observed run has `days` in place of replications.
    """

    id: int
    scenario: int = Field(alias="version.scenario_id")
    version: int = Field(alias="version.number")
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    error: str
    seed: int
    replications: int = Field(alias="expected")
    replications_done: int = Field(alias="done")
    precision: float | None
    precision_reached: bool | None
    deterministic: bool = Field(alias="is_deterministic")
    is_expired: bool
    is_observed: bool
    days: list[str]
    calibrated: bool = Field(alias="version.is_calibrated")
    calibration: str = Field(alias="version.calibration")
    kpi_at: MeasuredAt
    created: datetime
    ended: datetime | None
    headline: dict[str, tuple[float, float | None] | None]
    knock_on: dict[str, tuple[float, float | None]]
    knock_on_answer: str
    gridlocks: list[dict[str, Any]]
    passengers: PassengersOut | None

    @staticmethod
    def resolve_passengers(run: Run) -> object:
        return run.passengers or None

    @staticmethod
    def resolve_gridlocks(run: Run) -> object:
        stored = RoadTotals.objects.filter(run=run).values_list("gridlocks", flat=True)
        return stored.get() if run.has_roads else []

    @staticmethod
    def resolve_knock_on_answer(run: Run) -> str:
        return cost.sentence() if (cost := disruption_cost_of(run)) else ""


class LinkOut(Schema):
    id: int
    url: str
    created: datetime


@router.post("/scenarios/{int:scenario_id}/runs", response={201: RunOut})
def run_scenario(request: HttpRequest, scenario_id: int, body: NewRun | None = None) -> Status[Run]:
    """It may be started while the scenario is still being checked."""
    body = body or NewRun.model_validate({})
    version = version_for(request, scenario_id, body.version, Right.EDIT)
    most = body.replications or (settings.RAILCAST_MOST_REPLICATIONS if body.precision else None)
    try:
        options = RunOptions(most, body.precision, body.seed, deterministic=body.deterministic)
    except OptionError as error:
        raise ValidationError({"deterministic": str(error)}) from None
    return Status(201, start_run(version, user_of(request), options))


@router.get("/scenarios/{int:scenario_id}/runs", response=list[RunOut])
@paginate
def list_runs(request: HttpRequest, scenario_id: int) -> QuerySet[Run]:
    scenario = scenario_for(request, scenario_id)
    runs = Run.objects.visible_to(user_of(request)).simulated()
    return runs.filter(version__scenario=scenario).listed()


@router.get("/runs/{int:run_id}", response=RunOut)
def get_run(request: HttpRequest, run_id: int) -> Run:
    return run_for(request, run_id)


@router.post("/runs/{int:run_id}/cancel", response=RunOut)
def cancel(request: HttpRequest, run_id: int) -> Run:
    cancel_run(run_for(request, run_id, Right.EDIT).id)
    return run_for(request, run_id)


@router.delete("/runs/{int:run_id}", response={204: None})
def remove_run(request: HttpRequest, run_id: int) -> None:
    delete_run(run_for(request, run_id, Right.EDIT))


@router.get("/runs/{int:run_id}/links", response=list[LinkOut])
@paginate
def list_links(request: HttpRequest, run_id: int) -> QuerySet[ResultLink]:
    return run_to_link(request, run_id).links.all()


@router.post("/runs/{int:run_id}/links", response={201: LinkOut})
def make_link(request: HttpRequest, run_id: int) -> Status[ResultLink]:
    return Status(201, ResultLink.make(run_to_link(request, run_id), user_of(request)))


@router.delete("/runs/{int:run_id}/links/{int:link_id}", response={204: None})
def revoke_link(request: HttpRequest, run_id: int, link_id: int) -> None:
    get_object_or_404(run_to_link(request, run_id).links.all(), id=link_id).delete()
