"""Finds matrices of journeys, with the origins down and the destinations across."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from simcore.findings import Findings, quoted
from simcore.inputs.demand.columns import Period, period_in
from simcore.inputs.sheets.cells import is_figure, is_no_time
from simcore.inputs.sheets.csv_files import DELIMITERS, UNCLOSED_QUOTE, has_room, split_rows
from simcore.inputs.sheets.table import PADDING, Table
from simcore.inputs.sheets.thousands import with_plain_numbers
from simcore.inputs.sheets.totals import is_a_total
from simcore.inputs.sheets.units import are_units, skip_units
from simcore.names import from_cell, searchable

_OF_DEMAND = re.compile(
    r"demand|origin|passenger|journey|matri[xc]|nachfrage|fahrgast|quelle|podroz|wiezba"
    r"|(?<![a-z])o[-_/ ]?d(?![a-z])"
)
_OF_OTHER_THINGS = re.compile(r"distance|travel.?time|running|fare|skim|road|\b(km|minutes)\b")
_OF_ORIGINS = re.compile(r"origin|from|board|quell|\bvon\b|\bz\b")
_SAMPLE = 30_000  # characters
_ROWS_TRIED = 10  # below a row, to tell whether it is a header
_Row = tuple[int, list[str]]


@dataclass
class Matrix:
    titles: list[str]
    header: _Row
    labels: int  # the column of the origins
    delimiter: str
    units: _Row | None
    moved: int  # the column that the origins were moved from, if they stood on the right
    rows: list[_Row] = field(default_factory=list)

    @property
    def destinations(self) -> list[str]:
        return self.header[1][self.labels + 1 :]

    @property
    def period(self) -> Period | None:
        """From its corner, or the nearest title above it."""
        return next(filter(None, map(period_in, reversed(self.words))), None)

    @property
    def words(self) -> list[str]:
        return [*self.titles, *self.header[1][: self.labels + 1]]

    @property
    def is_square(self) -> bool:
        """Whether most of its origins are destinations too."""
        origins = {cells[self.labels] for _, cells in self.rows} - {""}
        shared = origins.intersection(self.destinations)
        return 2 * len(shared) >= max(min(len(origins), len(self.destinations)), 1)

    @property
    def has_stops_across(self) -> bool:
        """Unlike a list with headings of its own, whose second column is of destinations."""
        origins = [cells[self.labels] for _, cells in self.rows]
        has_times = any(":" in cell for _, cells in self.rows for cell in cells[1:])
        is_a_list = self.labels > 0 and any(cells[self.labels - 1] for _, cells in self.rows)
        return self.is_square or not (is_a_list or has_times or len({*origins}) < len(origins))

    def is_of_demand(self, name: str) -> bool:
        """Distances and fares come as matrices too, so its name or a title has to say so."""
        words = searchable(" ".join([name, *self.words]))
        is_said = _OF_DEMAND.search(words) or self.period or period_in(name)
        return bool(is_said) and not _OF_OTHER_THINGS.search(words)

    def as_table(self, findings: Findings, is_a_name: Callable[[str], bool]) -> Table:
        """A row for each cell that has passengers. Totals are left out."""

        def is_wanted(name: str) -> bool:
            return bool(name) and (is_a_name(name) or not is_a_total(name))

        if self.units:
            number, cells = self.units
            stated = [*dict.fromkeys(cells[self.labels + 1 :])]
            skip_units(["passengers"] * len(stated), stated, number, findings)
        wanted = [
            (column, name)
            for column, name in enumerate(self.destinations, self.labels + 1)
            if is_wanted(name)
        ]
        numbers: list[int] = []
        origins, destinations, passengers = list[str](), list[str](), list[str]()
        for number, cells in self._with_origins(findings):
            if not is_wanted(cells[self.labels]):
                continue
            filled = [(n, cells[c]) for c, n in wanted if c < len(cells) and cells[c].strip("0.,")]
            numbers += [number] * len(filled)
            origins += [cells[self.labels]] * len(filled)
            destinations += (name for name, _ in filled)
            passengers += (text for _, text in filled)
        columns = {"origin": origins, "destination": destinations, "passengers": passengers}
        return with_plain_numbers(Table(numbers, columns, findings), self.delimiter)

    def _with_origins(self, findings: Findings) -> Iterator[_Row]:
        """The last row and the last column may be totals with no name."""
        width = len(self.header[1])
        nameless = [c for c in range(self.labels + 1, width) if not self.header[1][c]]
        is_summed = all(len(cells) > width for _, cells in self.rows[:-1] or self.rows)
        for number, cells in self.rows:
            origin = cells[self.labels]
            if len(cells) > width + is_summed or any(any(cells[c : c + 1]) for c in nameless):
                message = f"the row of {quoted(origin)} has a number under no destination. Name it."
                findings.error("table.extra_cells", message, number)
            elif origin:
                yield number, cells
            elif number != self.rows[-1][0]:
                findings.error("table.missing_value", "the origin is empty. Fill it in.", number)


def find_matrices(text: str, findings: Findings) -> list[Matrix]:
    """They may stand below each other, each under a title with its period."""
    delimiter = _delimiter(text[:_SAMPLE])
    rows = _filled_rows(text, delimiter, findings) if has_room(text, findings) else []
    units = {above[0]: row for above, row in pairwise(rows) if _are_units(row[1], above[1])}
    rows = [row for row in rows if row not in units.values()]
    matrices, titles = list[Matrix](), list[str]()
    for index, (number, cells) in enumerate(rows):
        if matrices:
            last, own = matrices[-1], _with_first(cells, matrices[-1].moved)
            if _continues(last, own, is_titled=any(map(period_in, titles))):
                last.rows.append((number, own))
                titles = []
                continue
        below = [each for _, each in rows[index + 1 : index + 1 + _ROWS_TRIED]]
        moved = _origins_on_the_right(cells, below)
        header = _with_first(cells, moved) if moved else _with_corner(cells, below)
        if (labels := _labels_under(header, [_with_first(each, moved) for each in below])) >= 0:
            stated = units.get(number)
            matrices.append(Matrix(titles, (number, header), labels, delimiter, stated, moved))
            titles = []
        else:
            titles.append(" ".join(dict.fromkeys(filter(None, cells))))
    return [matrix for matrix in matrices if matrix.rows]


def _origins_on_the_right(header: Sequence[str], below: Sequence[Sequence[str]]) -> int:
    """Their column, or else 0. They are names after figures, or ids that the header has too."""
    first, names = next(column for column, cell in enumerate(header) if cell), {*header} - {""}
    rows = [*takewhile(lambda row: len(row) > first + 2 and row != header, below)]
    if not rows or any(any(row[:first]) for row in rows):
        return 0
    on_the_left = {row[first] for row in rows}
    if not _are_figures([*on_the_left]) or _OF_ORIGINS.search(searchable(header[first])):
        return 0
    for column in range(len(rows[0]) - 1, max(len(rows[0]) - 3, first + 1), -1):  # before a total
        origins = {row[column] for row in rows if row[column:]} - {""}
        title = "".join(header[column : column + 1])
        is_titled = not title or bool(_OF_ORIGINS.search(searchable(title)))
        shared, are_names = len(origins & names), not _are_figures([*origins])
        if is_figure(title) or title in origins or is_a_total(title):
            continue
        if shared > len(on_the_left & names) and (are_names or 2 * shared >= len(origins)):
            return column
        if are_names and is_titled and not on_the_left & names and len(origins) == len(rows):
            return column
    return 0


def _with_first(cells: list[str], column: int) -> list[str]:
    if not column:
        return cells
    return ["".join(cells[column : column + 1]), *cells[:column], *cells[column + 1 :]]


def _with_corner(header: list[str], below: Sequence[Sequence[str]]) -> list[str]:
    """R writes no cell above the origins, which would shift every destination by one."""
    is_short = below and len(below[0]) == len(header) + 1 and len({*header}) == len(header)
    return ["", *header] if is_short and header[0] and below[0][0] == header[0] else header


def _are_units(cells: Sequence[str], header: Sequence[str]) -> bool:
    """A header of stops has no name twice, while a row of units has little else."""
    values = [cell for cell in cells[1:] if cell]
    is_alike = len({*values}) < len(values) and len(cells) <= len(header)
    is_an_origin = cells[0] in filter(None, header[1:]) or (
        not is_no_time(cells[0]) and all(map(is_no_time, values))
    )
    return is_alike and not is_an_origin and are_units(["passengers"] * len(values), values)


def _continues(matrix: Matrix, cells: Sequence[str], *, is_titled: bool) -> bool:
    values = cells[matrix.labels + 1 :]
    if not values or values == matrix.destinations or (is_titled and matrix.rows):
        return False
    return _are_figures(values) or cells[matrix.labels] in filter(None, matrix.destinations)


def _labels_under(header: Sequence[str], below: Sequence[Sequence[str]]) -> int:
    """The column of the origins if this is a matrix's header, or else -1."""
    if not below or len(below[0]) > len(header) + 1:
        return -1
    labels = next(column for column, cell in enumerate(below[0]) if cell)
    while sum(not _are_figures(row[labels + 1 : labels + 2]) for row in below) * 2 > len(below):
        labels += 1  # an id, and then a name
    names = set(header[labels + 1 :]) - {""}
    is_next_a_header = len(below[0]) > len(header) and len(header) <= 3 and _are_figures(header[1:])
    has_figures = any(row[labels + 1 :] for row in below) and len(below[0]) > labels
    is_header = len(names) >= 2 and has_figures and _are_figures(below[0][labels + 1 :])
    return labels if is_header and not is_next_a_header else -1


def _are_figures(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(is_figure(c) or is_no_time(c) for c in filled) >= len(filled)


def _filled_rows(text: str, delimiter: str, findings: Findings) -> list[_Row]:
    rows, number = list[_Row](), 0
    try:
        for number, written in enumerate(split_rows(text, delimiter), 1):
            cells = [from_cell(cell.strip(PADDING)) for cell in written]
            while cells and not cells[-1]:
                cells.pop()
            if any("\n" in cell for cell in cells):
                findings.error("table.unclosed_quote", UNCLOSED_QUOTE, number)
            elif cells:
                rows.append((number, cells))
    except csv.Error:
        findings.error("table.unclosed_quote", UNCLOSED_QUOTE, number + 1)
    return rows


def _delimiter(text: str) -> str:
    """A comma may be a decimal one, so it counts only if nothing else parts most of the rows."""
    for delimiter in reversed(DELIMITERS):
        with suppress(csv.Error):
            widths = [len(cells) for cells in split_rows(text, delimiter) if any(cells)]
            if sum(width > 2 for width in widths) >= max(len(widths) / 4, 2):
                return delimiter
    return ","
