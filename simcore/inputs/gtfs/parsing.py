"""A block of a feed's file as a frame of text: quickly, unless a stray quote forbids it."""

import csv

import polars as pl

from simcore.inputs.files.text import count_of
from simcore.inputs.sheets.csv_files import Header

ROW = "row"


def header_of(line: str) -> Header:
    delimiter = max(",;\t", key=line.count)
    names = [name.strip().strip('"').strip().lower() for name in line.split(delimiter)]
    return Header(names, 1, delimiter)


def parse_block(block: bytes, delimiter: str, wanted: dict[str, int], width: int) -> pl.DataFrame:
    """`wanted` gives each column's place among the `width` of the header. Blanks may be null."""
    try:
        frame = _read_quickly(block, delimiter, wanted, width)
        if b'"' not in block or not _is_misread(frame, block, delimiter, width):
            return frame
    except pl.exceptions.PolarsError:
        pass
    return _read_line_by_line(block.decode(), delimiter, wanted)


def _read_quickly(block: bytes, delimiter: str, wanted: dict[str, int], width: int) -> pl.DataFrame:
    numbers = delimiter.join(map(str, range(max([width - 1, *wanted.values()]) + 1)))
    frame = pl.read_csv(
        f"{numbers}\n".encode() + block,
        separator=delimiter,
        columns=[str(index) for index in wanted.values()],
        infer_schema=False,
        truncate_ragged_lines=True,
    )
    return frame.select(pl.col(str(index)).alias(name) for name, index in wanted.items())


def _is_misread(frame: pl.DataFrame, block: bytes, delimiter: str, width: int) -> bool:
    """Whether a stray quote made the fast parser merge rows, or leave a quote in a cell."""
    if len(frame) == count_of(b"\n", block):
        return b' "' in block and _has_any(frame, r'^ +"')
    # A description may span lines, but these then do not look like rows of their own.
    full_lines = sum(line.count(delimiter.encode()) >= width - 1 for line in block.split(b"\n"))
    return full_lines > len(frame) or _has_any(frame, f'\n.*{delimiter}|{delimiter}.*\n|^ +"')


def _has_any(frame: pl.DataFrame, pattern: str) -> bool:
    return bool(frame.select(pl.any_horizontal(pl.all().str.contains(pattern)).any()).item())


def _read_line_by_line(text: str, delimiter: str, wanted: dict[str, int]) -> pl.DataFrame:
    """The slow parser, with which a stray quote spoils only its own row."""
    longest = csv.field_size_limit()
    rows = [
        next(csv.reader([line[:longest]], delimiter=delimiter, skipinitialspace=True), [])
        if '"' in line
        else line.split(delimiter)
        for line in text.replace("\r", "").split("\n")[:-1]
    ]
    columns = {name: [row[i] if i < len(row) else "" for row in rows] for name, i in wanted.items()}
    return pl.DataFrame(columns, schema=dict.fromkeys(wanted, pl.String))
