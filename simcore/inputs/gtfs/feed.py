"""A feed's files as frames of text. They come in blocks, since a national feed is huge."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import polars as pl

from simcore.findings import Findings, counted, quoted
from simcore.inputs.files.text import utf8_blocks
from simcore.inputs.gtfs.archive import Archive
from simcore.inputs.gtfs.parsing import ROW, header_of, parse_block
from simcore.inputs.limits import MOST_FEED_ROWS, MOST_ROWS
from simcore.inputs.sheets.csv_files import Header

_NEARLY_EMPTY = 1000  # bytes
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WHOLE_NUMBERS = {
    *("route_type", "direction_id", "timepoint", "pickup_type", "drop_off_type", "headway_secs"),
    *("exact_times", "start_date", "end_date", "date", "exception_type", *WEEKDAYS),
}


@dataclass(frozen=True)
class Feed:
    archive: Archive
    findings: Findings

    def about(self, table: str) -> Findings:
        return self.findings.about(f"{self.findings.file}/{table}.txt")

    @property
    def has_errors(self) -> bool:
        views = (self.findings, *map(self.about, self.archive.members))
        return any(findings.has_errors for findings in views)

    def has(self, table: str) -> bool:
        """Whether the feed has this table. An empty file counts as absent."""
        if not (member := self.archive.members.get(table)):
            return False
        return member.file_size > _NEARLY_EMPTY or any(
            block.strip()
            for block in utf8_blocks(self.archive.chunks(table, self.findings), Findings())
        )

    def frame(
        self,
        table: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        keep: pl.Expr | bool = True,
    ) -> pl.DataFrame:
        """These columns, trimmed, with "" for what is blank; and each row's number.

        `keep` picks rows before they are trimmed, so it reads its columns with `trimmed`.
        """
        blocks = self.blocks(table, required, optional)
        return self.gathered(table, (tidied(block.filter(keep)) for block in blocks))

    def blocks(
        self, table: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[pl.DataFrame]:
        """These columns as they stand, after each row's number. The first block is empty."""
        columns = (*required, *optional)
        yield pl.DataFrame(schema={ROW: pl.Int64} | dict.fromkeys(columns, pl.String))
        row = 2
        for block in self._parsed(table, required, columns) if self.has(table) else ():
            yield block.select(
                pl.int_range(row, row + len(block)).alias(ROW),
                *(name if name in block else pl.lit("").alias(name) for name in columns),
            )
            row += len(block)
            if row - 2 > MOST_FEED_ROWS:
                self._refuse(table, f"{MOST_FEED_ROWS:,} rows")
                return

    def gathered(self, table: str, blocks: Iterable[pl.DataFrame]) -> pl.DataFrame:
        """One frame of what was kept from each block."""
        kept, count = [], 0
        for block in blocks:
            kept.append(block)
            if (count := count + len(block)) > MOST_ROWS:
                self._refuse(table, f"{MOST_ROWS:,} rows for the lines that may run")
                return block.clear()
        return pl.concat(kept)

    def without(
        self, table: str, frame: pl.DataFrame, is_bad: pl.Expr, column: str, problem: str
    ) -> pl.DataFrame:
        """Leaves out the bad rows, and reports the first. A planner cannot mend another's feed."""
        marks = frame.select(is_bad).to_series()
        if not marks.any():
            return frame
        bad = frame.filter(marks)
        more = f", as are {counted(len(bad) - 1, 'more row')} like it" if len(bad) > 1 else ""
        self.about(table).warning(
            "gtfs.bad_row",
            f"{column} {quoted(bad[column][0])} {problem}. The row is left out{more}.",
            bad[ROW][0],
            calls=len(bad) if table == "stop_times" else None,
        )
        return frame.filter(~marks)

    def _parsed(
        self, table: str, required: Sequence[str], columns: Sequence[str]
    ) -> Iterator[pl.DataFrame]:
        findings = self.about(table)
        blocks = utf8_blocks(self.archive.chunks(table, self.findings), findings)
        line, _, body = next(filter(None, map(bytes.lstrip, blocks)), b"").partition(b"\n")
        header = header_of(line.decode())
        if missing := [name for name in required if name not in header.names]:
            findings.error(
                "table.missing_column",
                f"the column {quoted(missing[0])} is missing. GTFS needs {','.join(required)}.",
                1,
            )
        elif wanted := {name: header.names.index(name) for name in columns if name in header.names}:
            for block in filter(None, chain([body], blocks)):
                yield parse_block(block, header.delimiter, wanted, len(header.names))

    def _refuse(self, table: str, limit: str) -> None:
        message = f"it has more than the limit of {limit}. Cut the feed to your area."
        self.about(table).error("gtfs.too_large", message)


def trimmed(column: str) -> pl.Expr:
    return pl.col(column).str.strip_chars().fill_null("")


def tidied(block: pl.DataFrame) -> pl.DataFrame:
    """Trimmed, and without blank rows. Texts are copied, so that the block's others can go."""
    columns = [name for name, kind in block.schema.items() if kind == pl.String]
    return block.with_columns(pl.concat_str(_plain(name), pl.lit("")) for name in columns).filter(
        pl.any_horizontal(pl.col(columns) != "")
    )


def _plain(column: str) -> pl.Expr:
    """Trims a column, turns 1.0 into 1 in whole numbers, and collapses spaces in names."""
    if column in _WHOLE_NUMBERS:
        return trimmed(column).str.replace(r"\.0+$", "")
    if column.endswith("_name"):
        return trimmed(column).str.replace_all(r"\s+", " ")
    return trimmed(column)


def number_among(column: str, ids: Iterable[str]) -> pl.Expr:
    """The place of each cell among these distinct ids, or null. They are hashed only once."""
    known = pl.Enum(pl.Series(ids if isinstance(ids, pl.Series) else list(ids), dtype=pl.String))
    return trimmed(column).cast(known, strict=False).to_physical().cast(pl.UInt32)


def is_among(column: str, ids: Iterable[str]) -> pl.Expr:
    return number_among(column, ids).is_not_null()


def decimal(column: str) -> pl.Expr:
    """Null for what is no finite number."""
    value = trimmed(column).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value)


def is_on_earth(longitude: str, latitude: str) -> pl.Expr:
    """0, 0 stands for unknown."""
    x, y = pl.col(longitude), pl.col(latitude)
    return ((x.abs() <= 180) & (y.abs() <= 90) & ((x != 0) | (y != 0))).fill_null(False)


def some_of(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + ", …" * (len(names) > most)


def layout_of(text: str) -> tuple[str, Header]:
    """The text of a feed's file from its header on, and that header."""
    text = text.lstrip()
    if "\n" not in text:
        text = text.replace("\r", "\n")
    return text, header_of(text.partition("\n")[0])
