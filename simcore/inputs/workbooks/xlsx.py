"""Excel's zipped workbooks, with the errors and merged cells that fastexcel does not tell."""

import html
import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from simcore.findings import quoted
from simcore.inputs.limits import MOST_CELLS
from simcore.inputs.sheets.cells import UNSAVED_FORMULA, column_index, column_letters
from simcore.inputs.workbooks.excel import read_excel
from simcore.inputs.workbooks.refusal import too_many_cells
from simcore.inputs.workbooks.worksheet import Place, Worksheet

_PLACE = r"([A-Z]{1,3})(\d{1,9})"
_CELL = rf'<(?:\w{{1,9}}:)?c (?=[^<>]*?\br="{_PLACE}")'
_FILLED = re.compile(rf"{_CELL}[^<>/]*><(?!/)")
_ERROR = re.compile(rf'{_CELL}[^<>]*?\bt="e"[^<>/]*>(?:<[^<>]*>[^<#]*){{1,3}}(#[^<]*)')
_UNSAVED = re.compile(
    rf'{_CELL}(?![^<>]*\bt="str")[^<>/]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rf'mergeCell ref="{_PLACE}:{_PLACE}"')


def read_xlsx(content: bytes, members: Mapping[str, bytes]) -> list[Worksheet]:
    texts = _xml_of_sheets(members)
    for name, text in texts.items():
        _check_reach(name, text)
    sheets = read_excel(content)
    for sheet in sheets:
        text = texts.get(sheet.name, "")
        for place, error in _errors(text).items():
            sheet.put(place, error)
        sheet.spread([(_place(*area[:2]), _place(*area[2:])) for area in _MERGED.findall(text)])
    return sheets


def _xml_of_sheets(members: Mapping[str, bytes]) -> dict[str, str]:
    by_name = {PurePosixPath(path).name: data for path, data in members.items()}

    def text_of(path: str) -> str:
        return by_name.pop(PurePosixPath(path).name, b"").decode(errors="replace")

    links = _elements("Relationship", text_of("workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    return {
        sheet.get("name", ""): text_of(targets.get(sheet.get("id"), ""))
        for sheet in _elements("sheet", text_of("workbook.xml"))
    }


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


def _errors(text: str) -> dict[Place, str]:
    errors = _ERROR.findall(text) if 't="e"' in text else []
    if "<f" in text:
        errors += [(*place, UNSAVED_FORMULA) for place in _UNSAVED.findall(text)]
    return {_place(letters, row): error for letters, row, error in errors}


def _place(letters: str, row: str) -> Place:
    return int(row), column_index(letters)
