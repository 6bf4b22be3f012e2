"""A scenario's files, each known by the role that it plays."""

from collections.abc import Mapping
from dataclasses import dataclass

from simcore.findings import Findings
from simcore.inputs.recognition import TABLES, TIMETABLE, recognise
from simcore.inputs.table import Table, read_table
from simcore.inputs.text import decode
from simcore.inputs.timetable import read_timetable
from simcore.inputs.trips import Timetable


@dataclass(frozen=True)
class Sources:
    """`known_names` is text from the drawing, which hints at a table's code page."""

    files: Mapping[str, bytes]
    names: Mapping[str, str]
    findings: Findings

    @staticmethod
    def of(files: Mapping[str, bytes], findings: Findings) -> "Sources":
        return Sources(files, recognise(files, findings), findings)

    def __contains__(self, role: str) -> bool:
        return role in self.names

    def about(self, role: str) -> Findings:
        return self.findings.about(self.names.get(role, role))

    def content(self, role: str) -> bytes:
        return self.files[self.names[role]] if role in self else b""

    def table(self, role: str, known_names: str = "") -> Table:
        if role not in self:
            return Table([], {}, self.about(role))
        text = decode(self.content(role), self.about(role), known_names)
        return read_table(text, TABLES[role], self.about(role))

    def timetable(self, known_names: str = "") -> Timetable:
        return read_timetable(self.table(TIMETABLE, known_names))
