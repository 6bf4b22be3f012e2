"""Tells which direction of a double track is against the rule of the road."""

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.network.polyline import unit
from simcore.network.track import Track

_SAMPLE_STEP = 25.0
_MOST_SAMPLES = 4000  # of an edge; a stray vertex can make one thousands of kilometres long
_NEIGHBOUR_FROM, _NEIGHBOUR_TO = 1.0, 15.0  # m to the side


def wrong_side_shares(track: Track, driving_side: str) -> Floats:
    """For each link, the share of it that has another track on its kerb side only.

    One-way track has no wrong side.
    """
    counts = [min(int(edge.length / _SAMPLE_STEP) + 1, _MOST_SAMPLES) for edge in track.edges]
    points, lefts = [], []
    for edge, count in zip(track.edges, counts, strict=True):
        along = (np.arange(count) + 0.5) * edge.length / count
        ahead = unit(edge.at(along + 0.5) - edge.at(along - 0.5))
        points.append(edge.at(along))
        lefts.append(ahead[:, ::-1] * [-1, 1])
    point, left = np.concatenate(points), np.concatenate(lefts)

    def has_neighbour(sideways: Floats) -> Floats:
        ends = [point + sideways * reach for reach in (_NEIGHBOUR_FROM, _NEIGHBOUR_TO)]
        feelers = shapely.linestrings(np.stack(ends, axis=1))
        hits = track.chords.tree.query(feelers, "intersects")[0]
        return np.isin(np.arange(len(point)), hits).astype(float)

    kerb = -left if driving_side == "right" else left
    balance = has_neighbour(kerb) - has_neighbour(-kerb)
    edge_of = np.repeat(np.arange(len(counts)), counts)
    shares = [np.bincount(edge_of, balance * sign > 0) / counts for sign in (1, -1)]
    is_two_way = np.repeat(np.reshape(track.is_open, (-1, 2)).all(axis=1), 2)
    return np.asarray(np.column_stack(shares).ravel() * is_two_way)
