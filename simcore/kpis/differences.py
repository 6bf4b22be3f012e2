"""Variant minus base, paired by replication."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import polars as pl

from simcore.arrays import Floats
from simcore.kpis.estimates import Estimates

Row = TypeVar("Row")


class PairedDifferences(Generic[Row]):
    """Estimates the differences in the rows that both sides have: lines, stops or sections."""

    def __init__(
        self,
        base_rows: Sequence[Row],
        variant_rows: Sequence[Row],
        as_frame: Callable[[list[Row], Estimates], pl.DataFrame],
    ) -> None:
        in_variant = {row: number for number, row in enumerate(variant_rows)}
        self._in_base = [number for number, row in enumerate(base_rows) if row in in_variant]
        self._rows = [base_rows[number] for number in self._in_base]
        self._in_variant = [in_variant[row] for row in self._rows]
        self._estimates, self._as_frame = Estimates(), as_frame

    def add(self, base_kpis: Floats, variant_kpis: Floats) -> None:
        self._estimates.add(variant_kpis[self._in_variant] - base_kpis[self._in_base])

    def frame(self) -> pl.DataFrame:
        return self._as_frame(self._rows, self._estimates)
