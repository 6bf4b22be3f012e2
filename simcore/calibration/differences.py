"""How much longer an interval takes for a group of its runs: a part of the day, or a line."""

from collections.abc import Callable, Sequence

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.calibration.run_statistics import Runs

_CLEAR_FOR_ALL, _CLEAR_FOR_ONE = 2.5, 3.0  # standard errors; there are many single intervals
# Shares of the running time. Queues come in bunches, so with many runs chance looks clear too.
_LEAST_FOR_ALL, _LEAST_FOR_ONE = 0.01, 0.04
_ROUNDS = 3
_FEWEST = 10  # runs, or trips


class Differences:
    """`seconds` are by interval and group, and zero where the records show no clear difference.

    A group's difference over the whole network comes first, and then that of single intervals.
    """

    def __init__(
        self, observed: Runs, names: Sequence[str], group_of: Callable[[Runs], Ints]
    ) -> None:
        self.names, self._group_of = names, group_of
        self._means = observed.means(observed.seconds)
        self._counts, self._observed = self._by_group(observed)
        self._measured = np.zeros_like(self._observed)
        self.seconds = np.zeros_like(self._observed)

        group = group_of(observed)
        off = observed.beyond_the_mean - self._observed[observed.intervals, group]
        self._errors = np.sqrt(observed.means(off * off)[:, None] / self._counts.clip(1)).clip(0.1)
        # A driver is slow all the way, so the error of the whole network goes by trips.
        by_trip = np.zeros((observed.trips.max() + 1, len(names)))
        np.add.at(by_trip, (observed.trips, group), off)
        self._totals = (self._means @ self._counts).clip(1)
        errors = np.sqrt(np.square(by_trip).sum(axis=0)) / self._totals
        self._errors_of_all = np.where(np.count_nonzero(by_trip, 0) >= _FEWEST, errors, np.inf)

    def adjust(self, simulated: Runs, steps: Floats) -> None:
        counts, found = self._by_group(simulated)
        off = np.where(counts * self._counts > 0, self._observed - found, 0.0)
        self._measured += steps[:, None] * (self.seconds + off - self._measured)
        # What the model cannot follow must not pile up.
        most = 2 * np.abs(self._observed) + _CLEAR_FOR_ONE * self._errors
        self._measured = self._measured.clip(-most, most)
        # From the median, so that a few intervals which stand out are not spread over all.
        groups = zip(self._measured.T / self._means, self._counts.T > 0, strict=True)
        shares = np.array([np.median(own[has]) if has.any() else 0.0 for own, has in groups])
        for _ in range(_ROUNDS):
            rest = self._measured - self._clear(self._measured - np.outer(self._means, shares))
            shares = (rest * self._counts).sum(axis=0) / self._totals
        shares *= np.abs(shares) > np.maximum(_CLEAR_FOR_ALL * self._errors_of_all, _LEAST_FOR_ALL)
        usual = np.outer(self._means, shares)
        seconds = usual + self._clear(self._measured - usual)
        self.seconds = np.where(self._counts > 0, seconds - self.mean_of(seconds)[:, None], 0.0)

    def mean_of(self, by_group: Floats) -> Floats:
        """Each interval's mean over the groups, weighted by their observed runs."""
        return np.asarray(np.average(by_group, axis=1, weights=self._counts))

    def _clear(self, seconds: Floats) -> Floats:
        """Shrinks differences: to zero if they may be chance, and hardly at all if well beyond."""
        least = np.maximum(_CLEAR_FOR_ONE * self._errors, _LEAST_FOR_ONE * self._means[:, None])
        clearness = np.maximum(np.abs(seconds) / least, 1.0)
        return np.where(self._counts >= _FEWEST, seconds * (1 - clearness**-4), 0.0)

    def _by_group(self, runs: Runs) -> tuple[Floats, Floats]:
        """By interval and group: the number of runs, and their mean less the interval's mean."""
        shape = runs.count, len(self.names)
        cells = runs.intervals * len(self.names) + self._group_of(runs)
        counts, sums = (
            np.bincount(cells, each, shape[0] * shape[1]).reshape(shape)
            for each in (None, runs.beyond_the_mean)
        )
        return counts.astype(float), sums / counts.clip(1)
