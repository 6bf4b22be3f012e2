"""A file or sheet that may hold grids, as rows of cells."""

import csv
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from simcore.findings import Findings
from simcore.inputs.grids.words import (
    CLOCK,
    DECIMAL,
    DIGITS,
    OF_A_STOP,
    OF_A_TRIP,
    likeness,
    meaning,
)
from simcore.inputs.limits import MOST_CELLS
from simcore.inputs.sheets.csv_files import DELIMITERS, UNCLOSED_QUOTE, has_room, split_rows
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.sheets.table import PADDING

_SAMPLE = 30_000  # characters


@dataclass(frozen=True)
class PageRow:
    """`times` are the columns whose cells look like the page's times.

    `stops` are those that name a stop, which may well be called "Station" or "Line End".
    """

    number: int
    cells: list[str]
    times: frozenset[int]
    stops: frozenset[int]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def meaning(self, column: int) -> str:
        return "" if column in self.stops else meaning(self[column])

    def is_heading(self, column: int) -> bool:
        return self.meaning(column) in OF_A_TRIP | OF_A_STOP

    def title(self, columns: Iterable[int] | None = None) -> str:
        """The words in these columns, or in all. A number is kept, since it may be a line's."""
        wanted = range(len(self.cells)) if columns is None else columns
        words = (self[c] for c in wanted if c not in self.stops or self[c].isdecimal())
        return " ".join(dict.fromkeys(filter(None, words)))

    @property
    def first(self) -> int:
        return next(column for column, cell in enumerate(self.cells) if cell)


def grid_delimiter(text: str) -> str:
    def times_found(delimiter: str) -> int:
        found = 0
        with suppress(csv.Error):
            for cells in split_rows(text[:_SAMPLE], delimiter):
                found += sum(likeness(cell.strip(PADDING)) for cell in cells if len(cells) > 1)
        return found

    return max(DELIMITERS, key=times_found)


def read_page(text: str, known: KnownNames, findings: Findings) -> list[PageRow]:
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
    page = []
    for number, cells in rows.items():
        stops = frozenset(column for column, cell in enumerate(cells) if known.is_a_stop(cell))
        row = PageRow(number, cells, frozenset(), stops)
        page.append(replace(row, times=_columns_with_times(row, [*map(like, cells)], kind)))
    return page


def _kind_of_times(counts: Counter[int]) -> int:
    """Decides whether the page writes its times like 7:05, 7.05 or 705."""
    if counts[CLOCK] >= max(counts[DECIMAL], 2):
        return CLOCK
    return DECIMAL if counts[DECIMAL] > counts[DIGITS] / 4 else DIGITS


def _columns_with_times(row: PageRow, likenesses: list[int], kind: int) -> frozenset[int]:
    first = row.first
    if row.meaning(first) in OF_A_TRIP:
        return frozenset()
    if kind == DIGITS and (row.is_heading(first) or (first > 0 and likenesses[first])):
        return frozenset()  # trip numbers, beside "Stop" or an empty corner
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
