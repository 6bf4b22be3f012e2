"""Closes a day, makes observed data of it, and clears away the days that are no longer kept."""

import logging
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from railcast.jobs.queue import enqueue_once
from railcast.jobs.works import Work
from railcast.observations.lifecycle import delete_observed, store_observed
from railcast.pages.downloads import zipped
from railcast.recordings.days import close_day
from railcast.recordings.models import RecordedDay, Recording
from railcast.recordings.timetables import trips_named_in, version_of
from railcast.refusals import RefusedError
from railcast.scenarios.versions import lock_scenario
from railcast.studies.models import Study
from simcore.observed.positions.recognition import GAPS
from simcore.recording.archive import name_of
from simcore.recording.gaps import gaps_csv

logger = logging.getLogger(__name__)

_STORE = "recordings.store"
_TRY_AGAIN_AFTER = timedelta(minutes=5)
_MESSAGES_SAMPLED = 500  # for their trips


def close_today(recording: Recording) -> RecordedDay:
    """Closes the day early. Later messages of that day become another observed set."""
    with transaction.atomic():
        recording = _locked(recording.id).get()
        if not (day := recording.today) or not day.messages:
            raise RefusedError("No message has come since the last day was closed.")
        close_day(recording, day, timezone.now())
    enqueue_once(_STORE, day.id, user=recording.author_id)
    return day


def store_ended_days() -> None:
    now = timezone.now()
    ended = RecordedDay.objects.filter(is_closed=False, ends__lte=now)
    for number in ended.values_list("recording", flat=True):
        with transaction.atomic():
            recording = _locked(number).first()
            if recording and (day := recording.today) and day.ends <= now:
                close_day(recording, day, now)
    due = _unstored().filter(Q(store_at=None) | Q(store_at__lte=now))
    for number, author in due.order_by("id").values_list("id", "recording__author"):
        enqueue_once(_STORE, number, user=author)


def _locked(number: int) -> QuerySet[Recording]:
    return Recording.objects.select_for_update(no_key=True).filter(id=number)


def _unstored() -> QuerySet[RecordedDay]:
    return RecordedDay.objects.filter(is_closed=True, is_stored=False)


def _store(number: int) -> None:
    if not (day := _unstored().filter(id=number).first()):
        return
    _clear_away_old_days(day.recording)
    if not day.messages:
        _unstored().filter(id=number).update(is_stored=True)
        return
    try:
        _make_observed(day)
    except RefusedError as refusal:
        _put_off(number, str(refusal))


def _make_observed(day: RecordedDay) -> None:
    recording, pieces = day.recording, day.pieces.order_by("time").values_list("time", "content")
    files = {name_of(day.date, time): bytes(content) for time, content in pieces.iterator(200)}
    sample = list(files.values())[:: len(files) // _MESSAGES_SAMPLED + 1]
    version, doubt = version_of(day, trips_named_in(sample))
    archive = zipped(files | {f"{day.date}/{GAPS}": gaps_csv(day.gaps, recording.zone)})
    part = recording.days.filter(date=day.date, id__lte=day.id, messages__gt=0).count()
    name = f"{day.date}.zip" if part == 1 else f"{day.date} part {part}.zip"
    with transaction.atomic():
        lock_scenario(recording.scenario_id)
        # First, so that the quota does not count the day twice.
        if not _unstored().filter(id=day.id).update(is_stored=True, store_at=None, remark=doubt):
            return
        observed = store_observed(recording.scenario, recording.author, name, archive)
        observed.version, observed.time_zone = version, recording.time_zone
        observed.save(update_fields=["version", "time_zone"])
        RecordedDay.objects.filter(id=day.id).update(observed=observed)
        day.pieces.all().delete()
    logger.info("%s: stored %s as observed set %s", recording, day, observed.id)


def _put_off(number: int, reason: str) -> None:
    again = timezone.now() + _TRY_AGAIN_AFTER
    _unstored().filter(id=number).update(remark=reason, store_at=again)


@transaction.atomic
def _clear_away_old_days(recording: Recording) -> None:
    """Deletes days past `days_kept`. Empty days count apart, so they push out no good ones."""
    lock_scenario(recording.scenario_id)
    studies = Study.objects.filter(version__scenario=recording.scenario_id, status__in=Study.ACTIVE)
    in_use = {each for study in studies for each in (*study.fitted_sets, study.validation) if each}
    closed = recording.days.filter(is_closed=True)
    for days in (closed.filter(messages=0), closed.exclude(messages=0)):
        dates = days.order_by("-date").values_list("date", flat=True).distinct()
        for day in days.filter(date__in=list(dates[recording.days_kept :])):
            if (observed := day.observed) not in in_use:
                recording.gaps.filter(start__gte=day.began, end__lte=day.ends).delete()
                day.delete()
                if observed:
                    delete_observed(observed)
    if earliest := recording.days.last():
        recording.gaps.filter(end__lt=earliest.began).delete()


STORE = Work(_store, _put_off, "recorded day")
