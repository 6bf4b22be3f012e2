"""Means over replications with their 95% Student-t intervals, in constant memory."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from scipy.special import stdtrit

from simcore.arrays import Floats
from simcore.kpis.calculator import KPIS
from simcore.kpis.grouped import ratio


class Estimates:
    """Welford's running mean and variance, for each cell of an array. NaN adds nothing."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._count, self._mean, self._squares = (np.zeros(shape) for _ in range(3))

    def add(self, values: Floats) -> None:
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
        counts, index = np.unique(self._count, return_inverse=True)
        critical = stdtrit(np.maximum(counts - 1, 1), 0.975)[index].reshape(self._count.shape)
        return np.asarray(critical * np.sqrt(ratio(self._squares, self._count * (self._count - 1))))


def kpi_frame(rows: Sequence[tuple[str, str]], estimates: Estimates) -> pl.DataFrame:
    """The columns of kpis.csv. A KPI that no replication has a value for has no row."""
    mean, half_width = estimates.mean.ravel(), estimates.half_width.ravel()
    frame = pl.DataFrame(
        {
            "line": [line for line, _ in rows for _ in KPIS],
            "stop": [stop for _, stop in rows for _ in KPIS],
            "kpi": list(KPIS) * len(rows),
            "mean": mean,
            "ci_low": mean - half_width,
            "ci_high": mean + half_width,
        }
    )
    return frame.fill_nan(None).drop_nulls("mean")
