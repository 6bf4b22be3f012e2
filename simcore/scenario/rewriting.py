"""Changes a scenario's files in memory. A variant is built from them, and so saves exactly."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

import polars as pl

from simcore.edits.edit import Edit, EditError
from simcore.edits.file import split_edits, write_edits
from simcore.edits.kinds import KINDS, parse_edit
from simcore.edits.setting import Setting
from simcore.edits.times import TimesEdit
from simcore.edits.timetable import NewTimetable
from simcore.findings import Findings, ScenarioError
from simcore.inputs.content import Inputs
from simcore.inputs.files.recognition import CHANGED_TIMETABLE, EDITS, SETTINGS, TIMETABLE
from simcore.inputs.files.sources import Sources
from simcore.inputs.gis.files import with_shapefiles_zipped
from simcore.inputs.settings.file import with_overrides
from simcore.inputs.settings.keys import TimetableSettings
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.timetable.frames import csv_of
from simcore.typical.assumptions import Assumptions

_SELECTING = {"lines", "from", "to"}
_PLAIN = {"operation.assume": "plain", "operation.tables_are_assumed": True}


@dataclass(frozen=True)
class Recipe:
    """All that a scenario is made from."""

    files: Mapping[str, bytes]
    overrides: Mapping[str, object]

    @cached_property
    def sources(self) -> Sources:
        return Sources.of(self.files, Findings())

    @property
    def edits(self) -> list[Edit]:
        return split_edits(self.files, Findings())[1].edits

    def with_edits(self, edits: Iterable[Mapping[str, object] | Edit]) -> "Recipe":
        """An override would outrank a new edit of its setting, so it moves into the file."""
        new = _parsed([edits] if isinstance(edits, Mapping | Edit) else edits)
        recipe = self._with_fixed({}) if _sets_any(new, self.overrides) else self
        return recipe._with_only([*recipe.edits, *new])

    def with_timetable(
        self, frame: pl.DataFrame, inputs: Inputs, assumptions: Assumptions | None
    ) -> "Recipe":
        """Published trips stay beside the new ones if track, stops or demand rest on them."""
        table, wanted = csv_of(frame), inputs.settings.timetable
        if inputs.is_designed:
            return self._after_the_design({CHANGED_TIMETABLE: table}, assumptions)
        if inputs.timetable.stops or inputs.drawing.is_map or inputs.has_demand:
            new, selection = {CHANGED_TIMETABLE: table}, _widened(wanted, table)
        else:
            new = {TIMETABLE: table, CHANGED_TIMETABLE: b""}
            given = wanted.model_dump(by_alias=True, exclude_defaults=True).keys()
            selection = {f"timetable.{key}": None for key in sorted(given & _SELECTING)}
        absorbed = [kind for kind in KINDS.values() if kind.changes_trips]
        return self.with_tables(new, absorbed, selection, assumptions)

    def with_tables(
        self,
        tables: Mapping[str, bytes],
        absorbed: Collection[type[Edit]],
        settings: Mapping[str, object],
        assumptions: Assumptions | None,
    ) -> "Recipe":
        """`tables` go by role, and take in the `absorbed` kinds of edit. An empty one is removed.

        Assumptions become tables too, since made anew they would take up whatever has changed.
        """
        recipe = self._with_only([edit for edit in self.edits if type(edit) not in absorbed])
        if assumptions:
            tables = assumptions.as_tables() | dict(tables)
            recipe, settings = recipe._with_in_file(assumptions.settings), {**_PLAIN, **settings}
        return recipe._with_fixed(settings)._with_roles(tables)

    def as_files(self) -> Mapping[str, bytes]:
        """For a folder, with the overrides written into the settings."""
        return self._with_fixed({})._with_roles({}).files

    def _after_the_design(
        self, table: Mapping[str, bytes], assumptions: Assumptions | None
    ) -> "Recipe":
        """The design stays with all that it rests on, and the new trips come in after it.

        No design rests on an edit of times, and the new trips would leave it with no effect.
        """
        edits = [edit for edit in self.edits if not isinstance(edit, NewTimetable)]
        last = max((n for n, edit in enumerate(edits) if edit.stage == "design"), default=-1)
        before = [edit for edit in edits[: last + 1] if not isinstance(edit, TimesEdit)]
        if not any(edit.stage == "design" for edit in before):
            before = [edit for edit in before if not edit.changes_trips]
        after = [edit for edit in edits[last + 1 :] if not edit.changes_trips]
        recipe = self._with_only([*before, NewTimetable(), *after])
        return recipe.with_tables(table, (), {}, assumptions)

    def _with_only(self, edits: list[Edit]) -> "Recipe":
        if edits == self.edits:
            return self
        files = split_edits(self.files, Findings())[0]
        return replace(self, files=files | ({EDITS: write_edits(edits)} if edits else {}))

    def _with_fixed(self, settings: Mapping[str, object]) -> "Recipe":
        """Writes the overrides and these into the settings file, and drops the edits of them."""
        settings = {**self.overrides, **settings}
        left = [edit for edit in self.edits if not _sets_any([edit], settings)]
        return replace(self._with_in_file(settings)._with_only(left), overrides={})

    def _with_in_file(self, settings: Mapping[str, object]) -> "Recipe":
        if not settings:
            return self
        name, content = self.sources.about(SETTINGS).file, self.sources.content(SETTINGS)
        return replace(self, files={**self.files, str(name): with_overrides(content, settings)})

    def _with_roles(self, new: Mapping[str, bytes]) -> "Recipe":
        """Leaves behind the files that play no role then, or one of them might take a role over."""
        used = {p.file for role, own in self.sources.parts.items() if role not in new for p in own}
        whole = with_shapefiles_zipped(self.files, ".zip")
        used |= {name for name in whole if name.lower().endswith(".fmu")}
        kept = [name for name in whole if used & {name, name.removesuffix(".zip")}]
        files = {flat: whole[name] for name, flat in _in_one_folder(kept).items()}
        return replace(self, files={name: each for name, each in {**files, **new}.items() if each})


def _widened(wanted: TimetableSettings, table: bytes) -> dict[str, object]:
    """The settings that select all of a table's trips too, as far as they have to change."""
    if not wanted.model_fields_set & {"lines", "start", "end"}:
        return {}
    trips = Sources.of({TIMETABLE: table}, Findings()).timetable(KnownNames()).trips
    starts, lines = [trip.departures[0] for trip in trips], {trip.line for trip in trips}
    changes: dict[str, object] = {}
    if wanted.start is not None and any(start < wanted.start for start in starts):
        changes["timetable.from"] = None
    if wanted.end is not None and any(start >= wanted.end for start in starts):
        changes["timetable.to"] = None
    if wanted.lines and not lines <= {*wanted.lines}:
        changes["timetable.lines"] = sorted(lines.union(wanted.lines))
    return changes


def _in_one_folder(paths: Collection[str]) -> dict[str, str]:
    """A name for each file. Those that share theirs get their folders' names too."""
    counts = Counter(PurePosixPath(path).name.lower() for path in paths)
    names = {path: PurePosixPath(path).name for path in paths}
    return {p: n if counts[n.lower()] == 1 else p.replace("/", " ") for p, n in names.items()}


def _parsed(edits: Iterable[Mapping[str, object] | Edit]) -> list[Edit]:
    parsed, findings = [], Findings()
    for number, edit in enumerate(edits, 1):
        try:
            parsed.append(edit if isinstance(edit, Edit) else parse_edit(edit))
        except EditError as error:
            findings.error("edits.bad_edit", f"edit {number}: {error}")
    if findings.has_errors:
        raise ScenarioError(findings)
    return parsed


def _sets_any(edits: Iterable[Edit], keys: Collection[str]) -> bool:
    """A key may also name a whole section."""
    own = [f"{edit.key}." for edit in edits if isinstance(edit, Setting)]
    return any(a.startswith(f"{b}.") or f"{b}.".startswith(a) for a in own for b in keys)
