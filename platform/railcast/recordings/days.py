"""Adds each answer to its day. Every function here needs the recording's row to be locked."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import partial

from django.conf import settings
from django.db.models import Sum

from railcast.recordings.models import RecordedDay, Recording
from railcast.scenarios.quotas import bytes_used, quota_of
from simcore.recording.archive import day_of, start_of
from simcore.recording.asking import Answer
from simcore.recording.gaps import Gap
from simcore.recording.listener import Listener

_NOT_RUNNING = "Railcast was not running, or had no worker."
_ZIP_ENTRY = 200  # bytes that a file takes in a zip, beside its content
_RESERVE = 0.05  # of a quota, in which the day can still be read and runs can start


def add_answer(recording: Recording, answer: Answer, now: datetime) -> None:
    if (day := recording.today) and day.ends <= now:
        close_day(recording, day, now)
        day = None
    listener = recording.listener
    if not day:
        day = _begin_day(recording, now)
        listener.begin_day()
    if recording.rested_for or listener.is_overdue(now, recording.seconds, answer):
        _note(recording, listener.lapse(now, recording.rested_for or _NOT_RUNNING))
    heard = listener.hear(answer, now, partial(_refusal, recording, day))
    if heard.content:
        day.pieces.create(time=listener.polled, content=heard.content)
        day.messages += 1
        day.size += len(heard.content) + _ZIP_ENTRY
    day.damaged += answer.is_damaged
    day.save()
    _note(recording, heard.gaps)
    recording.rested_for = ""
    _keep(recording, listener)


def close_day(recording: Recording, day: RecordedDay, now: datetime) -> None:
    """Closes the day, after noting any open gap so that the day includes it."""
    listener = recording.listener
    missed = _NOT_RUNNING if listener.is_overdue(now, recording.seconds) else listener.trouble
    day.ends, day.is_closed = min(day.ends, now), True
    day.save(update_fields=["ends", "is_closed"])
    if reason := recording.why_it_rests or recording.rested_for or missed:
        _note(recording, listener.lapse(now, reason))
        _keep(recording, listener)


def _begin_day(recording: Recording, now: datetime) -> RecordedDay:
    date, zone = day_of(now, recording.zone), recording.zone
    before = recording.days.first()
    began = max(start_of(date, zone), before.ends) if before else now
    ends = start_of(date + timedelta(days=1), zone)
    return recording.days.create(date=date, began=min(began, now), ends=ends)


def _refusal(recording: Recording, day: RecordedDay, size: int) -> str:
    """Why a message cannot be stored, or "". It takes no lock, which would hold up all polls."""
    size, limit = size + _ZIP_ENTRY, settings.RAILCAST_RECORDED_DAY_BYTES
    used = recording.days.filter(date=day.date).aggregate(all=Sum("size", default=0))["all"]
    day.is_full |= used + size > limit
    if day.is_full:
        return (
            f"The day has reached its limit of {limit >> 20:,} MB. Poll less often, or ask an "
            "administrator for more."
        )
    if bytes_used(recording.author) + size > (1 - _RESERVE) * quota_of(recording.author):
        return (
            f"The quota of {recording.author} is nearly used up. Keep fewer days, delete old runs, "
            "or ask an administrator for more."
        )
    return ""


def _note(recording: Recording, gaps: Iterable[Gap]) -> None:
    for gap in gaps:
        if (last := recording.gaps.first()) and last.gap.is_continued_by(gap):
            last.end = gap.end
            last.save(update_fields=["end"])
        else:
            recording.gaps.create(start=gap.start, end=gap.end, reason=gap.reason)


def _keep(recording: Recording, listener: Listener) -> None:
    recording.stored_listener = listener.model_dump(mode="json")
    recording.save(update_fields=["stored_listener", "rested_for"])
