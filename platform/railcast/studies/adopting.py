"""Makes what a study found a version of its scenario, or a variant of it."""

from typing import Any

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.variants import create_variant, new_variant
from railcast.scenarios.versions import add_version, lock_newest, stored_files
from railcast.studies.models import Study, download_name
from simcore.edits.edit import Edit
from simcore.edits.file import read_edits
from simcore.edits.kinds import parse_edit
from simcore.findings import Findings, counted
from simcore.inputs.files.recognition import EDITS

_DEEDS: dict[str, str] = {
    "calibration": "Calibrated",
    "advice": "Took the advised timetable for",
    "optimisation": "Took the optimised timetable for",
}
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
def adopt_as_variant(
    study: Study, author: User, remedy: int | None = None, choice: int | None = None
) -> Version:
    """With the number of a `remedy` or a `choice`, the variant has that one's edits."""
    if remedy is not None:
        return create_variant(study.version, author, _edits_of(study, remedy))
    if choice is not None or study.kind == Study.Kind.OPTIMISATION:
        return _variant_of_choice(study, author, choice)
    _require_files(study)
    name = f"{study.version.scenario}: {_NAMES[study.kind]}"
    return _add(study, new_variant(study.version, author, name), author)


def _require_files(study: Study) -> None:
    if study.kind not in _DEEDS:
        raise RefusedError(
            f"A {study.noun} changes nothing. Make a variant of one of its remedies."
        )
    if study.kind == Study.Kind.OPTIMISATION:
        _choice_of(study, None)


def _choice_of(study: Study, number: int | None) -> dict[str, Any]:
    """With no number, the chosen one."""
    study.require_results()
    if number is None and not (number := study.summary["chosen"]):
        raise RefusedError("The optimisation found nothing clearly better, so nothing changes.")
    choices: list[dict[str, Any]] = study.summary.get("choices", [])
    if not 1 <= number <= len(choices):
        raise RefusedError(f"The {study.noun} has no choice {number}.")
    return choices[number - 1]


def _variant_of_choice(study: Study, author: User, number: int | None) -> Version:
    choice = _choice_of(study, number)
    file = study.files.get(is_download=True, name=download_name(choice["folder"] + EDITS))
    edits = read_edits(file.content.read(), Findings()).edits
    name = f"{study.version.scenario}: optimised for {counted(choice['vehicles'], 'vehicle')}"
    return create_variant(study.version, author, edits, name)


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
