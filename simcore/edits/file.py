"""Reads and writes edits.toml."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import tomli_w

from simcore.edits.edit import Edit, EditError, features_of
from simcore.edits.effect import is_set_already, runs_the_same
from simcore.edits.kinds import parse_edit
from simcore.edits.setting import Setting
from simcore.edits.vehicle import Vehicle
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.files.recognition import EDITS
from simcore.inputs.files.text import decode
from simcore.inputs.settings.file import parse_toml
from simcore.inputs.tables.equipment import Origin

_HEADING = re.compile(r"\s*\[\[\s*edit\s*\]\]")


@dataclass(frozen=True)
class EditList:
    edits: list[Edit]
    rows: list[int]
    findings: Findings

    @property
    def settings(self) -> dict[str, object]:
        overrides = (edit.override for edit in self.edits if isinstance(edit, Setting))
        return {key: value for override in overrides for key, value in override.items()}

    def apply(self, inputs: Inputs) -> Inputs:
        """Applies the edits in order, so that each sees the ones before it."""
        for number, (edit, row) in enumerate(zip(self.edits, self.rows, strict=True), 1):
            try:
                _check_needs(edit, inputs)
                edited = self._traced(edit.apply(inputs), len(inputs.disruptions), row)
            except EditError as error:
                self.findings.error("edits.does_not_fit", f"edit {number}: {error}", row)
                continue
            if self._acts_here(number) and runs_the_same(inputs, edited):
                self._note_no_change(number, inputs.drawing.stop_names)
            inputs = edited
        return inputs

    def check_settings(self, settings_file: bytes) -> None:
        """Notes the edits that give a setting the value that it has."""
        text = decode(settings_file, Findings())
        earlier: dict[str, object] = {}
        for number, edit in enumerate(self.edits, 1):
            if isinstance(edit, Setting):
                if is_set_already(text, earlier, edit.override):
                    self._note_no_change(number, {})
                earlier |= edit.override

    def _acts_here(self, number: int) -> bool:
        """Whether an edit's effect shows at once, unlike a setting's or an unused type's."""
        edit, later = self.edits[number - 1], self.edits[number:]
        if isinstance(edit, Vehicle):
            types = [each.vehicle_type for each in later if isinstance(each, Vehicle) and each.line]
            return edit.vehicle_type not in types
        return not isinstance(edit, Setting)

    def _note_no_change(self, number: int, stop_names: Mapping[str, str]) -> None:
        self.findings.warning(
            "edits.no_change",
            f"edit {number} changes nothing ({self.edits[number - 1].describe(stop_names)}). It is "
            "so already, or no trip that runs is touched. Give other values, or remove the edit.",
            self.rows[number - 1],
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
    found = EditList([], [], findings)
    for number, entry in enumerate(entries):
        row = headings[number] if number < len(headings) else 1
        try:
            found.edits.append(parse_edit(entry))
            found.rows.append(row)
        except EditError as error:
            findings.error("edits.bad_edit", f"edit {number + 1}: {error}", row)
    return found


def write_edits(edits: Sequence[Edit]) -> bytes:
    return "\n".join(f"[[edit]]\n{tomli_w.dumps(edit.as_dict())}" for edit in edits).encode()
