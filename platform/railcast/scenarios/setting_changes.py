"""A version's settings as its file states them, and changing some of them."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.models import Version
from railcast.scenarios.versions import lock_newest, write_files
from simcore.findings import Findings, quoted
from simcore.inputs.files.recognition import SETTINGS, roles_in
from simcore.inputs.settings.catalogue import catalogue
from simcore.inputs.settings.editing import stated_in, with_settings
from simcore.inputs.settings.file import parse_toml, read_settings, setting_keys

_TOLD = 6


def stated_settings(version: Version) -> dict[str, Any]:
    """Refused if the file is no TOML. Its keys and values may be wrong."""
    findings = Findings(SETTINGS)
    values = parse_toml(version.settings_text(), findings)
    for finding in findings:
        raise RefusedError(f"{finding} Mend that row first.")
    return values


def stray_keys(values: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """The keys that are no settings, or that hold a value where a section should be."""
    known = set(setting_keys())
    for name, value in values.items():
        if (key := prefix + name) in known and key not in catalogue() and isinstance(value, dict):
            yield from stray_keys(value, f"{key}.")
        elif key not in catalogue():
            yield key


def fault_of(key: str, value: object) -> str:
    """Why the key cannot have this value, or else nothing."""
    findings = Findings()
    read_settings("", {key: value}, findings)
    return next((finding.message for finding in findings), "")


@transaction.atomic
def change_settings(version: Version, author: User, changes: Mapping[str, object]) -> Version:
    """Sets values that have no `fault_of`, and for None takes a key out.

    What others have set since `version` stays, if it is in other keys.
    """
    newest, seen = lock_newest(version.scenario), stated_settings(version)
    now = stated_settings(newest)
    changes = {key: value for key, value in changes.items() if value != stated_in(now, key)}
    for key in changes:
        if stated_in(now, key) != stated_in(seen, key):
            raise RefusedError(
                f"{key} was changed meanwhile, so nothing was saved. See version {newest.number}."
            )
    if not changes:
        raise RefusedError("Nothing was changed, so there is no new version.")
    told = [_in_words(key, value) for key, value in changes.items()]
    if (more := len(told) - _TOLD) > 1:
        told[_TOLD:] = [f"and {more} more"]
    return write_settings(newest, author, f"Changed the settings: {'; '.join(told)}.", changes)


def write_settings(
    newest: Version, author: User, change: str, values: Mapping[str, object]
) -> Version:
    """Call it with the newest version locked, and its settings known to be TOML."""
    name = newest.files.filter(role=SETTINGS).values_list("name", flat=True).first() or SETTINGS
    content = with_settings(newest.settings_text().encode(), values)
    assert content is not None
    # Under another name, a file is known only by its sections, and may have lost the last.
    kept_name = name if roles_in(name, content) == [SETTINGS] else SETTINGS
    return write_files(newest, author, change, {kept_name: content}, [name])


def _in_words(name: str, value: object) -> str:
    if not (key := catalogue().get(name)):
        return f"{quoted(name)} is {'taken out' if value is None else 'set'}"
    text = key.text_of(value)
    shown = key.choices.get(text) or f"{text[:120]} {key.unit}".strip()
    return f"{key.title} ({name}) is {'the default' if value is None else shown}"
