"""Reads CSV text as a `Table`, whatever its delimiter and wherever its header."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import islice
from operator import itemgetter

from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.limits import MOST_ROWS
from simcore.inputs.sheets.cells import spreadsheet_error
from simcore.inputs.sheets.table import PADDING, Columns, Table
from simcore.inputs.sheets.thousands import with_plain_numbers
from simcore.inputs.sheets.totals import is_a_total, rows_of_totals
from simcore.inputs.sheets.units import are_units, check_units, name_and_unit, skip_units
from simcore.names import from_cell

DELIMITERS = ",;\t|"
UNCLOSED_QUOTE = "a quote opens here and is not closed on the same row. Close it or remove it."

_ROWS_ABOVE_HEADER = 20
_START = 20_000  # characters, which hold the header


@dataclass(frozen=True)
class Header:
    names: list[str]
    row: int
    delimiter: str
    cells: Sequence[str] = ()  # the names as they are written


def read_table(
    text: str,
    columns: Columns,
    findings: Findings,
    is_a_name: Callable[[str], bool] = lambda _: False,
) -> Table:
    """The table's known columns. One that cannot be read is reported, and has no rows.

    `is_a_name` tells a stop that is called Total from a total.
    """
    header = find_header(text, columns)
    if not has_room(text, findings) or not _check_header(header, columns, findings):
        return Table([], {}, findings)
    width = len(header.names)
    used = {name: index for index, name in enumerate(header.names) if name in columns.known}
    pick, used_width = _picker(list(used.values())), max(used.values()) + 1
    # Equal cells become one object, which makes every later pass over a long column quicker.
    trimmed = cache(lambda cell: from_cell(cell.strip(PADDING)))
    is_a_label = cache(lambda cell: is_a_total(cell) and not is_a_name(trimmed(cell)))
    labels: dict[int, str] = {}  # like Total, by row
    numbers: list[int] = []
    texts: list[str] = []  # row after row
    for number, cells in _records(text, header, end_of_header(text, header, findings), findings):
        if len(cells) != width:
            if "".join(cells[width:]).strip(PADDING):
                findings.error(
                    "table.extra_cells",
                    f"has {len(cells)} cells, but the header has {width}. Put quotes around a "
                    f"value that holds {quoted(header.delimiter)}.",
                    number,
                )
                continue
            cells += [""] * (used_width - len(cells))
        texts += map(trimmed, pick(cells))
        numbers.append(number)
        if is_a_label(first := cells[0] or next(filter(None, cells))):
            labels[number] = trimmed(first)
    if not numbers and not findings.has_errors:
        findings.info("table.no_rows", "there are no rows below the header.", header.row)
    table = Table(numbers, {name: texts[i :: len(used)] for i, name in enumerate(used)}, findings)
    table = table.without(_repeated_headers(table, columns))
    table = with_plain_numbers(table, header.delimiter)
    if labels and len(table):
        table = table.without(rows_of_totals(table, columns, labels))
    return table.without(_rows_with_errors(table)) if "#" in text or "Err:" in text else table


def end_of_header(text: str, header: Header, findings: Findings) -> int:
    """The header's row, or that of the units below it, which are checked like its own."""
    rows = islice(enumerate(split_rows(text[:_START], header.delimiter), 1), header.row - 1, None)
    with suppress(csv.Error):
        for number, written in rows:
            if number == header.row:
                check_units(header.names, [name_and_unit(c)[1] for c in written], number, findings)
            elif any(cells := [cell.strip(PADDING) for cell in written]):
                if not are_units(header.names, cells):
                    break
                skip_units(header.names, cells, number, findings)
                return number
    return header.row


def _picker(indices: list[int]) -> Callable[[list[str]], Sequence[str]]:
    first = indices[0]
    return itemgetter(*indices) if len(indices) > 1 else itemgetter(slice(first, first + 1))


