"""The rules of `read_table` for totals, repeated headers and thousands, on millions of rows.

A quick test of each column finds the few cells that need a closer look.
"""

from collections.abc import Sequence

import polars as pl

from simcore.clock import DAY
from simcore.findings import Findings, counted, quoted
from simcore.inputs.gtfs.parsing import parse_block
from simcore.inputs.sheets.csv_files import Header
from simcore.inputs.sheets.table import PADDING
from simcore.inputs.sheets.thousands import (
    BLANKS,
    FIRST_GROUP,
    as_thousands,
    decimal_mark,
    decimal_marks,
    in_doubt,
)
from simcore.inputs.sheets.totals import TOTAL
from simcore.inputs.sheets.units import UNITS

LABEL = "label"  # a row's first filled cell

_EXTRA = "extra"
_SAMPLE = 500  # cells, which show how a column writes its numbers
_MARKED = rf"^\s*{FIRST_GROUP}([.,{BLANKS}]\d{{3}})+([.,]\d+)?\s*$"
_LATEST = 2 * DAY
_SERIAL, _SERIAL_OF_1970 = r"^[45][0-9]{4}([.,]0+)?$", 25569  # from 2009 to 2064


def read_block(block: bytes, header: Header, places: Sequence[int], first_row: int) -> pl.DataFrame:
    """The columns by their places, each `row`'s number and its `LABEL`."""
    width, wanted = len(header.names), {str(place): place for place in sorted({0, *places})}
    frame = parse_block(block, header.delimiter, wanted | {_EXTRA: width}, width)
    label = pl.col("0")
    if frame["0"].has_nulls() or (frame["0"] == "").any():
        label = pl.coalesce(pl.when(pl.col(name) != "").then(name) for name in wanted)
    return frame.with_row_index("row", first_row).with_columns(label.alias(LABEL))


def under_the_header(frame: pl.DataFrame, header: Header, findings: Findings) -> pl.DataFrame:
    """Of a block from `read_block`, the rows that fit the header and do not repeat it."""
    if header.delimiter == "," and frame[_EXTRA].count():
        is_shifted = pl.col(_EXTRA).str.contains(r"^\d[\d.]*$").fill_null(False)
        if len(shifted := frame.filter(is_shifted)):
            findings.warning(
                "table.extra_cells",
                f"in {counted(len(shifted), 'row')}, there are more cells than the header has, so "
                "the row is left out. Put quotes around a number that holds a comma.",
                shifted["row"][0],
            )
            frame = frame.filter(~is_shifted)
    names = {str(place): cell.strip(PADDING) for place, cell in enumerate(header.cells)}
    repeats = frame
    for place in (place for place in reversed(names) if names[place] and place in frame):
        is_named = pl.col(place).str.contains(names[place], literal=True)  # the quicker test
        repeats = repeats.filter(is_named)
        if repeats.is_empty():
            return frame
        repeats = repeats.filter(pl.col(place).str.strip_chars(PADDING) == names[place])
    what = "this row repeats the header"
    return _skip(frame, repeats["row"], "table.repeated_header", what, findings)


def without_totals(frame: pl.DataFrame, is_no_data: pl.Expr, findings: Findings) -> pl.DataFrame:
    """A stop or a vehicle may be called Total, so a row so named must be `is_no_data` too."""
    is_named = pl.col(LABEL).str.contains(rf"(?i)^[\s:]*({TOTAL})[\s:]*$")
    if len(totals := frame.filter(is_named).filter(is_no_data)):
        what = f"the row {quoted(totals[LABEL][0].strip(PADDING))} is a total"
        frame = _skip(frame, totals["row"], "table.total_row", what, findings)
    return frame.drop(LABEL)


def _skip(
    frame: pl.DataFrame, rows: pl.Series, code: str, what: str, findings: Findings
) -> pl.DataFrame:
    if rows.is_empty():
        return frame
    more = f", like {counted(len(rows) - 1, 'more row')}" if len(rows) > 1 else ""
    findings.info(code, f"{what}, and is skipped{more}.", rows[0])
    return frame.filter(~pl.col("row").is_in(rows.implode()))


def may_have_thousands(block: bytes, delimiter: str) -> bool:
    """Between commas, a point is a decimal one, and other marks are rare."""
    return delimiter != "," or not block.isascii() or any(mark in block for mark in b"\" '")


