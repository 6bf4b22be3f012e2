"""A feed's files as frames of text. A national feed has millions of rows, so Polars reads them."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from simcore.findings import Findings, counted, quoted
from simcore.inputs.csv_files import Header
from simcore.inputs.limits import MOST_ROWS
from simcore.inputs.text import decode

ROW = "row"


@dataclass(frozen=True)
class Feed:
    members: dict[str, bytes]
    findings: Findings

    def about(self, table: str) -> Findings:
        return self.findings.about(f"{self.findings.file}/{table}.txt")

    def has(self, table: str) -> bool:
        """An optional file that is empty counts as absent."""
        return len(self.members.get(table, b"").strip()) > len(b"\xef\xbb\xbf")

    def frame(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> pl.DataFrame:
        """These columns, trimmed, with "" for what is blank; and each row's number."""
        columns = (*required, *optional)
        frame = self._read(table, required, columns) if self.has(table) else pl.DataFrame()
        texts = (
            (pl.col(name).str.strip_chars().fill_null("") if name in frame else pl.lit("")).alias(
                name
            )
            for name in columns
        )
        frame = frame.with_row_index(ROW, offset=2).select(pl.col(ROW).cast(pl.Int64), *texts)
        return frame.filter(pl.any_horizontal(pl.col(columns) != ""))

    def without(
        self, table: str, frame: pl.DataFrame, is_bad: pl.Expr, column: str, problem: str
    ) -> pl.DataFrame:
        """Leaves out the bad rows, and reports the first. A planner cannot mend another's feed."""
        bad = frame.filter(is_bad)
        if len(bad):
            more = f", as are {counted(len(bad) - 1, 'more row')} like it" if len(bad) > 1 else ""
            self.about(table).warning(
                "gtfs.bad_row",
                f"{column} {quoted(bad[column][0])} {problem}. The row is left out{more}.",
                bad[ROW][0],
            )
        return frame.filter(~is_bad)

    def _read(self, table: str, required: Sequence[str], columns: Sequence[str]) -> pl.DataFrame:
        findings = self.about(table)
        if self.members[table].count(b"\n") > MOST_ROWS + 1:
            findings.error(
                "gtfs.too_large",
                f"it has more than the limit of {MOST_ROWS:,} rows. Cut the feed to your area.",
            )
            return pl.DataFrame()
        text, header = layout_of(decode(self.members[table], findings))
        names, delimiter, body = header.names, header.delimiter, text.partition("\n")[2]
        if missing := [name for name in required if name not in names]:
            findings.error(
                "table.missing_column",
                f"the column {quoted(missing[0])} is missing. GTFS needs {','.join(required)}.",
                1,
            )
        if missing or not body.strip():
            return pl.DataFrame()
        wanted = {name: names.index(name) for name in columns if name in names}
        try:
            return _read_quickly(text, delimiter, wanted)
        except pl.exceptions.PolarsError:
            return _read_line_by_line(body, delimiter, wanted)


def layout_of(text: str) -> tuple[str, Header]:
    """The text of a feed's file from its header on, and that header."""
    text = text.lstrip()
    if "\n" not in text:
        text = text.replace("\r", "\n")
    header = text.partition("\n")[0]
    delimiter = max(",;\t", key=header.count)
    names = [name.strip().strip('"').strip().lower() for name in header.split(delimiter)]
    return text, Header(names, 1, delimiter)


def _read_quickly(text: str, delimiter: str, wanted: dict[str, int]) -> pl.DataFrame:
    frame = pl.read_csv(
        text.encode(),
        has_header=False,
        separator=delimiter,
        infer_schema=False,
        truncate_ragged_lines=True,
    )
    frame = frame.select(pl.nth(index).alias(name) for name, index in wanted.items())[1:]
    # No name in a feed spans rows, and none starts with a quote unless a space hid that.
    is_misread = pl.all().str.contains(r'\n|^ +"')
    if frame.select(pl.any_horizontal(is_misread).any()).item():
        raise pl.exceptions.ComputeError("a stray quote")
    return frame


def _read_line_by_line(body: str, delimiter: str, wanted: dict[str, int]) -> pl.DataFrame:
    """A stray quote then spoils only its own row."""
    longest = csv.field_size_limit()
    lines = (line[:longest].replace("\r", "") for line in io.StringIO(body, newline="\n"))
    rows = [
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines
    ]
    columns = {name: [row[i] if i < len(row) else "" for row in rows] for name, i in wanted.items()}
    return pl.DataFrame(columns, schema=dict.fromkeys(wanted, pl.String))
