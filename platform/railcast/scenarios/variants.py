"""What-if variants: a copy of a version, with a list of edits among its files."""

from collections.abc import Sequence

from django.db import transaction

from railcast.accounts.models import User
from railcast.refusals import RefusedError
from railcast.scenarios.gaps import has_had_other_edits
from railcast.scenarios.models import Scenario, Version
from railcast.scenarios.stored_edits import describe_edits, edits_of, summarise_edits, tell_edits
from railcast.scenarios.variant_names import name_for, rename_after_edits, shortened
from railcast.scenarios.versions import add_version, lock_newest, stored_files
from simcore.edits.edit import Edit
from simcore.edits.file import write_edits
from simcore.findings import Findings
from simcore.inputs.files.recognition import EDITS


def is_variant(scenario: Scenario) -> bool:
    """Whether it has a base or edits. A copied or re-uploaded variant has only edits.

    Edits that close gaps do not count: they mend a scenario.
    """
    return bool(scenario.base_id) or has_had_other_edits(scenario)


@transaction.atomic
def create_variant(
    source: Version,
    author: User,
    edits: Sequence[Edit],
    name: str = "",
    base: Version | None = None,
) -> Version:
    """Its base is the `source`, unless that is itself a variant of the `base` that is given."""
    name = name or name_for(source.scenario.name, summarise_edits(source, edits))
    return add_edited_version(new_variant(base or source, author, name), source, author, edits)


def new_variant(base: Version, author: User, name: str) -> Scenario:
    """Creates the variant's scenario, with no version yet."""
    name = shortened(name)
    return Scenario.objects.create(name=name, owner=author, base=base, tags=base.scenario.tags)


def add_edited_version(
    scenario: Scenario, source: Version, author: User, edits: Sequence[Edit]
) -> Version:
    """Adds a version with the source's files and edits, followed by these edits."""
    change = " ".join(f"{text}." for text in tell_edits(source, edits))
    return _with_edits(scenario, source, author, [*_readable_edits(source), *edits], change)


@transaction.atomic
def add_edit(scenario: Scenario, author: User, edit: Edit) -> Version:
    return add_edited_version(scenario, lock_newest(scenario), author, [edit])


@transaction.atomic
def add_edits(version: Version, author: User, edits: Sequence[Edit]) -> Version:
    """`version` must still be the newest, since the edits were checked against it."""
    if lock_newest(version.scenario) != version:
        raise RefusedError("It has a newer version by now. Save the draft as a variant instead.")
    return add_edited_version(version.scenario, version, author, edits)


@transaction.atomic
def remove_edit(version: Version, author: User, place: int) -> Version:
    """`place` counts from 1 in this version, which must still be the newest."""
    edits = _readable_edits(version)
    if lock_newest(version.scenario) != version or not 1 <= place <= len(edits):
        raise RefusedError("The list of edits has changed meanwhile. Look at it again.")
    [gone] = describe_edits(version, [edits.pop(place - 1)])
    return _with_edits(version.scenario, version, author, edits, f"Took back: {gone}.")


def _readable_edits(version: Version) -> list[Edit]:
    """The version's edits. Refused if any has errors, since rewriting would drop it."""
    findings = Findings()
    edits = edits_of(version, findings)
    if findings.has_errors:
        raise RefusedError(f"{EDITS} has errors. Replace or remove that file first.")
    return edits


def _with_edits(
    scenario: Scenario, source: Version, author: User, edits: Sequence[Edit], change: str
) -> Version:
    listed = stored_files({EDITS: write_edits(edits)}) if edits else []
    files = [*source.files.exclude(role=EDITS), *listed]
    version = add_version(scenario, author, change, files, source=source)
    rename_after_edits(version)
    return version
