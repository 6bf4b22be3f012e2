"""A scenario's versions, with their files and edits, and copies and variants of them."""

import json
from datetime import datetime
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from ninja import File, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate
from pydantic import AfterValidator, Field

from railcast.accounts.models import user_of
from railcast.api.base import Body, Name
from railcast.api.findings import FindingOut, GroupedFindingsOut
from railcast.api.scenarios import ScenarioOut
from railcast.pages.downloads import download, zipped
from railcast.scenarios import assuming, models, variants, versions
from railcast.scenarios.access import scenario_for, version_for
from railcast.scenarios.differences import FileChanges
from railcast.scenarios.exporting import network_file
from railcast.scenarios.models import Right, Scenario, Version
from railcast.scenarios.sketching import MOST_WITH_TIMES, require_design_fits, sketch_json, too_many
from railcast.scenarios.stored_edits import edits_of
from railcast.scenarios.uploads import unpack
from simcore.atlas.board import LineService
from simcore.atlas.shapes import Line
from simcore.edits.kinds import AnyEdit
from simcore.findings import Findings
from simcore.results.finding_groups import grouped

router = Router(tags=["Versions"])

_SCENARIO = "/scenarios/{int:scenario_id}"
_VERSION = _SCENARIO + "/versions/{int:number}"


class FileOut(Schema):
    id: int
    name: str
    role: str
    other_roles: list[str]
    size: int


class FileChangesOut(Schema):
    """By name, against the version before."""

    added: list[str]
    replaced: list[str]
    removed: list[str]


class VersionOut(Schema):
    number: int
    author: str | None = Field(None, alias="author.username")
    created: datetime
    change: str
    status: str
    calibrated: bool = Field(alias="is_calibrated")
    calibration: str
    varies: bool | None
    typical: bool = Field(alias="is_typical")
    kept_plain: bool = Field(alias="is_kept_plain")
    findings: list[dict[str, str | int | float]]
    grouped_findings: GroupedFindingsOut
    files: list[FileOut]
    file_changes: FileChangesOut
    edits: list[dict[str, Any]]

    @staticmethod
    def resolve_file_changes(version: Version) -> FileChanges:
        return FileChanges.made_by(version)

    @staticmethod
    def resolve_grouped_findings(version: Version) -> object:
        return grouped(version.listed_findings()).as_dict()

    @staticmethod
    def resolve_edits(version: Version) -> object:
        return [edit.as_dict() for edit in edits_of(version)]


class UploadOut(VersionOut):
    """`in_doubt` names the files that stayed, though the upload may have been meant to end them."""

    warnings: list[str]
    in_doubt: list[str]


class Network(Schema):
    """What was understood, in the drawing's metres."""

    facts: dict[str, Any]
    survey: dict[str, Any]
    junctions: list[dict[str, Any]]
    routes: list[dict[str, Any]]


class Copy(Body):
    name: Name | None = None


def _few(edits: list[AnyEdit]) -> list[AnyEdit]:
    if excess := too_many([edit.kind for edit in edits]):
        raise ValueError(excess)
    return edits


FewEdits = Annotated[
    list[AnyEdit], Field(min_length=1, max_length=MOST_WITH_TIMES), AfterValidator(_few)
]


class Variant(Copy):
    edits: FewEdits


class Edits(Body):
    edits: FewEdits


class CheckOut(Schema):
    """`edits` has the findings of each. `lines` has those that change: null if one goes."""

    can_run: bool
    edits: list[list[FindingOut]]
    findings: list[FindingOut]
    lines: dict[str, LineService | None]
    new_track: list[Line]
    removed_track: list[Line]


class NewEdit(Body):
    edit: AnyEdit


@router.get(_SCENARIO + "/versions", response=list[VersionOut])
@paginate
def list_versions(request: HttpRequest, scenario_id: int) -> QuerySet[Version]:
    return scenario_for(request, scenario_id).versions.order_by("-number")


@router.get(_VERSION, response=VersionOut)
def get_version(request: HttpRequest, scenario_id: int, number: int) -> Version:
    return version_for(request, scenario_id, number)


@router.get(_VERSION + "/network", response=Network)
def get_network(request: HttpRequest, scenario_id: int, number: int) -> models.Generation:
    if generation := version_for(request, scenario_id, number).generations.order_by("id").last():
        return generation
    raise Http404


@router.get(_VERSION + "/export.zip")
def export_version(request: HttpRequest, scenario_id: int, number: int) -> HttpResponseBase:
    version = version_for(request, scenario_id, number)
    return download(f"{version}.zip", zipped(version.read_files()))


