"""Reads and writes edits.toml."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import NamedTuple

import tomli_w

from simcore.edits.departures import Frequency
from simcore.edits.edit import Edit, EditError, features_of
from simcore.edits.effect import is_set_already, runs_the_same
from simcore.edits.kinds import parse_edit
from simcore.edits.setting import Setting
from simcore.edits.vehicle import Vehicle
from simcore.findings import Finding, Findings, counted, quoted
from simcore.inputs.content import Inputs
from simcore.inputs.files.recognition import EDITS
from simcore.inputs.files.text import decode
from simcore.inputs.settings.file import parse_toml
from simcore.inputs.tables.equipment import Origin
from simcore.inputs.timetable.trips import Trip

_HEADING = re.compile(r"\s*\[\[\s*edit\s*\]\]")
_ENDS_A_LINE = re.compile("[\x85\u2028\u2029]")  # for Python, and not for TOML


class Entry(NamedTuple):
    """An edit, with its number in the list and its row in the file."""

    number: int
    row: int
    edit: Edit

    def refuse(self, error: EditError, findings: Findings) -> None:
        findings.error("edits.does_not_fit", f"edit {self.number}: {error}", self.row, error.at)

    def claimed(self, finding: Finding) -> Finding:
        return replace(finding, message=f"edit {self.number}: {finding.message}", row=self.row)


@dataclass(frozen=True)
class EditList:
    entries: Sequence[Entry]
    findings: Findings

    @property
    def edits(self) -> list[Edit]:
        return [entry.edit for entry in self.entries]

    @property
    def settings(self) -> dict[str, object]:
        overrides = (edit.override for edit in self.edits if isinstance(edit, Setting))
        return {key: value for override in overrides for key, value in override.items()}

    def apply(self, inputs: Inputs) -> Inputs:
        """Applies the edits in order, so that each sees the ones before it."""
        for entry in self.entries:
            try:
                _check_needs(entry.edit, inputs)
                edited = self._traced(entry.edit.apply(inputs), len(inputs.disruptions), entry.row)
            except EditError as error:
                entry.refuse(error, self.findings)
                continue
            if self._acts_here(entry) and runs_the_same(inputs, edited):
                self._note_no_change(entry, inputs.drawing.stop_names)
            if isinstance(entry.edit, Frequency):
                self._note_left_over(entry, entry.edit.left_over(inputs, edited))
            inputs = edited
        return inputs

    def check_settings(self, settings_file: bytes) -> None:
        """Notes the edits that give a setting the value that it has."""
        text = decode(settings_file, Findings())
        earlier: dict[str, object] = {}
        for entry in self.entries:
            if isinstance(edit := entry.edit, Setting):
                if is_set_already(text, earlier, edit.override):
                    self._note_no_change(entry, {})
                earlier |= edit.override

    def _acts_here(self, entry: Entry) -> bool:
        """Whether an edit's effect shows at once, unlike a setting's or an unused type's."""
        if isinstance(edit := entry.edit, Vehicle):
            later = (each.edit for each in self.entries if each.number > entry.number)
            types = [each.vehicle_type for each in later if isinstance(each, Vehicle) and each.line]
            return edit.vehicle_type not in types
        return not isinstance(edit, Setting)

    def _note_no_change(self, entry: Entry, stop_names: Mapping[str, str]) -> None:
        self.findings.warning(
            "edits.no_change",
            f"edit {entry.number} changes nothing ({entry.edit.describe(stop_names)}). It is "
            "so already, or no trip that runs is touched. Give other values, or remove the edit.",
            entry.row,
        )

    def _note_left_over(self, entry: Entry, trips: Sequence[Trip]) -> None:
        if blocks := {trip.block for trip in trips}:
            self.findings.warning(
                "edits.left_over",
                f"edit {entry.number} leaves {counted(len(blocks), 'block')} with nothing but "
                f"depot runs or other rare trips, such as trip {quoted(trips[0].name)}. They keep "
                "their times and still run, so kilometres, hours and cost may be too high. For "
                "exact totals, give the variant a timetable with blocks of its own.",
                entry.row,
            )

    def _traced(self, inputs: Inputs, known: int, row: int) -> Inputs:
        """Gives an edit's disruptions its row, so that later findings can point at it."""
        origin = Origin(self.findings.file or "", row)
        added = [replace(each, origin=origin) for each in inputs.disruptions[known:]]
        return (
            replace(inputs, disruptions=(*inputs.disruptions[:known], *added)) if added else inputs
        )


def _check_needs(edit: Edit, inputs: Inputs) -> None:
    for feature in edit.needs:
        if feature not in features_of(inputs):
            raise EditError(f"the scenario has no {feature}. Add them, or remove the edit.")


def split_edits(
    files: Mapping[str, bytes], findings: Findings
) -> tuple[dict[str, bytes], EditList]:
    """The other files, and the edits. Two files of edits stay, so that parsing reports them."""
    names = [name for name in files if PurePosixPath(name).name.lower() == EDITS]
    name, others = names[0] if len(names) == 1 else EDITS, dict(files)
    content = others.pop(name) if len(names) == 1 else b""
    return others, read_edits(content, findings.about(name))


def read_edits(content: bytes, findings: Findings) -> EditList:
    text = decode(content, findings)
    values = parse_toml(text, findings)
    entries = values.pop("edit", [])
    if values or not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
        findings.error("edits.bad_edit", "start each edit with a row that says [[edit]].", 1)
        entries = []
    headings = [row for row, line in enumerate(text.splitlines(), 1) if _HEADING.match(line)]
    found = []
    for number, entry in enumerate(entries):
        row = headings[number] if number < len(headings) else 1
        try:
            found.append(Entry(number + 1, row, parse_edit(entry)))
        except EditError as error:
            findings.error("edits.bad_edit", f"edit {number + 1}: {error}", row)
    return EditList(found, findings)


def write_edits(edits: Sequence[Edit]) -> bytes:
    return "\n".join(f"[[edit]]\n{_as_toml(edit.as_dict())}" for edit in edits).encode()


def _as_toml(values: dict[str, object]) -> str:
    """A table within an edit goes on one line, since a heading would leave the edit."""
    tables = {key: own for key, own in values.items() if isinstance(own, dict)}
    plain = _dumped({key: own for key, own in values.items() if key not in tables})
    pairs = {key: ", ".join(_dumped(own).splitlines()) for key, own in tables.items()}
    return plain + "".join(f"{key} = {{ {own} }}\n" for key, own in pairs.items())


def _dumped(values: Mapping[str, object]) -> str:
    return _ENDS_A_LINE.sub(lambda found: f"\\u{ord(found[0]):04x}", tomli_w.dumps(values))
