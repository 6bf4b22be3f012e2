import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from simcore.groups import connected_groups


@pytest.mark.parametrize(("count", "links"), [(1, 0), (9, 4), (500, 260), (500, 900)])
def test_groups_are_scipys_connected_components(count, links):
    pairs = np.random.default_rng(links).integers(count, size=(links, 2))
    graph = coo_array((np.ones(links), tuple(pairs.T)), shape=(count, count))
    expected = connected_components(graph, directed=False)[1]
    assert connected_groups(count, pairs).tolist() == expected.tolist()


def test_a_long_chain_in_any_order_is_one_group():
    items = np.random.default_rng(1).permutation(20_000)
    assert not connected_groups(len(items), np.column_stack([items[:-1], items[1:]])).any()
