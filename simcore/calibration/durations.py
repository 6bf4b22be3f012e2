"""Fits durations by group, each as far down as its samples tell it from the wider one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.tables.rules import ALL

Key = tuple[str, ...]

_SLICES = 40
_FEWEST, _FEWEST_TO_DIFFER = 15, 30
_CLEARLY = 3.0  # standard errors; so many groups are tried that two would find chance differences
_MOST_UNSEEN = 0.25  # of a distribution, below the shortest duration that was seen


@dataclass(frozen=True)
class Fit:
    """`values` are the means of equally likely slices, so they keep the mean and the shape."""

    values: Floats
    count: int

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean())

    @cached_property
    def sd(self) -> float:
        return float(self.values.std())


def fit_durations(seconds: Floats, is_bound: Bools) -> Fit | None:
    """Fits halting times. One that `is_bound` included a wait, so it is only an upper bound.

    Kaplan and Meier's estimate, run from the top down, shares such a case out over those below.
    """
    count = int(np.count_nonzero(~is_bound))
    if count < _FEWEST:
        return None
    exact, bounds = np.sort(seconds[~is_bound]), np.sort(seconds[is_bound])
    seconds, is_exact = np.sort(seconds), np.ones_like(is_bound)
    is_exact[np.searchsorted(exact, bounds) + np.arange(len(bounds))] = False
    at_most = np.cumprod((1.0 - is_exact / np.arange(1, len(seconds) + 1))[::-1])[::-1]
    shares = np.diff(np.append(at_most, 1.0))
    if at_most[0] > _MOST_UNSEEN:
        return None
    shares[0] += at_most[0]
    return Fit(equal_slices(seconds, shares, min(_SLICES, count)), count)


def equal_slices(rising: Floats, shares: Floats, count: int) -> Floats:
    """The means of so many equally likely slices."""
    edges = np.linspace(0.0, 1.0, count + 1)
    below, total = (np.append(0.0, np.cumsum(each)) for each in (shares, shares * rising))
    return np.asarray(np.diff(np.interp(edges, below, total)) / np.diff(edges))


def periods_of(samples: pl.DataFrame, parts: DayParts) -> pl.Series:
    names = pl.Series(parts.names, dtype=pl.Enum(sorted(parts.names)))
    return names.gather(parts.of(samples["time"].to_numpy()))


def fit_by_group(
    samples: pl.DataFrame, first: str, second: str, clearly: float = _CLEARLY
) -> dict[Key, Fit]:
    """Keys are `first`, `second` and the period. `samples` also has `seconds` and `is_bound`.

    The whole and each `first` are fitted if they have enough samples. A narrower group must also
    differ clearly from what would hold for it otherwise, and a pair of both by `clearly`.
    """
    columns = (first, second, "period")
    levels = [(), ("period",), (first,), (first, "period"), (first, second), columns]
    expected, fits = np.full(len(samples), np.nan), {}
    for level in levels:
        for key, rows, fit in fits_by(samples, level):
            is_own = level in ((), (first,))
            off = abs(fit.mean - expected[rows].mean()) * fit.count**0.5
            needed = clearly if level == (first, second) else _CLEARLY
            if is_own or (fit.count >= _FEWEST_TO_DIFFER and off > needed * max(fit.sd, 0.5)):
                fits[tuple(key.get(column, ALL) for column in columns)] = fit
                expected[rows] = fit.mean
    return fits


def fits_by(
    samples: pl.DataFrame, level: Sequence[str]
) -> Iterator[tuple[dict[str, str], Ints, Fit]]:
    """Each group of these columns that has enough samples, with its rows and its fit."""
    seconds, is_bound = samples["seconds"].to_numpy(), samples["is_bound"].to_numpy()
    numbered = samples.with_row_index().drop_nulls(level or "index")
    groups = numbered.group_by(level or pl.lit(0)).agg("index").sort(level or "index")
    for key, own in zip(groups.drop("index").iter_rows(named=True), groups["index"], strict=True):
        rows = own.to_numpy()
        if fit := fit_durations(seconds[rows], is_bound[rows]):
            yield key, rows, fit
