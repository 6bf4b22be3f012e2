"""Scenarios, and who may use them."""

from datetime import datetime
from typing import Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import File, Form, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, Id, Name
from railcast.api.findings import GroupedFindingsOut
from railcast.library.recipients import addresses_of, links_to
from railcast.scenarios.access import scenario_for
from railcast.scenarios.dependants import work_kept_from, work_lost_with
from railcast.scenarios.models import Right, Scenario, tidy_tags
from railcast.scenarios.sharing import ROLE_NAMES, set_sharing
from railcast.scenarios.uploads import unpack
from railcast.scenarios.versions import create_scenario, delete_scenario
from simcore.findings import Findings
from simcore.inputs.files.text import normalised
from simcore.results.finding_groups import grouped

router = Router(tags=["Scenarios"])

Role = Literal["none", "viewer", "editor"]


class ScenarioSummary(Schema):
    """`version` and `status` are those of the newest version."""

    id: int
    name: str
    tags: list[str]
    owner: str | None
    is_archived: bool
    changed: datetime
    version: int
    status: Literal["checking", "ready", "invalid"]

    @staticmethod
    def resolve_owner(scenario: Scenario) -> str | None:
        return scenario.owner.username if scenario.owner else None

    @staticmethod
    def resolve_version(scenario: Scenario) -> int:
        return scenario.newest.number

    @staticmethod
    def resolve_status(scenario: Scenario) -> str:
        return scenario.newest.status


class ScenarioOut(ScenarioSummary):
    calibrated: bool = Field(alias="newest.is_calibrated")
    calibration: str = Field(alias="newest.calibration")
    findings: list[dict[str, str | int | float]]
    grouped_findings: GroupedFindingsOut

    @staticmethod
    def resolve_findings(scenario: Scenario) -> object:
        return scenario.newest.findings

    @staticmethod
    def resolve_grouped_findings(scenario: Scenario) -> object:
        return grouped(scenario.newest.listed_findings()).as_dict()


class ScenarioChange(Body):
    name: Name | None = None
    tags: list[str] | None = None
    is_archived: bool | None = None


class TeamRole(Body):
    team: Id
    role: Role


class Sharing(Body):
    everyone: Role = "none"
    teams: list[TeamRole] = []


class WorkOut(Schema):
    user: str
    kind: str
    count: int


class Deletion(Schema):
    """What would go with the scenario, and what colleagues would keep."""

    lost: list[WorkOut]
    kept: list[WorkOut]


class LinkToIt(Schema):
    id: int
    run: int = Field(alias="run_id")
    author: str = Field(alias="author.username")
    created: datetime


class ReportAddress(Schema):
    """`address` is a mail address, or "webhook"."""

    assessment: int = Field(alias="assessment.id")
    address: str = Field(alias="key")


class Recipients(Schema):
    links: list[LinkToIt]
    addresses: list[ReportAddress]


@router.get("/scenarios", response=list[ScenarioSummary])
@paginate
def list_scenarios(
    request: HttpRequest, search: str = "", tag: str = "", archived: bool = False
) -> QuerySet[Scenario]:
    visible = Scenario.objects.allowing(user_of(request), Right.VIEW).filter(is_archived=archived)
    return visible.matching(normalised(search), normalised(tag)).order_by("-id")


@router.post("/scenarios", response={201: ScenarioOut})
def upload_scenario(
    request: HttpRequest, files: File[list[UploadedFile]], name: Form[Name] = "New scenario"
) -> Status[Scenario]:
    """A zip, or several files. A worker then checks them, so poll `status`."""
    findings = Findings()
    unpacked = unpack(files, findings)
    return Status(
        201, create_scenario(normalised(name), user_of(request), unpacked, findings).scenario
    )


@router.get("/scenarios/{int:scenario_id}", response=ScenarioOut)
def get_scenario(request: HttpRequest, scenario_id: int) -> Scenario:
    return scenario_for(request, scenario_id)


@router.patch("/scenarios/{int:scenario_id}", response=ScenarioOut)
def change_scenario(request: HttpRequest, scenario_id: int, body: ScenarioChange) -> Scenario:
    scenario = scenario_for(
        request, scenario_id, Right.EDIT if body.is_archived is None else Right.MANAGE
    )
    for name, value in body.changes().items():
        setattr(scenario, name, tidy_tags(value) if name == "tags" else value)
    scenario.save(update_fields=[*body.changes(), "changed"])
    return scenario


@router.delete("/scenarios/{int:scenario_id}", response={204: None})
def remove_scenario(request: HttpRequest, scenario_id: int) -> None:
    delete_scenario(scenario_for(request, scenario_id, Right.MANAGE))


@router.get("/scenarios/{int:scenario_id}/deletion", response=Deletion)
def preview_deletion(request: HttpRequest, scenario_id: int) -> dict[str, object]:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    return {"lost": work_lost_with(scenario), "kept": work_kept_from(scenario)}


@router.get("/scenarios/{int:scenario_id}/recipients", response=Recipients)
def list_recipients(request: HttpRequest, scenario_id: int) -> dict[str, object]:
    """Who gets its results without signing in."""
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    return {"links": links_to(scenario), "addresses": addresses_of(scenario)}


@router.get("/scenarios/{int:scenario_id}/sharing", response=Sharing)
def get_sharing(request: HttpRequest, scenario_id: int) -> dict[str, object]:
    scenario = scenario_for(request, scenario_id)
    teams = [{"team": s.team_id, "role": ROLE_NAMES[s.right]} for s in scenario.shares.all()]
    return {"everyone": ROLE_NAMES[scenario.open_to], "teams": teams}


@router.put("/scenarios/{int:scenario_id}/sharing", response=Sharing)
def share_scenario(request: HttpRequest, scenario_id: int, body: Sharing) -> Sharing:
    scenario = scenario_for(request, scenario_id, Right.MANAGE)
    set_sharing(scenario, user_of(request), body.everyone, {t.team: t.role for t in body.teams})
    return body
