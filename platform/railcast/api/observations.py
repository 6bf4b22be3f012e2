"""Observed data, and a run laid beside it."""

from datetime import datetime
from typing import Literal

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from ninja import File, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, JudgedOut
from railcast.observations import views
from railcast.observations.access import observed_for, sets_of
from railcast.observations.agreement import Agreement, Gap, have_one_timetable
from railcast.observations.lifecycle import add_observed, delete_observed, read_again
from railcast.observations.models import ObservedSet
from railcast.refusals import RefusedError
from railcast.runs.access import run_for
from railcast.runs.reading import Results
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right
from simcore.inputs.settings.keys import ObservedColumns
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import TRAM_KPIS

router = Router(tags=["Observed data"])

_ONE = "/observed/{int:observed_id}"


class Reading(Body):
    """What is not given comes from the scenario's settings under `observed`."""

    columns: ObservedColumns = ObservedColumns()
    time_zone: str = Field("", max_length=60)
    version: int | None = Field(None, ge=1, lt=2**31)


class ObservedOut(JudgedOut):
    """`run` has its KPIs and stop visits. It is null if no row belongs to a planned trip.

    Of positions and trip updates, `rows` counts those, and `usable_rows` the ones that gave visits.
    """

    id: int
    scenario: int = Field(alias="version.scenario_id")
    version: int = Field(alias="version.number")
    name: str
    size: int
    created: datetime
    status: Literal["reading", "ready", "invalid"]
    header: list[str]
    columns: dict[str, str]
    time_zone: str
    rows: int
    usable_rows: int
    days: int
    findings: list[dict[str, str | int | float]]
    run: int | None = Field(alias="run_id")

    @staticmethod
    def resolve_status(observed: ObservedSet) -> str:
        ended = "ready" if observed.status == ObservedSet.Status.DONE else "invalid"
        return "reading" if observed.is_active else ended


class GapOut(Schema):
    """Each figure is a mean and the half-width of its interval. The verdict is on the model's."""

    line: str
    kpi: str
    observed: tuple[float, float | None]
    simulated: tuple[float, float | None]
    difference: tuple[float, float | None]
    verdict: Literal["no clear gap", "too high", "too low"]


@router.post("/scenarios/{int:scenario_id}/observed", response={201: ObservedOut})
def upload_observed(
    request: HttpRequest, scenario_id: int, files: File[list[UploadedFile]]
) -> Status[ObservedSet]:
    """One file or zip, of stop visits or of positions."""
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    return Status(201, add_observed(scenario, user_of(request), files))


@router.get("/scenarios/{int:scenario_id}/observed", response=list[ObservedOut])
@paginate
def list_observed(request: HttpRequest, scenario_id: int) -> QuerySet[ObservedSet]:
    return sets_of(scenario_for(request, scenario_id))


@router.get(_ONE, response=ObservedOut)
def get_observed(request: HttpRequest, observed_id: int) -> ObservedSet:
    return observed_for(request, observed_id)


@router.post(_ONE + "/read", response=ObservedOut)
def read_observed(request: HttpRequest, observed_id: int, body: Reading) -> ObservedSet:
    """Again: against `version`, or else the newest version unless that has another timetable."""
    observed = observed_for(request, observed_id, Right.EDIT)
    read_again(observed, body.columns.model_dump(), body.time_zone, body.version)
    return observed


@router.get(_ONE + "/download")
def download_observed(request: HttpRequest, observed_id: int) -> HttpResponseBase:
    return views.table(request, observed_id)


@router.delete(_ONE, response={204: None})
def remove_observed(request: HttpRequest, observed_id: int) -> None:
    delete_observed(observed_for(request, observed_id, Right.EDIT))


@router.get("/runs/{int:run_id}/against/{int:observed_id}", response=list[GapOut])
@paginate
def list_gaps(request: HttpRequest, run_id: int, observed_id: int) -> list[Gap]:
    """The KPIs of the network and of each line, over the stop visits that were recorded."""
    run = run_for(request, run_id)
    observed = get_object_or_404(sets_of(run.version.scenario), id=observed_id)
    if not observed.run:
        raise RefusedError(f"{observed} has no KPIs. Its findings say why.")
    for side in (run, observed.run):
        side.require_results(raw=True)
    seen, simulated = Results.of(observed.run), Results.of(run)
    if not have_one_timetable(seen, simulated):
        raise RefusedError(f"{observed} was read against another timetable than this run has.")
    agreement = Agreement(seen, simulated, simulated.plan.scope)
    return [gap for line in (ALL, *agreement.lines) for gap in agreement.gaps(TRAM_KPIS, line)]
