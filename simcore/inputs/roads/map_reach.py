"""Which parts of a map's roads can be reached from which."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from simcore.arrays import Ints
from simcore.inputs.roads.map_links import Link


def graph_of(pairs: Iterable[tuple[int, int]], size: int) -> csr_array:
    first, second = np.array(list(pairs), dtype=np.int32).reshape(-1, 2).T
    return csr_array((np.ones(len(first)), (first, second)), shape=(size, size))


def connected(links: list[Link]) -> list[Link]:
    """The longest part in which all places reach each other, and the roads to and from it."""
    nodes = sorted({node for link in links for node in (link.start, link.end)})
    index = {node: i for i, node in enumerate(nodes)}
    pairs = [(index[link.start], index[link.end]) for link in links]
    graph = graph_of(pairs, len(nodes))
    parts, (starts, ends) = _parts(graph), np.array(pairs).T
    lengths = np.array([link.length for link in links])
    # Roads that only leave a part count for little: they decide on a map with no way round.
    within = np.where(parts[starts] == parts[ends], lengths, lengths * 1e-6)
    seed = int(np.argmax(parts == np.bincount(parts[starts], within).argmax()))
    kept = np.zeros(len(nodes), bool)
    for each in (graph, graph.T):
        kept[breadth_first_order(each, seed, return_predecessors=False)] = True
    return [link for link, keep in zip(links, kept[starts] & kept[ends], strict=True) if keep]


def core_and_exits(turns: csr_array, lengths: Sequence[float]) -> tuple[set[int], set[int]]:
    """The sections that all reach each other, and those at which any other way ends for good."""
    parts = _parts(turns)
    is_round = np.bincount(parts) > 1
    in_core = is_round[parts] & (parts == (np.bincount(parts, lengths) * is_round).argmax())
    before, after = (parts[each] for each in turns.nonzero())
    is_last = ~np.isin(parts, before[before != after]) & ~in_core
    return set(np.flatnonzero(in_core).tolist()), set(np.flatnonzero(is_last).tolist())


def ending_at(exits: set[int], turns: csr_array) -> csr_array:
    """The turns, without those that lead on from an exit."""
    pairs = zip(*(each.tolist() for each in turns.nonzero()), strict=True)
    return graph_of((pair for pair in pairs if pair[0] not in exits), turns.shape[0])


def _parts(graph: csr_array) -> Ints:
    return connected_components(graph, connection="strong")[1].astype(np.int64)
