"""A stored file as rows to show: one sheet, or several if it is a workbook or a feed."""

import csv
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass

from railcast.scenarios.models import File
from simcore.findings import Finding, Findings
from simcore.inputs.demand.record_formats import IN_A_FEED
from simcore.inputs.files.parts import Part
from simcore.inputs.files.recognition import CHANGED_TIMETABLE, TABLES, TIMETABLE, recognise
from simcore.inputs.files.text import decode, encoding_of
from simcore.inputs.grids.page import grid_delimiter
from simcore.inputs.gtfs.archive import is_gtfs, read_members
from simcore.inputs.gtfs.feed import layout_of
from simcore.inputs.gtfs.names import READ
from simcore.inputs.sheets.csv_files import Header, find_header, split_rows
from simcore.inputs.sheets.editing import lines_of

_OF_A_FEED = (*READ, "transfers", *IN_A_FEED)


@dataclass(frozen=True)
class Sheet:
    """`name` is the one that findings use. Text without a delimiter is shown in lines."""

    name: str
    text: str
    delimiter: str = ""
    header: Header | None = None
    part: Part | None = None  # which a feed's tables lack
    encoding: str = "utf-8"
    others: tuple[Part, ...] = ()  # of its workbook

    def rows(self) -> Iterator[list[str]]:
        """Counted as the findings count them."""
        if not self.delimiter:
            yield from ([line.rstrip("\r\n")] for line in lines_of(self.text))
            return
        with suppress(csv.Error):  # a finding explains why the rest cannot be read
            yield from split_rows(self.text, self.delimiter)
            return
        yield ["…"]


def open_sheet(file: File, title: str, role: str = "") -> tuple[Sheet, list[str]]:
    """The sheet with this title or role, or else the first that is used; and the titles of all."""
    content = file.content.read()
    if is_gtfs(content) and (members := read_members(content, Findings(), _OF_A_FEED)):
        tables = {f"{table}.txt": data for table, data in members.items()}
        title = title if title in tables else min(tables)
        text, header = layout_of(decode(tables[title], Findings()))
        return Sheet(f"{file.name}/{title}", text, header.delimiter, header), sorted(tables)
    parts = {title_in(file, part.name): part for part in recognise(file.name, content)}
    if not parts:  # an FMU
        return Sheet(file.name, ""), []
    part = parts.get(title) or max(parts.values(), key=lambda p: (p.role == role, bool(p.role)))
    findings = [each for each in file.version.listed_findings() if each.file == part.name]
    others = tuple(each for each in parts.values() if each is not part)
    return _sheet_of(part, findings, others), [each for each in parts if each]


def file_of(finding: Finding, files: Collection[File]) -> File | None:
    """The file that a finding names, or the workbook or feed that holds what it names."""
    holding = (file for file in files if f"{finding.file}/".startswith(f"{file.name}/"))
    return max(holding, key=lambda file: len(file.name), default=None)


def title_in(file: File, name: str) -> str:
    """Sheet1 for plan.xlsx/Sheet1, and nothing for the file itself."""
    return name[len(file.name) + 1 :]


def _sheet_of(part: Part, findings: list[Finding], others: tuple[Part, ...]) -> Sheet:
    # The check has guessed the code page with the help of the drawing's names.
    guess = next((each.guess for each in findings if each.code == "file.encoding"), None)
    encoding = guess or encoding_of(part.content)
    text = decode(part.content.decode(encoding, "replace").encode(), Findings())
    role, delimiter, header = TIMETABLE if part.role == CHANGED_TIMETABLE else part.role, "", None
    if any(each.code == "table.unclosed_quote" for each in findings):
        pass  # in lines, so that the quote shows
    elif role in TABLES and part.has_header:
        header = find_header(text, TABLES[role])
        delimiter = header.delimiter
    elif part.is_grid or part.is_sheet:
        delimiter = grid_delimiter(text)
    return Sheet(part.name, text, delimiter, header, part, encoding, others)
