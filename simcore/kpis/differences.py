"""Variant minus base, paired by replication."""

from collections.abc import Sequence

import polars as pl

from simcore.arrays import Floats
from simcore.kpis.estimates import Estimates, kpi_frame


class PairedDifferences:
    """Of the lines and stops that both sides have. Rows are those of each side's calculator."""

    def __init__(
        self, base_rows: Sequence[tuple[str, str]], variant_rows: Sequence[tuple[str, str]]
    ) -> None:
        in_variant = {row: number for number, row in enumerate(variant_rows)}
        self._in_base = [number for number, row in enumerate(base_rows) if row in in_variant]
        self._rows = [base_rows[number] for number in self._in_base]
        self._in_variant = [in_variant[row] for row in self._rows]
        self._estimates = Estimates()

    def add(self, base_kpis: Floats, variant_kpis: Floats) -> None:
        self._estimates.add(variant_kpis[self._in_variant] - base_kpis[self._in_base])

    def frame(self) -> pl.DataFrame:
        """The rows of differences.csv."""
        return kpi_frame(self._rows, self._estimates)
