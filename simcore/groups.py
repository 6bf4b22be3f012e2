"""Connected components of a small graph."""

from collections.abc import Sequence

import numpy as np
import scipy

from simcore.arrays import Ints


def connected_groups(count: int, pairs: Ints | Sequence[tuple[int, int]]) -> Ints:
    """A group number for each of `count` items, shared by those that `pairs` connect."""
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    graph = scipy.sparse.coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return scipy.sparse.csgraph.connected_components(graph, directed=False)[1].astype(np.int64)
