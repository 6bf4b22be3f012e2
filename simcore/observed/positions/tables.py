"""Reads a CSV file, a workbook or Parquet in blocks, so that its text need not fit into memory."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import polars as pl

from simcore.findings import Findings
from simcore.inputs.files.recognition import recognise
from simcore.inputs.files.text import decode, utf8_blocks
from simcore.inputs.limits import LARGEST_FILE
from simcore.inputs.sheets.csv_files import Header, end_of_header, find_header
from simcore.inputs.sheets.table import Columns
from simcore.inputs.workbooks.sheets import is_workbook, is_xls
from simcore.observed.forms import (
    LABEL,
    may_have_thousands,
    read_block,
    under_the_header,
    without_serials,
    without_thousands,
    without_totals,
)
from simcore.observed.positions.columns import Places
from simcore.observed.positions.files import Member

PARQUET = b"PAR1"

_BLOCK_BYTES, _BLOCK_ROWS = 16 << 20, 400_000
_TIMES = ("time", "arrival", "departure", "made")
_REPEATED = re.compile(r"(entity|stop_?time_?update)s?$", re.IGNORECASE)


class DamagedTableError(ValueError):
    """The table cannot be read. The error's text is worded to end a sentence."""


@dataclass(frozen=True)
class Text:
    member: Member
    start: str
    found: Header

    @property
    def header(self) -> list[str]:
        return self.found.names

    @property
    def row(self) -> int:
        return self.found.row

    def blocks(self, places: Places, findings: Findings) -> Iterator[pl.DataFrame]:
        """Each has the columns under our names, and each `row`'s number."""
        above = end_of_header(self.start, self.found, findings)
        blocks, row = utf8_blocks(self.member.chunks(_BLOCK_BYTES), findings), above + 1
        first = b"".join(next(blocks, b"").split(b"\n", above)[above:])
        for block in filter(None, chain([first], blocks)):
            frame = read_block(block, self.found, [*chain(*places.values())], row)
            row += len(frame)
            frame = _named(under_the_header(frame, self.found, findings), places, LABEL)
            frame = without_totals(frame, _is_no_record(places), findings)
            if may_have_thousands(block, self.found.delimiter):
                frame = without_thousands(frame, _TIMES, self.found.delimiter, findings)
            yield without_serials(frame, _TIMES)


@dataclass(frozen=True)
class Parquet:
    frame: pl.LazyFrame
    rows: int
    header: list[str]
    start: str = ""
    row: int = 1

    @staticmethod
    def of(member: Member) -> "Parquet":
        with member.open() as file:
            # One on disk is read in parts. A zip's member cannot be.
            source = file.name if isinstance(file, io.BufferedReader) else file.read(LARGEST_FILE)
        frame = pl.scan_parquet(source, glob=False, hive_partitioning=False)
        return Parquet(
            frame, frame.select(pl.len()).collect().item(), _flat(frame).collect_schema().names()
        )

    def first_rows(self, count: int) -> list[list[str]]:
        rows = _flat(self.frame.head(count)).head(count).collect().rows()
        return [["" if cell is None else str(cell) for cell in row] for row in rows]

    def blocks(self, places: Places, findings: Findings) -> Iterator[pl.DataFrame]:
        names = {str(place): self.header[place] for place in sorted({*chain(*places.values())})}
        schema = _flat(self.frame).collect_schema()
        columns = [_plain(pl.nth(int(key)), schema[name]).alias(key) for key, name in names.items()]
        # A row may be a whole message.
        per_row = _flat(self.frame.head(100)).select(pl.len()).collect().item() / min(
            self.rows or 1, 100
        )
        step, row = max(int(_BLOCK_ROWS / max(per_row, 1)), 1), self.row + 1
        for first in range(0, self.rows, step):
            frame = _flat(self.frame.slice(first, step)).select(columns).collect()
            yield _named(frame.with_row_index("row", row), places)
            row += len(frame)


def is_packed_table(start: bytes) -> bool:
    """Whether it is a workbook, whose columns are known only once all of it is read."""
    return start.startswith(b"PK\x03\x04") or is_xls(start)


def open_table(member: Member, start: bytes, columns: Columns) -> Text | Parquet:
    """Opens a table. In a workbook, that is the sheet with most of the columns."""
    if start.startswith(PARQUET):
        return Parquet.of(member)
    if is_packed_table(start):
        content = member.read(LARGEST_FILE)
        parts = recognise(member.name, content) if is_workbook(member.name, content) else []
        sheets = [_sheet(member, part.content, columns) for part in parts if not part.refusal]
        if not sheets:
            raise DamagedTableError(
                "it is a zip within the data, or a workbook that cannot be read"
            )
        return max(sheets, key=lambda sheet: len({*sheet.header} & {*columns.known}))
    return _text(member, start, columns)


def _sheet(member: Member, content: bytes, columns: Columns) -> Text:
    sheet = Member(member.name, len(content), lambda: io.BytesIO(content))
    return _text(sheet, sheet.start(), columns)


def _text(member: Member, start: bytes, columns: Columns) -> Text:
    text = decode(start, Findings())
    return Text(member, text, find_header(text, columns))


def _is_no_record(places: Places) -> pl.Expr:
    """A vehicle that is called Total has times, and more than one position."""
    time = pl.col("time" if "time" in places else "made")
    return (time.str.strip_chars().fill_null("") == "") | pl.col(LABEL).is_unique()


def _flat(frame: pl.LazyFrame) -> pl.LazyFrame:
    """Nested fields get names like vehicle.position.latitude, and each update a row."""
    for name, kind in frame.collect_schema().items():
        if isinstance(kind, pl.Struct):
            inner = {f"{name}.{each.name}": each.name for each in kind.fields}
            fields = (pl.col(name).struct.field(own).alias(full) for full, own in inner.items())
            return _flat(frame.with_columns(fields).drop(name))
        if isinstance(kind, pl.List) and _REPEATED.search(name):
            return _flat(frame.explode(name))
    return frame


def _plain(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    """Numbers stay numbers, and all else is written as a CSV file would have it."""
    if kind.is_nested():
        return pl.lit(None, pl.String)
    if kind == pl.Duration:
        return column.dt.total_milliseconds() / 1000
    if kind == pl.Time:
        return column.dt.to_string("%H:%M:%S%.3f")
    return column if kind.is_numeric() else column.cast(pl.String)


def _named(block: pl.DataFrame, places: Places, *kept: str) -> pl.DataFrame:
    """Gives the columns our names. Where several stand for one, the first filled one counts."""

    def filled(place: int) -> pl.Expr:
        text = pl.col(str(place)).cast(pl.String)
        text = text.str.strip_suffix(".0") if block[str(place)].dtype.is_float() else text
        return text.replace("", None)

    return block.select(
        "row",
        *kept,
        *(
            (pl.coalesce(map(filled, own)) if len(own) > 1 else pl.col(str(own[0]))).alias(key)
            for key, own in places.items()
        ),
    )