def without_thousands(
    frame: pl.DataFrame, times: Sequence[str], delimiter: str, findings: Findings
) -> pl.DataFrame:
    """In `times` and in the columns with a unit. A row whose number stays in doubt is left out."""
    names = [name for name in (*times, *UNITS) if name in frame]
    marked = frame.select(pl.col(names).str.contains(_MARKED).any())
    if not (own := [each.name for each in marked if each.item()]):
        return frame
    samples = {name: _sample(frame[name]) for name in names}
    of_the_table = set[str]().union(*map(decimal_marks, samples.values()))
    for name in own:
        frame, shown = _ungrouped(frame, name), decimal_marks(samples[name])
        for sign in ",.":
            is_doubtful = frame[name].str.contains(rf"^\s*{FIRST_GROUP}[{sign}]\d{{3}}\s*$")
            if (doubtful := frame.select("row", name).filter(is_doubtful)).is_empty():
                continue
            if name in times:
                mark = _mark_of_times(sign, doubtful[name], samples[name], delimiter)
                of_the_table.add(mark)
            else:
                mark = decimal_mark(
                    sign, UNITS[name], samples[name], shown or of_the_table, delimiter
                )
            if not mark:
                _report_doubt(doubtful, findings)
                frame = frame.filter(~is_doubtful.fill_null(False))
            elif mark != sign:
                row, text = doubtful.row(0)
                findings.info("table.thousands", as_thousands(name, text, len(doubtful) - 1), row)
                frame = frame.with_columns(_removed(name, sign, is_doubtful))
    return frame


def _report_doubt(doubtful: pl.DataFrame, findings: Findings) -> None:
    (row, text), name = doubtful.row(0), doubtful.columns[1]
    left_out = f"Left out for that: {counted(len(doubtful), 'row')}."
    findings.warning("table.bad_value", f"{in_doubt(name, text.strip())} {left_out}", row)


def _sample(cells: pl.Series) -> set[str]:
    texts = cells.gather_every(len(cells) // _SAMPLE + 1).drop_nulls()
    return set(texts.str.strip_chars(PADDING)) - {""}


def _ungrouped(frame: pl.DataFrame, name: str) -> pl.DataFrame:
    """Without the marks that can only be for thousands."""
    groups = {
        f"[{BLANKS}]": rf"([{BLANKS}]\d{{3}})+([.,]\d+)?",
        ",": r"(,\d{3})+(,\d{3}|\.\d+)",
        ".": r"(\.\d{3})+(\.\d{3}|,\d+)",
    }
    for sign, rest in groups.items():
        is_grouped = frame[name].str.contains(rf"^\s*{FIRST_GROUP}{rest}\s*$")
        if is_grouped.any():
            frame = frame.with_columns(_removed(name, sign, is_grouped))
    return frame


def _removed(name: str, sign: str, where: pl.Series) -> pl.Expr:
    plain = pl.col(name).str.replace_all(sign, "", literal=len(sign) == 1)
    return pl.when(where).then(plain).otherwise(name).alias(name)


def _mark_of_times(sign: str, doubtful: pl.Series, sample: set[str], delimiter: str) -> str:
    """Records do not all lie in a day's first three minutes, so 28,800 is eight o'clock."""
    has_ungrouped = any(len(text) > 3 and text[:4].isdecimal() for text in sample)
    if sign in decimal_marks(sample) or has_ungrouped or (sign, delimiter) == (".", ","):
        return sign
    seconds = doubtful.str.strip_chars().str.replace(sign, "", literal=True)
    is_a_day = (seconds.cast(pl.Float64, strict=False) <= _LATEST).all()
    return ",.".replace(sign, "") if is_a_day else sign


def without_serials(frame: pl.DataFrame, times: Sequence[str]) -> pl.DataFrame:
    """A spreadsheet's date with no format is like 45769, and 08:00 on that day 45769.333."""
    if "date" not in frame or not frame["date"].head(_SAMPLE).str.contains(_SERIAL).any():
        return frame
    serial = pl.when(pl.col("date").str.contains(_SERIAL)).then(
        pl.col("date").str.head(5).cast(pl.Int32, strict=False)
    )
    for name in (name for name in times if name in frame):
        days = pl.col(name).str.replace(",", ".").cast(pl.Float64, strict=False) - serial
        if frame.select(days.is_between(-1, _LATEST / DAY).all()).item():
            frame = frame.with_columns(pl.coalesce((days * DAY).round(3).cast(pl.String), name))
    day = (serial - _SERIAL_OF_1970).cast(pl.Date).cast(pl.String)
    return frame.with_columns(date=pl.coalesce(day, "date"))
