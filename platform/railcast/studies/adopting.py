"""Makes what a study found a version of its scenario, or a variant of it."""

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.variants import create_variant, new_variant
from railcast.scenarios.versions import add_version, lock_newest, stored_files
from railcast.studies.models import Study
from simcore.edits.edit import Edit
from simcore.edits.kinds import parse_edit

_DEEDS: dict[str, str] = {"calibration": "Calibrated", "advice": "Took the advised timetable for"}
_NAMES: dict[str, str] = {"calibration": "calibrated", "advice": "advised timetable"}


@transaction.atomic
def adopt_as_version(study: Study, author: User, after: int) -> Version:
    """Adds the study's files as a version. Refused unless `after` is still the newest."""
    _require_files(study)
    newest = lock_newest(study.version.scenario)
    if newest.number != after:
        raise RefusedError(
            f"The scenario got version {newest.number} meanwhile, whose changes the {study.kind} "
            "does not hold."
        )
    left_out = "" if newest == study.version else f" Changes up to version {after} are left out."
    study.made = _add(study, newest.scenario, author, left_out)
    study.save(update_fields=["made"])
    return study.made


@transaction.atomic
def adopt_as_variant(study: Study, author: User, remedy: int | None = None) -> Version:
    """With the number of a `remedy`, the variant has that one's edits."""
    if remedy is not None:
        return create_variant(study.version, author, _edits_of(study, remedy))
    _require_files(study)
    name = f"{study.version.scenario}: {_NAMES[study.kind]}"
    return _add(study, new_variant(study.version, author, name), author)


def _require_files(study: Study) -> None:
    if study.kind not in _DEEDS:
        raise RefusedError(
            f"A {study.noun} changes nothing. Make a variant of one of its remedies."
        )


def _edits_of(study: Study, number: int) -> list[Edit]:
    study.require_results()
    for remedy in study.summary.get("remedies", []):
        if remedy["number"] == number and remedy["edits"]:
            return [parse_edit(each) for each in remedy["edits"]]
    raise RefusedError(f"The {study.noun} has no remedy {number} that edits can carry out.")


def _add(study: Study, scenario: Scenario, author: User, remark: str = "") -> Version:
    study.require_results()
    files = {file.name: file.content.read() for file in study.files.filter(is_download=False)}
    change = f"{_DEEDS[study.kind]} version {study.version.number}.{remark} {study.answer}"
    return add_version(scenario, author, change, stored_files(files), source=study.version)
