"""Mending a scenario in place: its stops, rows, columns and settings."""

from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from ninja import Router, Schema, Status
from pydantic import Field, StringConstraints

from railcast.accounts.models import user_of
from railcast.api.base import Body
from railcast.api.versions import VersionOut
from railcast.scenarios import columns, rows, setting_changes, stop_names
from railcast.scenarios.access import file_for, version_for
from railcast.scenarios.models import Right, Version
from railcast.scenarios.service_days import service_days_of
from simcore.atlas.survey import DrawnStop
from simcore.inputs.files.recognition import TABLES, TIMETABLE
from simcore.inputs.gtfs.service_days import ServiceDays
from simcore.inputs.settings.catalogue import catalogue
from simcore.inputs.settings.editing import stated_in

router = Router(tags=["Mending"])

_VERSION = "/scenarios/{int:scenario_id}/versions/{int:number}"
_FILE = "/scenarios/{int:scenario_id}/files/{int:file_id}"

_Stop = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]
_Plain = bool | int | float | str


class StopMapping(Body):
    """For each stop of the timetable, the id or the name of the drawn stop that it is."""

    stops: dict[_Stop, _Stop] = Field({}, max_length=5000)


class RowChange(Body):
    """Rows count as in findings. A row that is added gets this number."""

    action: rows.Action = "change"
    row: int = 1
    cells: list[str] = Field([], max_length=1000)
    sheet: str = ""


class ColumnNames(Body):
    """Railcast's name for each column in turn, or "" for one that is not used."""

    table: str = Field(TIMETABLE, pattern=f"^({'|'.join(TABLES).replace('.', '[.]')})$")
    names: list[str] = []
    row: int | None = None
    sheet: str = ""


class SettingChanges(Body):
    """By keys like "kpi.late". Null takes a key out, and those that are not given stay."""

    settings: dict[str, _Plain | list[_Plain] | dict[str, float] | None] = {}


class SettingOut(Schema):
    """`value` is what the scenario's file states, and `default` is in words."""

    name: str
    title: str
    about: str
    unit: str
    group: str
    kind: str
    choices: dict[str, str]
    default: str
    value: Any


@router.get(_VERSION + "/stops", response=list[DrawnStop])
def get_drawn_stops(request: HttpRequest, scenario_id: int, number: int) -> list[DrawnStop]:
    return stop_names.drawn_stops(version_for(request, scenario_id, number), user_of(request))


@router.post(_VERSION + "/stops", response={201: VersionOut})
def map_stops(
    request: HttpRequest, scenario_id: int, number: int, body: StopMapping
) -> Status[Version]:
    """Writes them into stop_map.csv. The version must be the newest."""
    version = version_for(request, scenario_id, number, Right.EDIT)
    return Status(201, stop_names.map_stops(version, user_of(request), body.stops))


@router.post(_FILE + "/rows", response={201: VersionOut})
def edit_row(
    request: HttpRequest, scenario_id: int, file_id: int, body: RowChange
) -> Status[Version]:
    """Refused if the row has been changed or moved since the file's version."""
    file, user = file_for(request, scenario_id, file_id, Right.EDIT), user_of(request)
    saved = rows.edit_row(file, body.sheet, user, body.action, body.row, body.cells)
    return Status(201, saved.version)


@router.post(_FILE + "/columns", response={201: VersionOut})
def name_columns(
    request: HttpRequest, scenario_id: int, file_id: int, body: ColumnNames
) -> Status[Version]:
    file, user = file_for(request, scenario_id, file_id, Right.EDIT), user_of(request)
    named = columns.name_columns(file, body.sheet, user, body.table, body.names, body.row)
    return Status(201, named)


@router.get(_VERSION + "/settings", response=list[SettingOut])
def get_settings(request: HttpRequest, scenario_id: int, number: int) -> list[dict[str, Any]]:
    stated = setting_changes.stated_settings(version_for(request, scenario_id, number))
    return [vars(key) | {"value": stated_in(stated, name)} for name, key in catalogue().items()]


@router.post(_VERSION + "/settings", response={201: VersionOut})
def change_settings(
    request: HttpRequest, scenario_id: int, number: int, body: SettingChanges
) -> Status[Version]:
    """Refused if one of these keys has been changed since this version."""
    version = version_for(request, scenario_id, number, Right.EDIT)
    given = ((key, value) for key, value in body.settings.items() if value is not None)
    if faults := [fault for each in given if (fault := setting_changes.fault_of(*each))]:
        raise ValidationError({"settings": [*faults]})
    return Status(201, setting_changes.change_settings(version, user_of(request), body.settings))


@router.get(_VERSION + "/service-days", response=ServiceDays)
def get_service_days(request: HttpRequest, scenario_id: int, number: int) -> ServiceDays:
    """The days and the lines to choose from, with the trips of each line on each day."""
    return service_days_of(version_for(request, scenario_id, number), user_of(request))
