"""A workbook's sheets as CSV, with each row at the number that the spreadsheet shows."""

import csv
import io
import json
import os
import re
import subprocess
import sys
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cache
from pathlib import PurePosixPath

from simcore.clock import DAY, format_clock
from simcore.inputs.text import normalised
from simcore.inputs.workbooks import extraction
from simcore.inputs.workbooks.package import Marks, member_names, survey
from simcore.inputs.workbooks.refusal import (
    MOST_CELLS,
    TOO_LARGE,
    WorkbookError,
    damaged,
    locked,
    too_many_cells,
)

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LONGEST_READING = 120  # s
# A time is stored as a date in the first days of one of Excel's two calendars.
_EARLY_DATE = re.compile(r"(1899-12-31|190[04]-01-0\d) (\d\d):(\d\d):(\d\d(?:\.\d+)?)")
_DURATION = re.compile(r"PT(\d{1,4})H(\d{1,4})M(\d{1,6}(?:\.\d+)?)S")

Rows = dict[int, list[str]]


@dataclass(frozen=True)
class Worksheet:
    name: str
    content: bytes
    is_hidden: bool


def is_workbook(name: str, content: bytes) -> bool:
    is_named = PurePosixPath(name).suffix.lower() in WORKBOOK_SUFFIXES
    if content.startswith(_COMPOUND_FILE):
        return is_named or "Workbook".encode("utf-16-le") in content
    return content.startswith(_ZIP) and (
        is_named
        or b"opendocument.spreadsheet" in content[:200]
        or "xl/workbook.xml" in member_names(content)
    )


def read_sheets(content: bytes) -> list[Worksheet]:
    """Raises `WorkbookError` if the workbook is damaged, locked or too large."""
    if content.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise locked()
    marks = survey(content) if content.startswith(_ZIP) else {}
    sheets = []
    for name, is_hidden, listed in _extracted(content):
        rows = dict(listed)
        if name in marks:
            _put_errors(rows, marks[name])
            _spread_merged(rows, marks[name])
        sheets.append(Worksheet(normalised(name), _as_csv(rows), is_hidden))
    return sheets


def _extracted(content: bytes) -> list[tuple[str, bool, list[tuple[int, list[str]]]]]:
    try:
        ended = subprocess.run(
            [sys.executable, "-P", extraction.__file__, str(MOST_CELLS)],
            input=content,
            capture_output=True,
            timeout=_LONGEST_READING,
            env=os.environ | {"POLARS_MAX_THREADS": "1", "RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        message = f"reading it takes over {_LONGEST_READING} s. Save its tables as CSV."
        raise WorkbookError(TOO_LARGE, message) from None
    complaint = ended.stderr.decode(errors="replace").strip()
    if ended.returncode == extraction.TOO_MANY_CELLS or "memory allocation" in complaint:
        raise too_many_cells("its sheets span too many rows and columns")
    if ended.returncode and "password" in complaint.lower():
        raise locked()
    if ended.returncode:
        raise damaged(complaint.rpartition("\n")[2].removeprefix("calamine error: "))
    return list(json.loads(ended.stdout))


def _put_errors(rows: Rows, marks: Marks) -> None:
    for (number, column), error in marks.errors.items():
        cells = rows.setdefault(number, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = error


def _spread_merged(rows: Rows, marks: Marks) -> None:
    """A merged cell counts in each place that it covers. A title stays in its first."""
    numbers, room = sorted(rows), MOST_CELLS
    for (top, left), (bottom, right) in marks.merged:
        first = rows.get(top, [])
        if not any(first[left : left + 1]) or first.count("") == len(first) - 1:
            continue
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            covered = len(rows[number][left : right + 1])
            rows[number][left : right + 1] = [first[left]] * covered
            room -= covered + 1
        if room < 0:
            raise damaged("its merged cells overlap")


def _as_csv(rows: Rows) -> bytes:
    text, shown = io.StringIO(), cache(_shown)
    writer = csv.writer(text, lineterminator="\n")
    width, last = max(map(len, rows.values()), default=0), 0
    for number, cells in sorted(rows.items()):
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
