"""The cleaning report: what was wrong with how many rows, and what was done about it."""

from collections import Counter

import polars as pl

from simcore.findings import Findings, counted, quoted


class CleaningLog:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.counts: Counter[str] = Counter()

    def note(
        self, rows: pl.DataFrame, code: str, what: str, example: str = "", advice: str = ""
    ) -> None:
        """One finding for all these rows, at the first of them."""
        if rows.is_empty():
            return
        first = rows.row(int(rows["row"].arg_min() or 0), named=True)
        self.counts[code] += len(rows)
        shown = f", like {quoted(first[example])} here" if example and first[example] else ""
        message = f"in {counted(len(rows), 'row')}, {what}{shown}. {advice}"
        self.findings.warning(code, message.strip(), first["row"])

    def drop(
        self, frame: pl.DataFrame, is_bad: pl.Expr, code: str, what: str, advice: str = ""
    ) -> pl.DataFrame:
        marked = frame.with_columns(is_bad=is_bad.fill_null(False))
        self.note(marked.filter("is_bad"), code, f"{what}, so the row is left out", advice=advice)
        return marked.filter(~pl.col("is_bad")).drop("is_bad")
