"""Spreads an origin-destination matrix over the quickest paths, as drivers variously see them."""

import numpy as np
import scipy

from simcore.arrays import Bools, Floats, Ints
from simcore.road_network.turns import Turns

_OPINIONS, _DISAGREEMENT = 4, 0.2  # the second is the sd of a section's log travel time
_ORIGINS_AT_ONCE = 64


def assign(
    turns: Turns, is_open: Bools, seconds: Floats, origins: Ints, destinations: Ints, trips: Floats
) -> tuple[Floats, Bools]:
    """Returns the trips that take each turn, and whether each pair has a path."""
    count, inner = len(seconds), np.flatnonzero(is_open & ~turns.is_out)
    tails, heads = turns.source[inner], turns.target[inner]
    order = np.argsort(tails * count + heads)
    codes, inner_by_code = (tails * count + heads)[order], inner[order]
    flows, has_path = np.zeros(len(is_open)), np.ones(len(trips), dtype=bool)
    distinct, tree_of_pair = np.unique(origins, return_inverse=True)
    random = np.random.default_rng(0)
    for _ in range(_OPINIONS):
        seen = seconds * random.lognormal(0.0, _DISAGREEMENT, count)
        graph = scipy.sparse.csr_array((seen[heads], (tails, heads)), shape=(count, count))
        for first in range(0, len(distinct), _ORIGINS_AT_ONCE):
            roots = distinct[first : first + _ORIGINS_AT_ONCE]
            costs, before = scipy.sparse.csgraph.dijkstra(
                graph, indices=roots, return_predecessors=True
            )
            pairs = np.flatnonzero(np.isin(origins, roots))
            has_path[pairs] = np.isfinite(costs[tree_of_pair[pairs] - first, destinations[pairs]])
            trees, at, load = tree_of_pair[pairs] - first, destinations[pairs], trips[pairs]
            while (goes_on := before[trees, at] >= 0).any():
                trees, at, load = trees[goes_on], at[goes_on], load[goes_on]
                previous = before[trees, at].astype(np.int64)
                taken = inner_by_code[np.searchsorted(codes, previous * count + at)]
                np.add.at(flows, taken, load / _OPINIONS)
                at = previous
    flows[turns.is_out] = np.bincount(destinations, trips * has_path, count)
    return flows, has_path
