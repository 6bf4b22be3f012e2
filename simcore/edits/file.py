"""Reads and writes edits.toml."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import tomli_w

from simcore.edits.edit import Edit, EditError, features_of
from simcore.edits.kinds import parse_edit
from simcore.edits.setting import Setting
from simcore.findings import Findings
from simcore.inputs.equipment import Origin
from simcore.inputs.reading import Inputs
from simcore.inputs.settings_file import parse_toml
from simcore.inputs.text import decode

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
        """In order, so each edit sees the ones before it."""
        for number, (edit, row) in enumerate(zip(self.edits, self.rows, strict=True), 1):
            try:
                _check_needs(edit, inputs)
                inputs = self._traced(edit.apply(inputs), len(inputs.disruptions), row)
            except EditError as error:
                self.findings.error("edits.does_not_fit", f"edit {number}: {error}", row)
        return inputs

    def _traced(self, inputs: Inputs, known: int, row: int) -> Inputs:
        """A finding about a disruption comes up later, and should still point at its edit."""
        origin = Origin(self.findings.file or "", row)
        added = [replace(each, origin=origin) for each in inputs.disruptions[known:]]
        return (
            replace(inputs, disruptions=(*inputs.disruptions[:known], *added)) if added else inputs
        )


def _check_needs(edit: Edit, inputs: Inputs) -> None:
    for feature in edit.needs:
        if feature not in features_of(inputs):
            raise EditError(f"the scenario has no {feature}. Add them, or remove the edit.")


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