@router.get(_VERSION + "/network.dxf")
def get_network_dxf(request: HttpRequest, scenario_id: int, number: int) -> HttpResponseBase:
    version = version_for(request, scenario_id, number)
    return download("network.dxf", network_file(version, "network.dxf"))


@router.get(_VERSION + "/network.geojson")
def get_network_geojson(request: HttpRequest, scenario_id: int, number: int) -> HttpResponseBase:
    version = version_for(request, scenario_id, number)
    return download("network.geojson", network_file(version, "network.geojson"))


@router.post(_SCENARIO + "/files", response={201: UploadOut})
def replace_files(
    request: HttpRequest, scenario_id: int, files: File[list[UploadedFile]]
) -> Status[Version]:
    """A file takes the place of the one with its name, or else of the only one with its role."""
    scenario, findings = scenario_for(request, scenario_id, Right.EDIT), Findings()
    unpacked = unpack(files, findings)
    if findings.has_errors or not unpacked:
        raise ValidationError({"files": [*map(str, findings)] or ["There is no file in it."]})
    version, plan = versions.replace_files(scenario, user_of(request), unpacked)
    vars(version).update(warnings=plan.warnings, in_doubt=plan.in_doubt)
    return Status(201, version)


@router.get(_SCENARIO + "/files/{int:file_id}")
def get_file(request: HttpRequest, scenario_id: int, file_id: int) -> HttpResponseBase:
    scenario = scenario_for(request, scenario_id)
    file = get_object_or_404(models.File, id=file_id, version__scenario=scenario)
    return download(file.name, file.content.read(), typed=False)


@router.delete(_SCENARIO + "/files/{int:file_id}", response=VersionOut)
def remove_file(request: HttpRequest, scenario_id: int, file_id: int) -> Version:
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    file = get_object_or_404(models.File, id=file_id, version__scenario=scenario)
    return versions.remove_files(scenario, user_of(request), [file.name])


@router.post(_VERSION + "/restore", response={201: VersionOut})
def restore_version(request: HttpRequest, scenario_id: int, number: int) -> Status[Version]:
    version = version_for(request, scenario_id, number, Right.EDIT)
    return Status(201, versions.restore_version(version, user_of(request)))


@router.post(_VERSION + "/typical", response={201: VersionOut})
def assume_typical(request: HttpRequest, scenario_id: int, number: int) -> Status[Version]:
    """Adds a version with `operation.assume = "typical"`. This one must be the newest."""
    version = version_for(request, scenario_id, number, Right.EDIT)
    return Status(201, assuming.assume_typical(version, user_of(request)))


@router.post(_VERSION + "/saved-assumptions", response={201: VersionOut})
def save_assumptions(request: HttpRequest, scenario_id: int, number: int) -> Status[Version]:
    """Adds a version with the typical assumptions as tables. This one must be the newest."""
    version = version_for(request, scenario_id, number, Right.EDIT)
    return Status(201, assuming.save_assumptions(version, user_of(request)))


@router.post(_VERSION + "/copies", response={201: ScenarioOut})
def copy_version(
    request: HttpRequest, scenario_id: int, number: int, body: Copy
) -> Status[Scenario]:
    version = version_for(request, scenario_id, number)
    return Status(201, versions.copy_version(version, user_of(request), body.name or "").scenario)


@router.post(_VERSION + "/check", response=CheckOut)
def check_edits(request: HttpRequest, scenario_id: int, number: int, body: Edits) -> object:
    """Says what these edits would do after the version's own, and stores nothing."""
    version, edits = version_for(request, scenario_id, number), [e.as_dict() for e in body.edits]
    checked = json.loads(sketch_json(version, user_of(request), edits))
    return checked | {"lines": checked["changes"]["lines"]}


@router.post(_VERSION + "/variants", response={201: ScenarioOut})
def make_variant(
    request: HttpRequest, scenario_id: int, number: int, body: Variant
) -> Status[Scenario]:
    base = version_for(request, scenario_id, number)
    require_design_fits(base, user_of(request), body.edits)
    variant = variants.create_variant(base, user_of(request), body.edits, body.name or "")
    return Status(201, variant.scenario)


@router.post(_SCENARIO + "/edits", response={201: VersionOut})
def add_edit(request: HttpRequest, scenario_id: int, body: NewEdit) -> Status[Version]:
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    require_design_fits(scenario.newest, user_of(request), [body.edit])
    return Status(201, variants.add_edit(scenario, user_of(request), body.edit))


@router.delete(_VERSION + "/edits/{int:place}", response=VersionOut)
def remove_edit(request: HttpRequest, scenario_id: int, number: int, place: int) -> Version:
    """`place` counts from 1. The version must be the newest."""
    version = version_for(request, scenario_id, number, Right.EDIT)
    return variants.remove_edit(version, user_of(request), place)
