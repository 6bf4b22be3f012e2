"""A scenario's recording of a GTFS-Realtime feed."""

import datetime as dt
from typing import Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Router, Schema, Status
from ninja.pagination import paginate
from pydantic import Field

from railcast.accounts.models import user_of
from railcast.api.base import Body
from railcast.recordings.access import recording_for
from railcast.recordings.lifecycle import delete_recording, save_recording
from railcast.recordings.models import (
    LONGEST_INTERVAL,
    MOST_DAYS_KEPT,
    RecordedDay,
    RecordedGap,
    Recording,
)
from railcast.recordings.storing import close_today
from railcast.scenarios.access import scenario_for
from railcast.scenarios.models import Right

router = Router(tags=["Recordings"])

_ONE = "/scenarios/{int:scenario_id}/recording"


class RecordingIn(Body):
    """What is left out stays as it is.

    A new one needs its `address`. It polls each 15 `seconds`, has 28 `days_kept`, and takes the
    scenario's `time_zone`.
    """

    address: str | None = Field(None, min_length=1, max_length=2000)
    seconds: int | None = Field(None, ge=1, le=LONGEST_INTERVAL)
    days_kept: int | None = Field(None, ge=1, le=MOST_DAYS_KEPT)
    time_zone: str | None = None
    is_paused: bool | None = None


class RecordedDayOut(Schema):
    """`recorded_share` is of the time from `began` to `until`."""

    id: int
    date: dt.date
    status: Literal["recording", "waiting", "stored", "empty", "deleted"]
    began: dt.datetime
    until: dt.datetime
    recorded_share: float
    messages: int
    damaged: int
    size: int
    is_full: bool
    remark: str
    observed: int | None = Field(alias="observed_id")


class RecordingOut(Schema):
    """An address may hold a key, so only its `host` is given."""

    scenario: int = Field(alias="scenario_id")
    host: str
    seconds: int
    days_kept: int
    time_zone: str
    is_paused: bool
    status: Literal["starting", "recording", "failing", "paused"]
    reason: str
    today: RecordedDayOut | None

    @staticmethod
    def resolve_status(recording: Recording) -> str:
        return recording.standing[0].value

    @staticmethod
    def resolve_reason(recording: Recording) -> str:
        return recording.standing[1]


class RecordedGapOut(Schema):
    start: dt.datetime
    end: dt.datetime
    reason: str


@router.get(_ONE, response=RecordingOut)
def get_recording(request: HttpRequest, scenario_id: int) -> Recording:
    return recording_for(request, scenario_id)


@router.put(_ONE, response=RecordingOut)
def set_recording(request: HttpRequest, scenario_id: int, body: RecordingIn) -> Recording:
    """Adds it, or changes it."""
    scenario = scenario_for(request, scenario_id, Right.EDIT)
    return save_recording(scenario, user_of(request), body.changes())


@router.delete(_ONE, response={204: None})
def remove_recording(request: HttpRequest, scenario_id: int) -> None:
    """The observed data that it has made stays."""
    delete_recording(recording_for(request, scenario_id, Right.EDIT))


@router.get(_ONE + "/days", response=list[RecordedDayOut])
@paginate
def list_recorded_days(request: HttpRequest, scenario_id: int) -> QuerySet[RecordedDay]:
    return recording_for(request, scenario_id).days.all()


@router.get(_ONE + "/gaps", response=list[RecordedGapOut])
@paginate
def list_recorded_gaps(request: HttpRequest, scenario_id: int) -> QuerySet[RecordedGap]:
    return recording_for(request, scenario_id).gaps.all()


@router.post(_ONE + "/close", response={201: RecordedDayOut})
def close_recorded_day(request: HttpRequest, scenario_id: int) -> Status[RecordedDay]:
    """Closes the day now. A worker then makes observed data of it."""
    return Status(201, close_today(recording_for(request, scenario_id, Right.EDIT)))
