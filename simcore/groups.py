"""Connected components of a graph. Importing SciPy's would take every command longer than this."""

from collections.abc import Sequence

import numpy as np

from simcore.arrays import Ints


def connected_groups(count: int, pairs: Ints | Sequence[tuple[int, int]]) -> Ints:
    """A group number for each of `count` items, shared by those that `pairs` connect.

    Groups are numbered in the order of their first items.
    """
    ends, firsts = np.array(pairs, dtype=np.int64).reshape(-1, 2).T, np.arange(count)
    while (ends := ends[:, ends[0] != ends[1]]).size:
        np.minimum.at(firsts, np.maximum(*ends), np.minimum(*ends))
        while ((further := firsts[firsts]) != firsts).any():
            firsts = further
        ends = firsts[ends]
    return np.asarray(np.cumsum(firsts == np.arange(count))[firsts] - 1)
