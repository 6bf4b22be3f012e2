"""Every change to a scenario adds a version, which a worker then checks."""

from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from django.db import transaction

from railcast.accounts.models import User
from railcast.jobs.queue import enqueue
from railcast.scenarios.models import Content, File, Scenario, Version
from railcast.scenarios.quotas import require_room
from simcore.findings import Findings
from simcore.inputs.recognition import ROLES, roles_in

_CHECK = "railcast.scenarios.generating.CHECK"


@transaction.atomic
def create_scenario(
    name: str, owner: User | None, files: Mapping[str, bytes], findings: Findings
) -> Version:
    """`findings` are of unpacking. With errors there, the scenario waits for the rest."""
    scenario = Scenario.objects.create(name=name, owner=owner)
    return add_version(scenario, owner, "Uploaded the files.", stored_files(files), findings)


@transaction.atomic
def replace_files(
    scenario: Scenario, author: User | None, files: Mapping[str, bytes], change: str = ""
) -> Version:
    """A file takes the place of those with its name or its role. The others stay."""
    new, old = stored_files(files), list(lock_newest(scenario).files.all())
    roles = {file.role for file in new} - {""}
    kept = [file for file in old if file.role not in roles and file.name not in files]
    replaced = {key for file in old if file not in kept for key in (file.name, file.role) if key}
    verbs = ["Replaced" if replaced & {file.name, file.role} else "Added" for file in new]
    change = change or " ".join(
        f"{verb} {file.role or file.name}." for verb, file in zip(verbs, new, strict=True)
    )
    return add_version(scenario, author, change, [*kept, *new])


@transaction.atomic
def remove_file(scenario: Scenario, author: User, name: str) -> Version:
    kept = lock_newest(scenario).files.exclude(name=name)
    return add_version(scenario, author, f"Removed {name}.", kept)


@transaction.atomic
def restore_version(version: Version, author: User) -> Version:
    lock_newest(version.scenario)
    change = f"Went back to version {version.number}."
    return add_version(version.scenario, author, change, version.files.all())


@transaction.atomic
def copy_version(version: Version, owner: User, name: str = "") -> Version:
    original = version.scenario
    name = name or f"{original.name[:113]} (copy)"
    scenario = Scenario.objects.create(name=name, owner=owner, tags=original.tags)
    return add_version(scenario, owner, f"Copied from {version}.", version.files.all())


@transaction.atomic
def delete_scenario(scenario: Scenario) -> None:
    digests = set(File.objects.filter(version__scenario=scenario).values_list("content", flat=True))
    # Workers that are storing results finish first, and then find their runs gone.
    for runs in (scenario.runs, scenario.runs.model.objects.filter(version__scenario=scenario)):
        list(runs.select_for_update(of=["self"]).values_list("id"))
    scenario.delete()
    held = (
        Content.objects.filter(digest__in=digests).select_for_update().values_list("pk", flat=True)
    )
    Content.objects.filter(digest__in=list(held), file=None).only("pk").delete()


def lock_newest(scenario: Scenario) -> Version:
    """The newest version, which then stays the newest until the transaction ends."""
    return Scenario.objects.select_for_update(no_key=True).get(id=scenario.id).versions.latest()


def stored_files(files: Mapping[str, bytes]) -> list[File]:
    """In the order of their roles. As in a folder, a usual name outranks a file's content."""
    by_name = {name: PurePosixPath(name).name.lower() for name in files}
    stored = []
    for name, data in files.items():
        role = by_name[name]
        if role not in ROLES:
            role = next(iter(roles_in(name, data)), "")
            role = "" if role in by_name.values() else role
        stored.append(File(name=name, role=role, size=len(data), content_id=Content.store(data)))
    return stored


def add_version(
    scenario: Scenario,
    author: User | None,
    change: str,
    files: Iterable[File],
    findings: Findings | None = None,
) -> Version:
    files = list(files)
    require_room(author, sum(file.size for file in files), "This version")
    version = Version(
        scenario=scenario, number=scenario.versions.count() + 1, author=author, change=change
    )
    if findings and findings.has_errors:
        version.status, version.findings = Version.Status.INVALID, [f.as_dict() for f in findings]
    version.save()
    File.objects.bulk_create(
        File(version=version, name=f.name, role=f.role, size=f.size, content_id=f.content_id)
        for f in sorted(files, key=lambda file: ((*ROLES, "").index(file.role), file.name))
    )
    scenario.save(update_fields=["changed"])
    if version.status == Version.Status.CHECKING:
        enqueue(_CHECK, version.id)
    return version
