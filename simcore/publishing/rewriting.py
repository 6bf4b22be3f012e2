"""Copies a feed's zip, and changes single cells as the rows stream past."""

import io
import re
import shutil
import zipfile
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import IO, TypeAlias

from simcore.findings import Findings
from simcore.inputs.files.text import encoding_of, normalised, utf8_blocks
from simcore.inputs.gtfs.archive import CHUNK, Archive
from simcore.inputs.gtfs.parsing import header_of
from simcore.inputs.sheets.editing import cell_pattern, cells_as_written

Cells: TypeAlias = dict[str, str]  # by column
_LONGEST_ROW, _ROWS_AT_A_TIME = 1 << 16, 10_000
_LARGEST_WITHOUT_ZIP64, _LARGEST_PACKED_WELL = 1 << 30, 100 << 20  # bytes


@dataclass(frozen=True)
class TableEdit:
    """`edit` is called for each row with one of `ids` in one of the columns `keys`.

    It gives the cells to change, for each row that is to take its place. The first stays where
    the row was, and the others go to the end, by their ids.
    """

    keys: Sequence[str]
    ids: Container[str]
    edit: Callable[[Cells], list[Cells]]
    needs: Sequence[str] = ()  # columns that are added if the table lacks them


def rewritten(content: bytes, edits: Mapping[str, TableEdit]) -> bytes:
    if not edits:
        return content
    archive, packed = Archive(content, Findings(), edits), io.BytesIO()
    tables = {member.filename: table for table, member in archive.members.items()}
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        for member in old.infolist():
            is_huge = member.file_size > _LARGEST_WITHOUT_ZIP64
            with (
                old.open(member) as source,
                new.open(_like(member), "w", force_zip64=is_huge) as to,
            ):
                if table := tables.get(member.filename):
                    _copy_table(source, to, _encoding(archive, table), edits[table])
                else:
                    shutil.copyfileobj(source, to, CHUNK)
    return packed.getvalue()


def _like(member: zipfile.ZipInfo) -> zipfile.ZipInfo:
    copy = zipfile.ZipInfo(member.filename, member.date_time)
    copy.external_attr, copy.create_system = member.external_attr, member.create_system
    copy.compress_type = zipfile.ZIP_STORED if member.is_dir() else zipfile.ZIP_DEFLATED
    if member.file_size > _LARGEST_PACKED_WELL:
        copy._compresslevel = 1  # type: ignore[attr-defined]  # public only from Python 3.13
    return copy


def _encoding(archive: Archive, table: str) -> str:
    """The one that the reader took, so that ids are the same to both."""
    findings = Findings()
    start = next(archive.chunks(table, findings), b"")[:200]
    if b"\0" in start:
        return encoding_of(start)
    for _ in utf8_blocks(archive.chunks(table, findings), findings):
        if guess := next((finding.guess for finding in findings), None):
            return guess
    return "utf-8"


def _copy_table(source: IO[bytes], target: IO[bytes], encoding: str, edit: TableEdit) -> None:
    errors = "replace" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
    rows = _edited(io.TextIOWrapper(source, encoding, errors, newline=""), edit, encoding)
    while text := "".join(islice(rows, _ROWS_AT_A_TIME)):
        target.write(text.encode(encoding, errors))


def _edited(lines: Iterator[str], edit: TableEdit, encoding: str) -> Iterator[str]:
    line = ""
    while not line.strip("\ufeff \t\r\n"):
        yield line
        if not (line := next(lines, "")):
            return
    header = header_of(line.lstrip("\ufeff"))
    added = [name for name in edit.needs if name not in header.names]
    layout = _Layout([*header.names, *added], header.delimiter, encoding)
    body, line_end = _parted(line)
    yield (last := header.delimiter.join([body, *added]) + line_end)

    finders = [layout.finder(key) for key in edit.keys if key in header.names]
    copies = defaultdict(list)
    for row in _rows(lines, header.delimiter, len(header.names)):
        for find in finders:
            if (found := find(row)) and _value(found[1]) in edit.ids:
                body, ending = _parted(row)
                changes = edit.edit(layout.cells(body))
                for each in changes[1:]:
                    copies[each.get(edit.keys[0])].append(layout.changed(body, each) + line_end)
                if changes:
                    yield (last := layout.changed(body, changes[0]) + ending)
                break
        else:
            if added and row.strip():
                body, ending = _parted(row)
                row = layout.changed(body, {}) + ending
            yield (last := row)
    if copies and not _parted(last)[1]:
        yield line_end
    for own in copies.values():
        yield from own


@dataclass(frozen=True)
class _Layout:
    columns: list[str]
    delimiter: str
    encoding: str

    def finder(self, column: str) -> Callable[[str], re.Match[str] | None]:
        """Finds one cell, which is much faster than to split the row."""
        cell, before = cell_pattern(self.delimiter), self.columns.index(column)
        return re.compile(f"(?:(?>{cell}){re.escape(self.delimiter)}){{{before}}}({cell})").match

    def cells(self, row: str) -> Cells:
        values = map(_value, cells_as_written(row, self.delimiter))
        return dict.fromkeys(self.columns, "") | dict(zip(self.columns, values, strict=False))

    def changed(self, row: str, changes: Cells) -> str:
        cells = cells_as_written(row, self.delimiter)
        cells += [""] * (len(self.columns) - len(cells))
        for column, text in changes.items():
            if column in self.columns and _value(cells[at := self.columns.index(column)]) != text:
                text = text.encode(self.encoding, "replace").decode(self.encoding)
                is_quoted = cells[at].lstrip().startswith('"')
                is_quoted |= any(sign in text for sign in (self.delimiter, *'"\r\n'))
                cells[at] = '"{}"'.format(text.replace('"', '""')) if is_quoted else text
        return self.delimiter.join(cells)


def _rows(lines: Iterable[str], delimiter: str, width: int) -> Iterator[str]:
    """A quoted cell may span lines, but a stray quote does not swallow the rows after it."""
    unclosed = ""
    for line in lines:
        if unclosed and line.count(delimiter) < width - 1 and len(unclosed) < _LONGEST_ROW:
            line = unclosed + line
        elif unclosed:
            yield unclosed
        if not (unclosed := line if line.count('"') % 2 else ""):
            yield line
    if unclosed:
        yield unclosed


def _parted(row: str) -> tuple[str, str]:
    body = row.rstrip("\r\n")
    return body, row[len(body) :]


def _value(written: str) -> str:
    text = written.strip()
    if text.startswith('"'):
        text = text[1:].removesuffix('"').replace('""', '"').strip()
    return text if text.isascii() else normalised(text)