def has_room(text: str, findings: Findings) -> bool:
    rows = max(text.count("\n"), text.count("\r")) if len(text) > MOST_ROWS else 0
    if rows > MOST_ROWS:
        findings.error(
            "table.too_large",
            f"there are {rows:,} rows, and the limit is {MOST_ROWS:,}. Keep one day's service.",
        )
    return rows <= MOST_ROWS


def find_header(text: str, columns: Columns) -> Header:
    """The row near the top, and the delimiter, that give the most known column names."""
    candidates = [Header([], 1, ",")]
    for delimiter in DELIMITERS:
        rows = enumerate(split_rows(text[:_START], delimiter), 1)
        with suppress(csv.Error):
            for row, cells in islice((each for each in rows if any(each[1])), _ROWS_ABOVE_HEADER):
                candidates.append(Header([*map(columns.name_of, cells)], row, delimiter, cells))
    known = set(columns.known)
    return max(
        candidates,
        key=lambda h: (len(known.intersection(h.names)), any(h.names), -h.row, len(h.names)),
    )


def _repeated_headers(table: Table, columns: Columns) -> set[int]:
    """Tables that were printed in pages, or pasted together, have their header more than once."""
    first = columns.required[0]
    words = (text for text in set(table.text(first)) if not text[-1:].isdigit())  # spares most ids
    spellings = {text for text in words if columns.name_of(text) == first}
    repeats = set()
    for index in table.indices_of(first, spellings):
        row = table.row(index)
        if all(columns.name_of(row.text(name)) == name for name in columns.required):
            repeats.add(index)
            table.findings.info(
                "table.repeated_header", "this row repeats the header, and is skipped.", row.number
            )
    return repeats


def _rows_with_errors(table: Table) -> set[int]:
    spoilt = set()
    for name, texts in table.columns.items():
        problems = {text: problem for text in set(texts) if (problem := spreadsheet_error(text))}
        for index in table.indices_of(name, problems):
            spoilt.add(index)
            table.row(index).reject("table.error_cell", f"{name} {problems[texts[index]]}")
    return spoilt


def split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _records(
    text: str, header: Header, above: int, findings: Findings
) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header that hold something."""
    number = above
    try:
        for cells in islice(split_rows(text, header.delimiter), above, None):
            number += 1
            joined = "".join(cells)
            if "\n" in joined and any(_swallows_rows(cell, header) for cell in cells):
                findings.error("table.unclosed_quote", UNCLOSED_QUOTE, number)
            elif joined.strip(PADDING):
                yield number, cells
    except csv.Error:
        findings.error("table.unclosed_quote", UNCLOSED_QUOTE, number + 1)


def _swallows_rows(cell: str, header: Header) -> bool:
    return "\n" in cell and cell.count(header.delimiter) >= len(header.names) - 1


def _check_header(header: Header, columns: Columns, findings: Findings) -> bool:
    expected = ",".join(columns.required)
    if not any(header.names):
        findings.error("table.empty", f"the file is empty. Start it with the header {expected}.", 1)
        return False
    unknown = [name for name in header.names if name and name not in columns.known]
    missing = [name for name in columns.required if name not in header.names]
    doubled = [n for n, count in Counter(header.names).items() if count > 1 and n in columns.known]
    for name in missing:
        findings.error(
            "table.missing_column",
            f"the column {quoted(name)} is missing. The header needs {expected}.",
            header.row,
        )
    for name in doubled:
        findings.error(
            "table.doubled_column", f"the column {quoted(name)} stands twice. Keep one.", header.row
        )
    absent: Sequence[str] = [name for name in columns.known if name not in header.names]
    for name in unknown[:_ROWS_ABOVE_HEADER]:
        hint = did_you_mean(name, absent, "")
        report = findings.warning if hint else findings.info
        report(
            "table.unknown_column",
            f"the column {quoted(name)} is not used. {hint}".strip(),
            header.row,
        )
    return not missing and not doubled
