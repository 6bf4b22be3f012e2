"""Adding observed data, having it read again, and deleting it. `cleaning` does the reading."""

from collections.abc import Mapping, Sequence

import pydantic
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from railcast.accounts.models import User
from railcast.jobs.lifecycle import start
from railcast.observations.models import ObservedSet
from railcast.refusals import RefusedError
from railcast.runs.models import Run
from railcast.scenarios.models import Content, Scenario
from railcast.scenarios.quotas import require_room
from railcast.scenarios.uploads import unpack
from railcast.scenarios.versions import lock_newest, lock_scenario
from simcore.findings import Findings
from simcore.inputs.files.folder import fits
from simcore.inputs.files.text import normalised
from simcore.inputs.settings.keys import ObservedSettings
from simcore.observed.positions.files import members_of
from simcore.observed.positions.recognition import belong_together
from simcore.studies.observing import observed_file

_CLEAN = "observed"


def add_observed(scenario: Scenario, author: User, uploads: Sequence[UploadedFile]) -> ObservedSet:
    """A table that cannot be understood is kept too, so that its columns can be named."""
    if len(uploads) != 1:
        raise RefusedError(
            "Upload one table at a time, with all its days in it. Pack files of positions into one "
            "zip."
        )
    findings, [upload] = Findings(), uploads
    if fits(upload.size or 0, findings, settings.RAILCAST_UPLOAD_BYTES):
        name, content = normalised(upload.name or "file"), upload.read()
        with members_of((name, content)) as members:
            if belong_together(members):  # a worker reads these in blocks, however they unpack
                return store_observed(scenario, author, name, content)
        del content
    if not (files := unpack(uploads, findings)):
        raise RefusedError(" ".join(map(str, findings)) or "The upload holds no table.")
    return store_observed(scenario, author, *observed_file(files))


@transaction.atomic
def store_observed(scenario: Scenario, author: User, name: str, content: bytes) -> ObservedSet:
    """For the scenario's newest version. A worker then reads it."""
    version = lock_newest(scenario)
    version.require_trams("Observed operation")
    require_room(author, len(content), "This file")
    observed = ObservedSet(
        version=version,
        author=author,
        name=name,
        size=len(content),
        content_id=Content.store(content),
    )
    return start(observed, _CLEAN, [observed.reading])


def check_time_zone(name: str) -> None:
    try:
        ObservedSettings(time_zone=name)
    except pydantic.ValidationError:
        raise ValidationError(f"“{name}” is no time zone. Write one like Europe/Warsaw.") from None


@transaction.atomic
def read_again(
    observed: ObservedSet, columns: Mapping[str, str | None], time_zone: str, number: int | None
) -> None:
    """Against the version of this number. With none, days stay with the timetable that they had."""
    if time_zone:
        check_time_zone(time_zone)
    scenario = observed.version.scenario
    newest = lock_newest(scenario)
    observed.refresh_from_db()
    if number:
        if not (chosen := scenario.versions.filter(number=number).first()):
            raise RefusedError(f"{scenario} has no version {number}.")
        observed.version = chosen
    elif not observed.has_a_timetable:
        observed.version = newest
    Run.objects.filter(observedset=observed).delete()
    observed.columns = {key: name for key, name in columns.items() if name}
    observed.time_zone, observed.run = time_zone, None
    observed.reading += 1
    start(observed, _CLEAN, [observed.reading, *([] if number else [newest.id])])


@transaction.atomic
def delete_observed(observed: ObservedSet) -> None:
    lock_scenario(observed.version.scenario_id)
    Run.objects.filter(observedset=observed).delete()
    observed.delete()
    Content.clear_away([observed.content_id])
