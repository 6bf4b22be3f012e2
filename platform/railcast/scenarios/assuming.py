"""Switching a scenario to the typical assumptions, and saving them as its own tables."""

import io
import zipfile
from collections.abc import Sequence

from django.db import transaction

from railcast.accounts.models import User
from railcast.jobs.errands import made_by_a_worker
from railcast.pages.downloads import zipped
from railcast.refusals import RefusedError
from railcast.scenarios.generating import model_of
from railcast.scenarios.models import ASSUME, Version
from railcast.scenarios.stored_edits import edits_of
from railcast.scenarios.versions import add_version, require_newest, stored_files
from simcore.edits.setting import Setting


def assume_typical(version: Version, author: User) -> Version:
    return assume_typical_in_all([version], author)[0]


@transaction.atomic
def assume_typical_in_all(versions: Sequence[Version], author: User) -> list[Version]:
    """Adds a typical version after each. A scenario's latest of them must be its newest."""
    in_order = sorted(set(versions), key=lambda each: (each.scenario_id, each.number))
    for latest in {each.scenario_id: each for each in in_order}.values():
        require_newest(latest)
    made = {each: _typical_successor(each, author) for each in in_order}
    return [made[each] for each in versions]


def save_assumptions(version: Version, author: User) -> Version:
    version.require_checked()
    version.require_no_errors()
    if not version.is_typical:
        raise RefusedError(f"{version} makes no typical assumptions, so there are none to save.")
    made = made_by_a_worker("assumptions", version.id, user=author.id)
    with zipfile.ZipFile(io.BytesIO(made)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with transaction.atomic():
        require_newest(version)
        change = "Saved the typical assumptions as tables."
        return add_version(version.scenario, author, change, stored_files(files))


def make_assumed_files(version: Version, _: str) -> bytes:
    """The tables of the typical assumptions, as a zip."""
    if not (scenario := model_of(version)[1]):
        raise RefusedError(f"{version} has errors. Its page lists them.")
    return zipped(scenario.recipe_with({}).files)


def _typical_successor(version: Version, author: User) -> Version:
    version.require_checked()
    version.require_no_errors()
    version.require_trams("Assuming typical values")
    if version.is_typical:
        raise RefusedError(f"{version} makes the typical assumptions already.")
    if any(isinstance(edit, Setting) and edit.key == ASSUME for edit in edits_of(version)):
        raise RefusedError(f"An edit of {version} sets {ASSUME}. Take it back under What if.")
    settings = version.settings_assuming("typical")
    files = [*version.files.exclude(name__in=settings), *stored_files(settings)]
    change = f"Switched version {version.number} to the typical assumptions."
    return add_version(version.scenario, author, change, files)
