"""Co-simulations, the installed FMUs, and a version as an FMU."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from ninja import Router, Schema, Status
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, Id, JudgedOut, Replications, Seed
from railcast.embedded.fmus import InstalledFmu, installed_fmus
from railcast.federations import lifecycle
from railcast.federations.access import (
    cosimulation_for,
    cosimulations_of,
    file_download,
    zip_download,
)
from railcast.federations.checking import State, check_federation
from railcast.federations.exporting import fmu_download
from railcast.federations.models import Cosimulation
from railcast.jobs.storable import storable
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.models import Right
from simcore.cosim.plan import Plan
from simcore.findings import did_you_mean, quoted
from simcore.inputs.files.text import normalised

router = Router(tags=["Co-simulation"])

_SCENARIO, _ONE = "/scenarios/{int:scenario_id}", "/cosimulations/{int:cosimulation_id}"
_VERSION = _SCENARIO + "/versions/{int:number}"

Pair = tuple[float | None, float | None]


class NewCosimulation(Body):
    """What is not given comes from federation.toml. The main run is the case "main"."""

    replications: Replications | None = None
    seed: Seed | None = None
    cases: list[str] | None = Field(None, min_length=1)
    version: Id | None = None


class FmuOut(Schema):
    name: str
    size: int
    sha256: str = Field(alias="digest")


class FederationOut(Schema):
    """`plan` has the keys of federation.toml, with times in seconds after midnight."""

    status: State
    findings: list[dict[str, str | int | float]]
    plan: dict[str, Any] | None


class EffectOut(Schema):
    """Each figure is a mean, and the half-width of its interval."""

    kpi: str
    plain: Pair = Field(alias="base")
    federated: Pair = Field(alias="variant")
    difference: Pair
    verdict: str


class CaseOut(Schema):
    """Its files are those of the `downloads` that lie in its `folder`."""

    number: int
    name: str = Field(alias="summary.name")
    verdict: Literal["pass", "fail", "broken", "stopped"] = Field(alias="summary.verdict")
    reasons: list[str] = Field(alias="summary.reasons")
    messages: int = Field(alias="summary.messages")
    faults: dict[str, int] = Field(alias="summary.faults")
    latency: list[dict[str, Any]] = Field(alias="summary.latency")
    estimation_error: list[dict[str, Any]] = Field(alias="summary.estimation_error")
    folder: str = Field(alias="summary.folder")
    effects: list[EffectOut]


class CosimulationOut(JudgedOut):
    """One that is "done" has results, and `has_passed` says if all its cases did."""

    id: int
    scenario: int = Field(alias="version.scenario_id")
    version: int = Field(alias="version.number")
    created: datetime
    replications: int
    seed: int
    status: Literal["queued", "running", "stopping", "done", "failed", "cancelled"]
    share_done: float
    at_case: str
    at_time: float | None
    answer: str
    has_passed: bool | None
    findings: list[dict[str, str | int | float]]
    fmus: dict[str, str]
    cases: list[CaseOut] = Field(alias="listed_cases")
    downloads: list[str]


@router.get("/fmus", response=list[FmuOut])
@paginate
def list_fmus(request: HttpRequest) -> list[InstalledFmu]:
    """Only an administrator's `railcast fmu add` on the server adds one."""
    return list(installed_fmus().values())


@router.get(_VERSION + "/federation", response=FederationOut)
def get_federation(request: HttpRequest, scenario_id: int, number: int) -> dict[str, object]:
    check = check_federation(version_for(request, scenario_id, number))
    return {
        "status": check.status,
        "findings": [finding.as_dict() for finding in check.findings],
        "plan": storable(check.plan.model_dump()) if check.plan else None,
    }


@router.get(_VERSION + "/export.fmu")
def export_fmu(request: HttpRequest, scenario_id: int, number: int) -> HttpResponseBase:
    return fmu_download(version_for(request, scenario_id, number))


@router.post(_SCENARIO + "/cosimulations", response={201: CosimulationOut})
def start_cosimulation(
    request: HttpRequest, scenario_id: int, body: NewCosimulation
) -> Status[Cosimulation]:
    version = version_for(request, scenario_id, body.version, Right.EDIT)
    plan = lifecycle.plan_to_start(version)
    started = lifecycle.start_cosimulation(
        version,
        user_of(request),
        body.replications or plan.federation.replications,
        plan.federation.seed if body.seed is None else body.seed,
        _places(plan, body.cases),
    )
    return Status(201, started)


@router.get(_SCENARIO + "/cosimulations", response=list[CosimulationOut])
@paginate
def list_cosimulations(request: HttpRequest, scenario_id: int) -> QuerySet[Cosimulation]:
    return cosimulations_of(scenario_for(request, scenario_id))


@router.get(_ONE, response=CosimulationOut)
def get_cosimulation(request: HttpRequest, cosimulation_id: int) -> Cosimulation:
    return cosimulation_for(request, cosimulation_id)


@router.get(_ONE + "/cases/{int:number}/timeline", response=dict[str, Any])
def get_timeline(request: HttpRequest, cosimulation_id: int, number: int) -> object:
    """The first replication's messages as a Plotly figure, or {} if there were none."""
    found = cosimulation_for(request, cosimulation_id)
    found.require_results()
    return get_object_or_404(found.cases.all(), number=number).timeline


@router.get(_ONE + "/files/{path:file_path}")
def get_cosimulation_file(
    request: HttpRequest, cosimulation_id: int, file_path: str
) -> HttpResponseBase:
    return file_download(cosimulation_for(request, cosimulation_id), file_path)


@router.get(_ONE + "/results.zip")
def get_cosimulation_files(request: HttpRequest, cosimulation_id: int) -> HttpResponseBase:
    return zip_download(cosimulation_for(request, cosimulation_id))


@router.post(_ONE + "/stop", response=CosimulationOut)
def stop_cosimulation(request: HttpRequest, cosimulation_id: int) -> Cosimulation:
    """It keeps what there is so far."""
    lifecycle.stop_cosimulation(cosimulation_for(request, cosimulation_id, Right.EDIT))
    return cosimulation_for(request, cosimulation_id)


@router.post(_ONE + "/cancel", response=CosimulationOut)
def cancel_cosimulation(request: HttpRequest, cosimulation_id: int) -> Cosimulation:
    """It keeps nothing."""
    lifecycle.cancel_cosimulation(cosimulation_for(request, cosimulation_id, Right.EDIT).id)
    return cosimulation_for(request, cosimulation_id)


@router.delete(_ONE, response={204: None})
def remove_cosimulation(request: HttpRequest, cosimulation_id: int) -> None:
    lifecycle.delete_cosimulation(cosimulation_for(request, cosimulation_id, Right.EDIT))


def _places(plan: Plan, names: Sequence[str] | None) -> list[int]:
    known = [normalised(case.name) for case in plan.cases]  # as the body's text is
    for name in names or ():
        if name not in known:
            hint = did_you_mean(name, known, f"Use one of: {', '.join(known)}.")
            raise ValidationError({"cases": f"There is no case called {quoted(name)}. {hint}"})
    return [place for place, name in enumerate(known) if not names or name in names]
