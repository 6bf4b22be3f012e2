"""LibreOffice's workbooks. fastexcel would give their times and errors as empty cells."""

import io
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from simcore.findings import quoted
from simcore.inputs.limits import MOST_CELLS
from simcore.inputs.workbooks.refusal import damaged, locked, too_many_cells
from simcore.inputs.workbooks.worksheet import Area, Worksheet

CONTENT = "content.xml"

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_VALUES = {"date": "date-value", "time": "time-value", "boolean": "boolean-value"}
_VALUES |= dict.fromkeys(("float", "percentage", "currency"), "value")


def read_ods(members: Mapping[str, bytes]) -> list[Worksheet]:
    if b"encryption-data" in members.get("META-INF/manifest.xml", b""):
        raise locked()
    try:
        return list(_sheets(members.get(CONTENT, b"")))
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise damaged(error) from None


def _sheets(content: bytes) -> Iterator[Worksheet]:
    hidden_styles, room = set(), MOST_CELLS
    reader = _SheetReader(room)
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            reader.add_row(element)
            element.clear()
        elif element.tag == f"{_STYLE}style":
            if any(each.get(f"{_TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheet = Worksheet(element.get(f"{_TABLE}name", ""), is_hidden, reader.rows)
            sheet.spread(reader.merged)
            yield sheet
            room -= reader.width * max(reader.rows, default=0)
            reader = _SheetReader(room)


class _SheetReader:
    """Collects a sheet's rows. ODS stores repeated rows and cells once, with their count."""

    def __init__(self, room: int) -> None:
        self.room, self.number, self.width = room, 1, 0
        self.rows: dict[int, list[str]] = {}
        self.merged: list[Area] = []

    def add_row(self, row: Element) -> None:
        cells: list[str] = []
        column, end = 0, self.number + _count(row, "rows-repeated")
        for cell in row:
            repeats = _count(cell, "columns-repeated")
            if cell.tag == f"{_TABLE}table-cell" and (text := _value_of(cell)):
                self.width = max(self.width, column + repeats)
                if self.width * (end - 1) > self.room:
                    raise too_many_cells("its sheets span too many rows and columns")
                cells += [""] * (column - len(cells)) + [text] * repeats
                self._note_span(cell, column)
            column += repeats
        for number in range(self.number, end) if cells else ():
            self.rows[number] = list(cells)
        self.number = end

    def _note_span(self, cell: Element, column: int) -> None:
        down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
        if down or across:
            self.merged.append(((self.number, column), (self.number + down, column + across)))


def _count(element: Element, what: str) -> int:
    if (count := int(element.get(f"{_TABLE}number-{what}", 1))) < 1:
        raise ValueError(f"{what} is {quoted(count)}")
    return count


def _value_of(cell: Element) -> str:
    """The stored value, since the text that is shown may be rounded. An error has only text."""
    stored = _VALUES.get(cell.get(f"{_OFFICE}value-type", ""))
    shown = " ".join(map(_text_of, cell.findall(f"{_TEXT}p")))
    if stored and not shown.startswith(("#", "Err:")):
        return cell.get(f"{_OFFICE}{stored}", shown)
    return shown


def _text_of(paragraph: Element) -> str:
    for gap in paragraph.iter():
        if gap.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            gap.text = " "
    return "".join(paragraph.itertext())
