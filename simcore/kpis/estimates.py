"""Means over replications with their 95% Student-t intervals, in constant memory."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import polars as pl
import scipy

from simcore.arrays import Floats
from simcore.kpis.calculator import KPIS
from simcore.kpis.grouped import ratio
from simcore.kpis.operation import Operation
from simcore.threads import in_order

Estimate: TypeAlias = tuple[float, float | None]  # a mean, and the half-width of its interval
Measure: TypeAlias = Callable[[Operation], Floats]


class Estimates:
    """Welford's running mean and variance, for each cell of an array. NaN adds nothing."""

    _count: Floats
    _mean: Floats
    _squares: Floats

    def __init__(self) -> None:
        self._count = self._mean = self._squares = np.zeros(0)

    def add(self, values: Floats) -> None:
        if not self._count.size:
            self._count, self._mean, self._squares = (np.zeros(values.shape) for _ in range(3))
        known = ~np.isnan(values)
        values = np.where(known, values, self._mean)
        self._count += known
        step = values - self._mean
        self._mean += step / np.maximum(self._count, 1)
        self._squares += step * (values - self._mean)

    @property
    def mean(self) -> Floats:
        return np.where(self._count > 0, self._mean, np.nan)

    @property
    def half_width(self) -> Floats:
        """NaN with fewer than two replications."""
        if not (self._count > 1).any():
            return np.full(self._count.shape, np.nan)
        counts, index = np.unique(self._count, return_inverse=True)
        critical = scipy.special.stdtrit(np.maximum(counts - 1, 1), 0.975)[index].reshape(
            self._count.shape
        )
        return np.asarray(critical * np.sqrt(ratio(self._squares, self._count * (self._count - 1))))

    def frame(
        self, rows: Mapping[str, Sequence[str]], title: str, columns: Sequence[object]
    ) -> pl.DataFrame:
        """A row for each cell that has a value, after the names of its row and of its column."""
        mean, half_width = self.mean.ravel(), self.half_width.ravel()
        row, column = np.divmod(np.arange(len(mean)), len(columns))
        frame = pl.DataFrame(
            {
                **{
                    key: pl.Series(names, dtype=pl.String).gather(row)
                    for key, names in rows.items()
                },
                title: pl.Series(columns).gather(column),
                "mean": mean,
                "ci_low": mean - half_width,
                "ci_high": mean + half_width,
            }
        )
        return frame.fill_nan(None).drop_nulls("mean")


def estimate(
    operations: Iterable[Operation], *measures: Measure, threads: int = 1
) -> list[Estimates]:
    """Takes every measure of every replication, in one pass over them."""
    totals = [Estimates() for _ in measures]
    for values in in_order(lambda each: [of(each) for of in measures], operations, threads):
        for total, value in zip(totals, values, strict=True):
            total.add(value)
    return totals


def as_estimate(mean: float, half_width: float) -> Estimate:
    return float(mean), None if math.isnan(half_width) else float(half_width)


def estimate_of(values: Floats) -> Estimate:
    """From one value for each replication."""
    total = Estimates()
    for value in values:
        total.add(np.array([value]))
    return as_estimate(total.mean[0], total.half_width[0])


def bounded(estimate: Estimate) -> tuple[float, float | None, float | None]:
    """The mean, and the two ends of its interval."""
    mean, half = estimate
    return (mean, None, None) if half is None else (mean, mean - half, mean + half)


def kpi_frame(rows: Sequence[tuple[str, str]], estimates: Estimates) -> pl.DataFrame:
    """The columns of kpis.csv. A KPI that no replication has a value for has no row."""
    names = {"line": [line for line, _ in rows], "stop": [stop for _, stop in rows]}
    return estimates.frame(names, "kpi", KPIS)
