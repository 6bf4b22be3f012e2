"""A sheet's cells, and the CSV that they come to, with each row at the spreadsheet's number."""

import csv
import io
import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import cache

from simcore.clock import DAY, format_clock
from simcore.inputs.files.text import normalised
from simcore.inputs.limits import MOST_CELLS
from simcore.inputs.workbooks.refusal import damaged

Place = tuple[int, int]  # a row's number and a column's index
Area = tuple[Place, Place]

# Excel stores a time as a date in the first days of one of its two calendars.
_EARLY_DATE = re.compile(r"(1899-12-31|190[04]-01-0\d) (\d\d):(\d\d):(\d\d(?:\.\d+)?)")
_DURATION = re.compile(r"PT(\d{1,4})H(\d{1,4})M(\d{1,6}(?:\.\d+)?)S")


@dataclass
class Worksheet:
    name: str
    is_hidden: bool
    rows: dict[int, list[str]] = field(default_factory=dict)

    def put(self, place: Place, text: str) -> None:
        number, column = place
        cells = self.rows.setdefault(number, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text

    def spread(self, merged: list[Area]) -> None:
        """Copies a merged cell into each place it covers, unless it is a title alone in its row."""
        numbers, room = sorted(self.rows), MOST_CELLS
        for (top, left), (bottom, right) in merged:
            first = self.rows.get(top, [])
            if not any(first[left : left + 1]) or first.count("") == len(first) - 1:
                continue
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                cells = self.rows[number]
                cells += [""] * (len(first) - len(cells))
                covered = len(cells[left : right + 1])
                cells[left : right + 1] = [first[left]] * covered
                room -= covered + 1
            if room < 0:
                raise damaged("its merged cells overlap")

    def as_csv(self) -> bytes:
        text, shown = io.StringIO(), cache(_shown)
        writer = csv.writer(text, lineterminator="\n")
        width, last = max(map(len, self.rows.values()), default=0), 0
        for number, cells in sorted(self.rows.items()):
            text.write("\n" * (number - last - 1))
            writer.writerow([*map(shown, cells), *[""] * (width - len(cells))])
            last = number
        return normalised(text.getvalue()).encode()


def _shown(cell: str) -> str:
    """A time as a clock time, and any other cell on one line."""
    if match := _DURATION.fullmatch(cell):
        days = 0
    elif match := _EARLY_DATE.fullmatch(cell):
        days = {"1899": 0, "1900": int(cell[9]), "1904": int(cell[9]) - 1}[cell[:4]]
    else:
        return " ".join(cell.splitlines())
    hours, minutes, seconds = map(float, match.groups()[-3:])
    return format_clock(days * DAY + hours * 3600 + minutes * 60 + seconds)
