"""A scenario's files and sheets, each known by the role that it plays."""

from collections.abc import Mapping
from dataclasses import dataclass

from simcore.findings import Findings
from simcore.inputs.files.parts import Part
from simcore.inputs.files.recognition import CHANGED_TIMETABLE, TABLES, TIMETABLE, recognise
from simcore.inputs.files.roles import cast
from simcore.inputs.files.text import decode
from simcore.inputs.gis.files import with_shapefiles_zipped
from simcore.inputs.grids.reading import read_grids
from simcore.inputs.sheets.csv_files import read_table
from simcore.inputs.sheets.identifiers import with_ids_restored
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.sheets.table import Table
from simcore.inputs.timetable.joining import joined
from simcore.inputs.timetable.table import read_timetable
from simcore.inputs.timetable.trips import Timetable


@dataclass(frozen=True)
class Sources:
    """The parts by role. The timetable, a GIS's layers and the demand may have several."""

    parts: Mapping[str, list[Part]]
    findings: Findings

    @staticmethod
    def of(files: Mapping[str, bytes], findings: Findings) -> "Sources":
        whole = with_shapefiles_zipped(files)
        parts = [part for name, content in whole.items() for part in recognise(name, content)]
        return Sources(cast(parts, findings), findings)

    def __contains__(self, role: str) -> bool:
        return role in self.parts

    def parts_of(self, *roles: str) -> dict[str, list[Part]]:
        return {role: self.parts[role] for role in roles if role in self}

    def about(self, role: str) -> Findings:
        return self.findings.about(self.parts[role][0].name if role in self else role)

    def content(self, role: str) -> bytes:
        return self.parts[role][0].content if role in self else b""

    def table(self, role: str, known: KnownNames) -> Table:
        for part in self.readable(role):
            return self.table_of(part, role, known)
        return Table([], {}, self.about(role))

    def timetable(self, known: KnownNames) -> Timetable:
        pieces = []
        for part in self.readable(TIMETABLE):
            if part.is_grid:
                findings = self.findings.about(part.name)
                pieces += read_grids(decode(part.content, findings, known.letters), known, findings)
            else:
                pieces.append(read_timetable(self.table_of(part, TIMETABLE, known)))
        return joined(pieces, self.about(TIMETABLE))

    def readable(self, role: str) -> list[Part]:
        return [part for part in self.parts.get(role, ()) if not part.refusal]

    def table_of(self, part: Part, role: str, known: KnownNames) -> Table:
        findings = self.findings.about(part.name)
        text = decode(part.content, findings, known.letters)
        columns = TABLES[TIMETABLE if role == CHANGED_TIMETABLE else role]
        return with_ids_restored(read_table(text, columns, findings, known.has), known)
