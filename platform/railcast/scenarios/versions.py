"""Every change to a scenario adds a version, which a worker then checks."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import PurePosixPath

from django.db import transaction

from railcast.accounts.models import User
from railcast.jobs.queue import enqueue
from railcast.jobs.works import CHECKING
from railcast.refusals import RefusedError
from railcast.scenarios.dependants import hand_over, lock_recording
from railcast.scenarios.models import Content, File, Scenario, Version
from railcast.scenarios.quotas import require_room
from railcast.scenarios.replacing import Replacement, is_grid, plan_replacement
from simcore.findings import Findings
from simcore.inputs.files.recognition import ROLES, roles_in


@transaction.atomic
def create_scenario(
    name: str, owner: User | None, files: Mapping[str, bytes], findings: Findings
) -> Version:
    """`findings` are of unpacking. With errors there, the scenario waits for the rest."""
    scenario = Scenario.objects.create(name=name, owner=owner)
    return add_version(
        scenario, owner, "Uploaded the files.", stored_files(files), findings=findings
    )


@transaction.atomic
def replace_files(
    scenario: Scenario, author: User | None, files: Mapping[str, bytes], cause: str = ""
) -> tuple[Version, Replacement]:
    """The version's `change` is the `cause`, and then what was added, replaced and kept."""
    newest = lock_newest(scenario)
    plan = plan_replacement(newest, files)
    change = " ".join([cause, *plan.told]).strip()
    all_files = [*plan.kept, *stored_files(plan.new)]
    return add_version(scenario, author, change, all_files, source=newest), plan


@transaction.atomic
def remove_files(scenario: Scenario, author: User, names: Collection[str]) -> Version:
    newest = lock_newest(scenario)
    if missing := set(names) - set(newest.files.values_list("name", flat=True)):
        raise RefusedError(f"{newest} has no file {min(missing)}, so nothing was removed.")
    kept = newest.files.exclude(name__in=names)
    return add_version(scenario, author, f"Removed {', '.join(names)}.", kept, source=newest)


def write_files(
    newest: Version, author: User, change: str, files: Mapping[str, bytes], gone: Iterable[str] = ()
) -> Version:
    """Adds a version with these files written and those `gone`. Call it with `newest` locked."""
    kept, written = list(newest.files.exclude(name__in=[*files, *gone])), stored_files(files)
    usual = {PurePosixPath(file.name).name.lower() for file in kept}
    for file in written:
        if file.role in usual and not is_grid(file.name, files[file.name]):  # a spare copy
            file.role = ""
    return add_version(newest.scenario, author, change, [*kept, *written], source=newest)


@transaction.atomic
def restore_version(version: Version, author: User) -> Version:
    lock_newest(version.scenario)
    change = f"Went back to version {version.number}."
    return add_version(version.scenario, author, change, version.files.all(), source=version)


@transaction.atomic
def copy_version(version: Version, owner: User, name: str = "") -> Version:
    original = version.scenario
    name = name or f"{original.name[:113]} (copy)"
    scenario = Scenario.objects.create(name=name, owner=owner, tags=original.tags)
    return add_version(
        scenario, owner, f"Copied from {version}.", version.files.all(), source=version
    )


@transaction.atomic
def delete_scenario(scenario: Scenario) -> None:
    lock_scenario(scenario.id)
    lock_recording(scenario)
    digests = {
        digest
        for holder, way in Content.HOLDERS.items()
        for digest in Content.objects.filter(**{f"{holder}__{way}": scenario}).values_list(
            "pk", flat=True
        )
    }
    # Workers that are storing results finish first, and then find their runs gone.
    for runs in (scenario.runs, scenario.runs.model.objects.filter(version__scenario=scenario)):
        list(runs.select_for_update(of=["self"]).values_list("id"))
    hand_over(scenario)
    scenario.delete()
    Content.clear_away(digests)


def lock_scenario(scenario_id: int) -> None:
    """Until the transaction ends, no one else adds a version to it or deletes it."""
    list(Scenario.objects.select_for_update(no_key=True).filter(id=scenario_id).values_list("id"))


def lock_newest(scenario: Scenario) -> Version:
    """The newest version, which then stays the newest until the transaction ends."""
    return Scenario.objects.select_for_update(no_key=True).get(id=scenario.id).versions.latest()


def require_newest(version: Version) -> None:
    """Locks it, or refuses an older one, since building on that would undo the later ones."""
    if (newest := lock_newest(version.scenario)) != version:
        raise RefusedError(
            f"{version.scenario} got version {newest.number} meanwhile. Go on from that one."
        )


def stored_files(files: Mapping[str, bytes]) -> list[File]:
    """Stores the files with their roles. As in a folder, a usual name wins, but grids add up."""
    by_name = {name: PurePosixPath(name).name.lower() for name in files}
    stored = []
    for name, data in files.items():
        role, *others = roles_in(name, data) or [""]
        if not others and role != by_name[name] and role in by_name.values():
            usual = next(each for each in files if by_name[each] == role)
            role = role if is_grid(name, data) and is_grid(usual, files[usual]) else ""
        content = Content.store(data)
        stored.append(
            File(name=name, role=role, other_roles=others, size=len(data), content_id=content)
        )
    return stored


def add_version(
    scenario: Scenario,
    author: User | None,
    change: str,
    files: Iterable[File],
    findings: Findings | None = None,
    source: Version | None = None,
) -> Version:
    """Adds a version. It inherits `is_kept_plain` from its `source`."""
    files = list(files)
    require_room(author, sum(file.size for file in files), "This version")
    version = Version(
        scenario=scenario, number=scenario.versions.count() + 1, author=author, change=change
    )
    version.predates_typical = bool(source and source.predates_typical)
    if findings and findings.has_errors:
        version.status, version.findings = Version.Status.INVALID, [f.as_dict() for f in findings]
    version.save()
    File.objects.bulk_create(
        File(
            version=version,
            name=f.name,
            role=f.role,
            other_roles=f.other_roles,
            size=f.size,
            content_id=f.content_id,
        )
        for f in sorted(files, key=lambda file: ((*ROLES, "").index(file.role), file.name))
    )
    scenario.save(update_fields=["changed"])
    if version.status == Version.Status.CHECKING:
        enqueue(CHECKING, version.id, user=version.author_id)
    return version
