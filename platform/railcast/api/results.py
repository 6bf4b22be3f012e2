"""What a finished run found: its files, and its KPIs and losses under the dashboards' filters."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponseBase
from ninja import Query, Router, Schema
from ninja.pagination import paginate
from pydantic import Field

from railcast.dashboards.downloads import FILES
from railcast.dashboards.filtered_results import kpis_of, losses_of
from railcast.pages.downloads import download
from railcast.refusals import RefusedError
from railcast.runs.access import run_for
from railcast.runs.reading import Results
from railcast.runs.totals import STORED_LOSSES
from simcore.findings import quoted
from simcore.kpis.energy import EnergySplit
from simcore.kpis.scope import Selection

router = Router(tags=["Results"])

_RUN = "/runs/{int:run_id}"


class Filter(Schema):
    """Times are seconds after midnight. `direction` is a number from `/directions`."""

    line: str | None = None
    stop: str | None = None
    direction: int | None = Field(None, ge=0, lt=2**31)
    start: float | None = Field(None, allow_inf_nan=False)
    end: float | None = Field(None, allow_inf_nan=False)
    early: float | None = Field(None, ge=0, allow_inf_nan=False)
    late: float | None = Field(None, ge=0, allow_inf_nan=False)


class KpiOut(Schema):
    line: str
    stop: str
    kpi: str
    mean: float
    ci_low: float | None
    ci_high: float | None


class DirectionOut(Schema):
    direction: int
    line: str
    stops: list[str]
    trips: int


class MotionOut(Schema):
    """Each entry starts a piece of constant acceleration. `route` is a place in the network's."""

    route: int
    length: float
    times: list[float]
    distances: list[float]
    speeds: list[float]
    accelerations: list[float]


def _file_route(name: str) -> Callable[[HttpRequest, int], HttpResponseBase]:
    def route(request: HttpRequest, run_id: int) -> HttpResponseBase:
        run = run_for(request, run_id)
        run.require_results()
        return download(name, FILES[name](run))

    route.__name__ = f"get_{name.replace('.', '_')}"
    return route


for _name in FILES:
    router.get(f"{_RUN}/{_name}", summary=_name)(_file_route(_name))


@router.get(_RUN + "/kpis", response=list[KpiOut])
@paginate
def list_kpis(request: HttpRequest, run_id: int, filters: Query[Filter]) -> list[dict[str, Any]]:
    return kpis_of(*_selected(request, run_id, filters)).frame.to_dicts()


@router.get(_RUN + "/losses", response=dict[str, list[dict[str, Any]]])
def get_losses(request: HttpRequest, run_id: int, filters: Query[Filter]) -> object:
    """Where time is lost. A junction is a place in the network's `junctions`."""
    losses = losses_of(*_selected(request, run_id, filters))
    return STORED_LOSSES.dump_python(losses, exclude={"energy"})


@router.get(_RUN + "/energy", response=EnergySplit)
def get_energy(request: HttpRequest, run_id: int, filters: Query[Filter]) -> EnergySplit:
    """Where the energy goes. Each figure is a mean in kWh, and the half-width of its interval."""
    if energy := losses_of(*_selected(request, run_id, filters)).energy:
        return energy
    raise RefusedError(
        "Observed days, a single stop and runs of an earlier release have no energy."
    )


@router.get(_RUN + "/directions", response=list[DirectionOut])
@paginate
def list_directions(request: HttpRequest, run_id: int) -> list[dict[str, object]]:
    directions = _results(request, run_id, raw=False).plan.scope.directions.all
    return [
        {"direction": number, "line": each.line, "stops": each.stops, "trips": each.trip_count}
        for number, each in enumerate(directions)
    ]


@router.get(_RUN + "/motion", response=list[MotionOut])
@paginate
def list_motion(request: HttpRequest, run_id: int, trip: str) -> list[dict[str, object]]:
    """Of one trip in the first replication: an item for each part in which it was driven."""
    results = _results(request, run_id, raw=True)
    if trip not in results.plan.schedule.trip_names:
        raise Http404
    number = results.plan.schedule.trip_names.index(trip)
    return [part._asdict() for part in results.motion_of(number)]


def _results(request: HttpRequest, run_id: int, *, raw: bool) -> Results:
    run = run_for(request, run_id)
    run.require_results(raw=raw)
    return Results.of(run)


def _selected(request: HttpRequest, run_id: int, filters: Filter) -> tuple[Results, Selection]:
    selection = Selection(**filters.model_dump())
    results = _results(request, run_id, raw=selection != Selection())
    scope = results.plan.scope
    for key, known in (("line", scope.schedule.line_names), ("stop", scope.schedule.stop_names)):
        if (name := getattr(selection, key)) is not None and name not in known:
            raise ValidationError({key: f"This run has no {key} {quoted(name)}."})
    if selection != Selection() and not (
        results.plan.has_trams and scope.narrowed(selection).counted.any()
    ):
        raise ValidationError("No stop visits match these filters.")
    return results, selection
