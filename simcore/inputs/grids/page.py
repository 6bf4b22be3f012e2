"""A file or sheet that may hold grids, as rows of cells."""

import csv
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from simcore.findings import Findings
from simcore.inputs.grids.words import is_heading, likeness
from simcore.inputs.table import DELIMITERS, PADDING, UNCLOSED_QUOTE, has_room, split_rows
from simcore.inputs.workbooks.refusal import MOST_CELLS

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
    counts = Counter(like(cell) for cells in rows.values() for cell in cells)
    # Beside 7:05, a number like 1.25 is a distance. Beside 7.05, one like 1001 is an id.
    least = 3 if counts[3] >= max(counts[2], 2) else 2 if counts[2] > counts[1] / 4 else 1
    page = []
    for number, cells in rows.items():
        first = next(column for column, cell in enumerate(cells) if cell)
        times = [
            column
            for column, cell in enumerate(cells)
            if like(cell) >= least and (like(cell) == 3 or column > first or least == 2)
        ]
        if least == 1 and like(cells[first]) and not any(cells[: max(first, 1)]):
            times = []  # trip numbers beside an empty corner
        if is_heading(cells[first]):
            times = []
        page.append(PageRow(number, cells, frozenset(times)))
    return page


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
