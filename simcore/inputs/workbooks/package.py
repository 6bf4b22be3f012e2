"""Looks into a zipped workbook, for its size and for what fastexcel does not tell."""

import html
import io
import lzma
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import PurePosixPath

from simcore.findings import quoted
from simcore.inputs.cells import UNSAVED_FORMULA, column_index, column_letters
from simcore.inputs.limits import LARGEST_SCENARIO
from simcore.inputs.workbooks.refusal import (
    MOST_CELLS,
    TOO_LARGE,
    WorkbookError,
    damaged,
    locked,
    too_many_cells,
)

ZIP_ERRORS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, ValueError, OSError, RuntimeError),
)
_HIGHEST_PACKING = 200  # sheets pack about 10 to 1
_SMALL = 64 << 20  # bytes that may be packed at any rate

_PLACE = r"([A-Z]{1,3})(\d{1,9})"
_CELL = rf'<(?:\w{{1,9}}:)?c (?=[^<>]*?\br="{_PLACE}")'
_FILLED = re.compile(rf"{_CELL}[^<>/]*><(?!/)")
_ERROR = re.compile(rf'{_CELL}[^<>]*?\bt="e"[^<>/]*>(?:<[^<>]*>[^<#]*){{1,3}}(#[^<]*)')
_UNSAVED = re.compile(
    rf'{_CELL}(?![^<>]*\bt="str")[^<>/]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rf'mergeCell ref="{_PLACE}:{_PLACE}"')

Place = tuple[int, int]  # a row's number and a column's index


@dataclass(frozen=True)
class Marks:
    """The cells of a sheet that would pass for empty ones."""

    errors: dict[Place, str]
    merged: list[tuple[Place, Place]]


def member_names(content: bytes) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(content)).namelist()
    except ZIP_ERRORS:
        return []


def survey(content: bytes) -> dict[str, Marks]:
    """By the name of the sheet. Only .xlsx and .xlsm have marks."""
    members = _unpacked(content)
    if "encryption-data" in members.get("manifest.xml", ""):
        raise locked()
    targets = {
        each.get("Id"): PurePosixPath(each.get("Target", "")).name
        for each in _elements("Relationship", members.get("workbook.xml.rels", ""))
    }
    marks = {}
    for sheet in _elements("sheet", members.get("workbook.xml", "")):
        name, text = sheet.get("name", ""), members.pop(targets.get(sheet.get("id"), ""), "")
        _check_reach(name, text)
        marks[name] = _marks(text)
    return marks


def _unpacked(content: bytes) -> dict[str, str]:
    """Unpacks every member, which proves that none is larger than it states."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            limit = min(LARGEST_SCENARIO, max(_SMALL, _HIGHEST_PACKING * len(content)))
            if size > limit:
                raise WorkbookError(
                    TOO_LARGE,
                    f"the workbook unpacks to {-(-size >> 20):,} MB, and the limit for a file of "
                    f"its size is {limit >> 20:,} MB. Copy the tables into a new workbook.",
                )
            return {
                PurePosixPath(member.filename).name: archive.open(member)
                .read(member.file_size + 1)
                .decode(errors="replace")
                for member in members
            }
    except ZIP_ERRORS as error:
        raise damaged(error) from None


def _elements(tag: str, text: str) -> list[dict[str, str]]:
    return [
        {key: html.unescape(value) for key, value in re.findall(r'\b(\w+)="([^"]*)"', attributes)}
        for attributes in re.findall(rf"<(?:\w{{1,9}}:)?{tag}\s([^<]*)", text)
    ]


def _check_reach(name: str, text: str) -> None:
    letters, last_row = {"A"}, 0
    for cell in _FILLED.finditer(text):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    last_column = max(map(column_index, letters))
    if last_row * (last_column + 1) > MOST_CELLS:
        corner = f"{column_letters(last_column)}{last_row}"
        raise too_many_cells(f"sheet {quoted(name)} reaches from A1 to {corner}")


def _marks(text: str) -> Marks:
    errors = _ERROR.findall(text) if 't="e"' in text else []
    if "<f" in text:
        errors += [(*place, UNSAVED_FORMULA) for place in _UNSAVED.findall(text)]
    return Marks(
        {_place(letters, row): error for letters, row, error in errors},
        [(_place(*area[:2]), _place(*area[2:])) for area in _MERGED.findall(text)],
    )


def _place(letters: str, row: str) -> Place:
    return int(row), column_index(letters)
