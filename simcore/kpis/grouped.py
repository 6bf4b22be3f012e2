"""Statistics by group. NaN marks a value that is missing, and a result that has no values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints

_TIME_BITS = 40
_TIME_ZERO = 1 << (_TIME_BITS - 1)


@dataclass(frozen=True)
class Groups:
    """The group of each item, out of `count` groups."""

    of_item: Ints
    count: int

    def sum(self, values: Floats) -> Floats:
        known = np.where(np.isnan(values), 0.0, values)
        return np.bincount(self.of_item, known, self.count).astype(float)

    def size(self, values: Floats) -> Floats:
        return np.bincount(self.of_item, ~np.isnan(values), self.count).astype(float)

    def mean(self, values: Floats) -> Floats:
        return ratio(self.sum(values), self.size(values))

    def sorted(self, seconds: Floats) -> tuple["Groups", Floats]:
        """The known values by group and then by size, to the millisecond, with their groups."""
        groups, milliseconds = self._known(seconds)
        groups, shifted = _sorted_together(groups, milliseconds + _TIME_ZERO, _TIME_BITS)
        return Groups(groups, self.count), (shifted - _TIME_ZERO) / 1000

    def by_size(self, seconds: Floats) -> tuple[Floats, Ints]:
        """The known values in ascending order, to the millisecond, with their groups."""
        groups, milliseconds = self._known(seconds)
        milliseconds, groups = _sorted_together(milliseconds, groups, 63 - _TIME_BITS)
        return milliseconds / 1000, groups

    def quantiles(self, seconds: Floats, shares: Sequence[float]) -> Floats:
        """One row for each share, interpolated linearly between ranks."""
        groups, values = self.sorted(seconds)
        if not len(values):
            return np.full((len(shares), self.count), np.nan)
        bounds = np.searchsorted(groups.of_item, np.arange(self.count + 1))
        ranks = bounds[:-1] + np.outer(shares, np.diff(bounds) - 1)
        below, above = (values.take(r.astype(int), mode="clip") for r in (ranks, np.ceil(ranks)))
        return np.where(np.diff(bounds) > 0, below + (above - below) * (ranks % 1), np.nan)

    def _known(self, seconds: Floats) -> tuple[Ints, Ints]:
        known = ~np.isnan(seconds)
        chosen = slice(None) if known.all() else known
        return self.of_item[chosen], np.rint(seconds[chosen] * 1000).astype(np.int64)


def _sorted_together(first: Ints, second: Ints, second_bits: int) -> tuple[Ints, Ints]:
    """One sort of packed integers is ten times as fast as a sort on two keys."""
    keys = (first << second_bits) + second
    keys.sort()
    return keys >> second_bits, keys & ((1 << second_bits) - 1)


def ratio(top: Floats, bottom: Floats) -> Floats:
    result = np.full(np.shape(top), np.nan)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result
