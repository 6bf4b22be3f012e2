"""The cleaning report: what was wrong with how many rows, and what was done about it."""

from collections import Counter

import polars as pl

from simcore.findings import Findings, counted, quoted


class CleaningLog:
    def __init__(self, findings: Findings, *, has_rows: bool = True) -> None:
        """Visits that were worked out from positions stand in no row of a file."""
        self.findings, self._has_rows = findings, has_rows
        self.counts: Counter[str] = Counter()

    def note(
        self, rows: pl.DataFrame, code: str, what: str, example: str = "", advice: str = ""
    ) -> None:
        """One finding for all these rows, at the first of them."""
        if rows.is_empty():
            return
        first = rows.row(int(rows["row"].arg_min() or 0), named=True)
        self.counts[code] += len(rows)
        noun, here, row = (
            ("row", " here", first["row"]) if self._has_rows else ("stop visit", "", None)
        )
        shown = f", like {quoted(first[example])}{here}" if example and first[example] else ""
        message = f"in {counted(len(rows), noun)}, {what}{shown}. {advice}"
        self.findings.warning(code, message.strip(), row)

    def drop(
        self, frame: pl.DataFrame, is_bad: pl.Expr, code: str, what: str, advice: str = ""
    ) -> pl.DataFrame:
        marked = frame.with_columns(is_bad=is_bad.fill_null(False))
        what += f", so {'the row' if self._has_rows else 'it'} is left out"
        self.note(marked.filter("is_bad"), code, what, advice=advice)
        return marked.filter(~pl.col("is_bad")).drop("is_bad")
