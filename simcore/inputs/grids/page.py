"""A file or sheet that may hold grids, as rows of cells."""

import csv
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from simcore.findings import Findings
from simcore.inputs.grids.words import CLOCK, DECIMAL, DIGITS, is_heading, likeness
from simcore.inputs.limits import MOST_CELLS
from simcore.inputs.table import DELIMITERS, PADDING, UNCLOSED_QUOTE, has_room, split_rows

_SAMPLE = 30_000  # characters


@dataclass(frozen=True)
class PageRow:
    """`times` are the columns whose cells look like the page's times."""

    number: int
    cells: list[str]
    times: frozenset[int]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(dict.fromkeys(filter(None, self.cells)))


def grid_delimiter(text: str) -> str:
    def times_found(delimiter: str) -> int:
        found = 0
        with suppress(csv.Error):
            for cells in split_rows(text[:_SAMPLE], delimiter):
                found += sum(likeness(cell.strip(PADDING)) for cell in cells if len(cells) > 1)
        return found

    return max(DELIMITERS, key=times_found)


def read_page(text: str, findings: Findings) -> list[PageRow]:
    """The rows that hold something."""
    rows = _filled_rows(text, findings) if has_room(text, findings) else {}
    width = max(map(len, rows.values()), default=0)
    if width * len(rows) > MOST_CELLS:
        findings.error(
            "table.too_large",
            f"the grid spans {len(rows):,} rows by {width:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. Give each line a sheet or a file of its own.",
        )
        return []
    like = cache(likeness)
    kind = _kind_of_times(Counter(like(cell) for cells in rows.values() for cell in cells))
    return [
        PageRow(number, cells, _columns_with_times(cells, [*map(like, cells)], kind))
        for number, cells in rows.items()
    ]


def _kind_of_times(counts: Counter[int]) -> int:
    """Beside 7:05, a number like 1.25 is a distance. Beside 7.05, one like 1001 is an id."""
    if counts[CLOCK] >= max(counts[DECIMAL], 2):
        return CLOCK
    return DECIMAL if counts[DECIMAL] > counts[DIGITS] / 4 else DIGITS


def _columns_with_times(cells: list[str], likenesses: list[int], kind: int) -> frozenset[int]:
    first = next(column for column, cell in enumerate(cells) if cell)
    are_trip_numbers = kind == DIGITS and first > 0 and likenesses[first]  # beside an empty corner
    if are_trip_numbers or is_heading(cells[first]):
        return frozenset()
    if likenesses[first] == DIGITS:  # it is the row's label
        likenesses[first] = 0
    return frozenset(column for column, each in enumerate(likenesses) if each >= kind)


def _filled_rows(text: str, findings: Findings) -> dict[int, list[str]]:
    delimiter, rows, number = grid_delimiter(text), {}, 0
    try:
        for number, cells in enumerate(split_rows(text, delimiter), 1):
            if any("\n" in cell and delimiter in cell and ":" in cell for cell in cells):
                findings.error("table.unclosed_quote", UNCLOSED_QUOTE, number)
                continue
            cells = [cell.strip(PADDING) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows[number] = cells
    except csv.Error:
        findings.error("table.unclosed_quote", UNCLOSED_QUOTE, number + 1)
    return rows
