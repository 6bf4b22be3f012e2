"""Saving a recording and deleting it. `polling` and `storing` do what lies between."""

from collections.abc import Mapping

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from railcast.accounts.models import User
from railcast.jobs.errands import made_by_a_worker
from railcast.jobs.queue import enqueue_once
from railcast.jobs.works import STANDING
from railcast.recordings.models import Recording
from railcast.refusals import RefusedError
from railcast.scenarios.dependants import lock_recording
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.versions import lock_newest, lock_scenario
from railcast.schedules.outside import validate_address
from simcore.findings import counted


def save_recording(scenario: Scenario, author: User, changes: Mapping[str, object]) -> Recording:
    """Adds it or changes it. What is not among the `changes` stays as it is."""
    changes, is_new = dict(changes), not Recording.objects.filter(scenario=scenario).exists()
    if address := changes.get("address"):
        _check_address(str(address))
    elif is_new:
        raise ValidationError({"address": "Give the address of the feed."})
    if is_new and not changes.get("time_zone"):
        changes["time_zone"] = _time_zone_of(scenario.newest, author)
    with transaction.atomic():
        lock_newest(scenario).require_trams("A recording")
        lock_recording(scenario)
        recording = Recording.objects.filter(scenario=scenario).first()
        recording = recording or Recording(scenario=scenario)
        for name, value in (changes | {"author": author, "saved": timezone.now()}).items():
            setattr(recording, name, value)
        recording.full_clean()
        if not recording.is_paused:
            _check_address(recording.address)
            _require_a_place(recording)
        elif recording.stored_listener:
            recording.rested_for = recording.why_it_rests
        recording.save()
    keep_polling()
    return recording


@transaction.atomic
def delete_recording(recording: Recording) -> None:
    """Deletes the recording, but not the observed data that it has made."""
    lock_scenario(recording.scenario_id)
    lock_recording(recording.scenario)
    recording.delete()


def keep_polling() -> None:
    if recordings_to_poll():
        enqueue_once(STANDING, 0)


def recordings_to_poll() -> list[Recording]:
    """The active recordings. For the others it stores why not, as the reason of their gap."""
    unpaused = Recording.objects.filter(is_paused=False).defer("stored_listener")
    recordings = list(unpaused.select_related("scenario", "author"))
    for each in recordings:
        if each.why_it_rests not in ("", each.rested_for):
            with transaction.atomic():
                row = Recording.objects.filter(id=each.id)
                if row.select_for_update(skip_locked=True, no_key=True).values("id"):
                    row.update(rested_for=each.why_it_rests)
    return [each for each in recordings if not each.why_it_rests]


def make_time_zone(version: Version, _: str) -> bytes:
    if not (inputs := model_of(version)[0].inputs):
        return b""
    return (inputs.settings.observed.time_zone or inputs.timetable.time_zone).encode()


def _time_zone_of(version: Version, author: User) -> str:
    """The scenario's time zone. It is never guessed, since that would shift every delay."""
    if zone := made_by_a_worker("time_zone", version.id, user=author.id).decode():
        return zone
    message = "The scenario states no time zone. Give the city’s, like Europe/Warsaw."
    raise ValidationError({"time_zone": message})


def _check_address(address: str) -> None:
    try:
        validate_address(address)
    except ValidationError as error:
        raise ValidationError({"address": error}) from None


def _require_a_place(recording: Recording) -> None:
    author = User.objects.select_for_update(no_key=True).get(id=recording.author_id)
    others = author.recording_set.filter(is_paused=False).exclude(scenario=recording.scenario)
    if (count := others.count()) >= settings.RAILCAST_RECORDINGS:
        raise RefusedError(
            f"{author} has {counted(count, 'recording')} running, which is the most. "
            "Pause one, or ask an administrator for more."
        )
