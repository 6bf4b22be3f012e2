"""Works out what an upload adds to a scenario's files, and which of them it replaces.

Nothing leaves unless an uploaded file clearly takes its place. Where that is in doubt it stays,
and the planner is asked.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath

from railcast.scenarios.file_names import under_stored_names
from railcast.scenarios.models import File, Version
from railcast.scenarios.partial_uploads import with_feed_mended, with_mapping_kept
from simcore.findings import Findings, quoted
from simcore.inputs.files.parts import Claim, Part
from simcore.inputs.files.recognition import (
    CHANGED_TIMETABLE,
    TABLES,
    TIMETABLE,
    recognise,
    roles_in,
    title_of,
)
from simcore.inputs.files.roles import cast
from simcore.inputs.grids.covering import covers

_LARGEST_GRID = 16 << 20  # bytes
_NEVER_RUN = "is kept, but never run. Only FMUs that an administrator has installed are."


@dataclass
class Replacement:
    """`new` has the contents to store by their names, and `kept` the files that stay."""

    new: dict[str, bytes]
    kept: list[File]
    told: list[str] = field(default_factory=list)  # what was done, in sentences
    warnings: list[str] = field(default_factory=list)
    in_doubt: list[str] = field(default_factory=list)  # names that may have been meant to go
    unused: set[str] = field(default_factory=set)  # the roles in which the upload is outranked


def plan_replacement(newest: Version, uploaded: Mapping[str, bytes]) -> Replacement:
    old = list(newest.files.all())
    _mark_grids(old)
    files, mended = with_feed_mended(uploaded, old)
    files, carried = with_mapping_kept(under_stored_names(files, old), newest)
    plan = _Planner(old, files).plan()
    plan.told += mended + carried
    return plan


def is_grid(name: str, content: bytes) -> bool:
    return any(part.is_grid for part in recognise(name, content))


def _mark_grids(old: Sequence[File]) -> None:
    """Gives timetable grids the role that earlier releases did not store with them."""
    usual = [file for file in old if PurePosixPath(file.name).name.lower() == TIMETABLE]
    spare = [file for file in old if not file.role and file.size <= _LARGEST_GRID]
    if spare and any(is_grid(file.name, file.content.read()) for file in usual):
        for file in spare:
            file.role = TIMETABLE if is_grid(file.name, file.content.read()) else ""


class _Planner:
    def __init__(self, old: Sequence[File], files: Mapping[str, bytes]) -> None:
        self.old, self.files = {file.name: file for file in old}, files
        self.parts = [part for name, data in files.items() for part in recognise(name, data)]
        self.roles = {name: _roles_of(name, self.parts) for name in files}
        # A file that replaces its namesake has no quarrel with those that stood beside that one.
        self.taken = {
            name: set(roles) - set(self.old[name].roles if name in self.old else ())
            for name, roles in self.roles.items()
        }
        timetables = [part for part in self.parts if part.role == TIMETABLE and part.claim]
        are_grids = all(part.is_grid and Claim.OWN_FILE in part.claim for part in timetables)
        self.grids = timetables if are_grids else []  # which can stand beside other grids

    def plan(self) -> Replacement:
        others = [file for name, file in self.old.items() if name not in self.files]
        rivals = [file for file in others if self._is_rival(file)]
        gone = [file for file in rivals if self._is_clearly_replaced(file, others)]
        plan = Replacement(dict(self.files), [file for file in others if file not in gone])
        plan.in_doubt = [file.name for file in rivals if file not in gone]
        plan.told = [self._tell(name, gone) for name in self.files]
        self._keep_sheets(plan)
        self._warn(plan)
        self._drop_changed_trips(plan)
        return plan

    def _drop_changed_trips(self, plan: Replacement) -> None:
        """They were made from the old timetable, and would run in place of the new one."""
        if (
            any(TIMETABLE in roles for roles in self.roles.values())
            and TIMETABLE not in plan.unused
        ):
            for file in [file for file in plan.kept if file.role == CHANGED_TIMETABLE]:
                plan.kept.remove(file)
                plan.told.append(f"Removed {file.name}, whose trips replaced the old timetable’s.")

    @cached_property
    def _old_parts(self) -> list[Part]:
        """The tables in the stored files that the upload may touch."""
        touched = {role for roles in self.roles.values() for role in roles}
        touched |= {
            role for name in self.files if name in self.old for role in self.old[name].roles
        }
        return [
            part
            for file in self.old.values()
            if touched & TABLES.keys() & set(file.roles)
            for part in recognise(file.name, file.content.read())
        ]

    def _grids_of(self, file: File) -> list[Part]:
        """The file's timetable grids, if the upload has grids too."""
        parts = self._old_parts if self.grids else []
        return [part for part in parts if part.file == file.name and part.is_grid]

    def _is_rival(self, file: File) -> bool:
        """Whether the upload covers all this file's roles. A grid of another line does not."""
        taken = {role for roles in self.taken.values() for role in roles}
        is_taken = bool(file.role) and taken.issuperset(file.roles)
        return is_taken and all(covers(self.grids, grid) for grid in self._grids_of(file))

    def _is_clearly_replaced(self, rival: File, others: Sequence[File]) -> bool:
        """Whether it is the only file with its roles, or holds grids."""
        alike = [file for file in others if file.roles == rival.roles]
        return len(alike) == 1 or bool(self._grids_of(rival))

    def _tell(self, name: str, gone: Sequence[File]) -> str:
        replaced = [file.name for file in gone if self.taken[name] & set(file.roles)]
        if name in self.old:
            return f"Replaced {', '.join([name, *replaced])}."
        return f"Replaced {', '.join(replaced)} with {name}." if replaced else f"Added {name}."

    def _in_use_after(self, plan: Replacement) -> list[Part]:
        kept = {file.name for file in plan.kept}
        sheets = [p for n, c in plan.new.items() if n not in self.files for p in recognise(n, c)]
        return _in_use([*(p for p in self._old_parts if p.file in kept), *self.parts, *sheets])

    def _keep_sheets(self, plan: Replacement) -> None:
        """A sheet that would fall out of use with no successor becomes a file of its own."""
        after = self._in_use_after(plan)
        roles, names = {part.role for part in after}, {part.name for part in after}
        for sheet in _in_use(self._old_parts):
            is_outranked = sheet.file not in self.files and sheet.name not in names
            is_other_line = sheet.is_grid and self.grids and not covers(self.grids, sheet)
            if sheet.is_sheet and (sheet.role not in roles or (is_outranked and is_other_line)):
                title = sheet.name.removeprefix(f"{sheet.file}/")
                name = name_for_sheet(sheet, title, [*self.old, *plan.new])
                plan.new[name] = sheet.content
                plan.told.append(f"Kept the sheet {quoted(title)} of {sheet.file} as {name}.")
                if sheet.file in self.files:
                    plan.in_doubt.append(name)

    def _warn(self, plan: Replacement) -> None:
        after = self._in_use_after(plan)
        for name, roles in self.roles.items():
            if name.lower().endswith(".fmu"):
                plan.warnings.append(f"{name} {_NEVER_RUN}")
            elif not roles:
                remark = "" if name in self.old else ", so it has replaced nothing"
                plan.warnings.append(f"{name} is not recognised{remark}.")
            for role in roles:
                holders = [part.file for part in after if part.role == role]
                if holders and self.files.keys().isdisjoint(holders):
                    plan.unused.add(role)
                    plan.warnings.append(
                        f"{name} is not used as the {title_of(role)}, since {holders[0]} is."
                    )
        before, used = {p.file for p in _in_use(self._old_parts)}, {p.file for p in after}
        for file in plan.kept:
            if file.name in before - used:
                plan.told.append(f"{file} stays, but is no longer used.")


def _roles_of(name: str, parts: Sequence[Part]) -> list[str]:
    return list(dict.fromkeys(p.role for p in parts if p.file == name and p.role and p.claim))


def _in_use(parts: Sequence[Part]) -> list[Part]:
    chosen = cast(parts, Findings())
    return [part for role in TABLES for part in chosen.get(role, ())]


def name_for_sheet(sheet: Part, title: str, taken: Collection[str]) -> str:
    """A file name for the sheet. A grid keeps its sheet's and book's names, for its line."""
    book = PurePosixPath(sheet.file)
    own = f"{book.with_suffix('')}/{title.replace('/', ' ').strip('.')}.csv"
    is_known = sheet.is_grid and roles_in(own, sheet.content)
    name = own if is_known else str(book.with_name(sheet.role or TIMETABLE))
    while name in taken:
        name = f"another/{name}"
    return name
