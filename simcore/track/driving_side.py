"""Tells which direction of a double track is against the rule of the road."""

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.inputs.drawing import Trait
from simcore.track.graph import Track
from simcore.track.polyline import unit

_SAMPLE_STEP = 25.0
_MOST_SAMPLES = 4000  # of an edge; a stray vertex can make one thousands of kilometres long
_NEIGHBOUR_FROM, _NEIGHBOUR_TO = 1.0, 15.0  # m to the side


def wrong_side_shares(track: Track, driving_side: str) -> Floats:
    """For each link, the share of it that has another track on its kerb side only.

    One-way track has none. Beside a track with a preferred direction, that direction is wrong.
    """
    counts = [min(int(edge.length / _SAMPLE_STEP) + 1, _MOST_SAMPLES) for edge in track.edges]
    points, lefts = [], []
    for edge, count in zip(track.edges, counts, strict=True):
        along = (np.arange(count) + 0.5) * edge.length / count
        ahead = unit(edge.at(along + 0.5) - edge.at(along - 0.5))
        points.append(edge.at(along))
        lefts.append(ahead[:, ::-1] * [-1, 1])
    point, left = np.concatenate(points), np.concatenate(lefts)

    kerb = -left if driving_side == "right" else left
    balance = np.zeros(len(point))  # 1 where along the edge is the wrong way, and -1 against it
    stated = np.zeros(len(point))
    preferred = _preferred_headings(track)
    for side in (1, -1):
        ends = [point + side * kerb * reach for reach in (_NEIGHBOUR_FROM, _NEIGHBOUR_TO)]
        feelers = shapely.linestrings(np.stack(ends, axis=1))
        sample, chord = track.chords.tree.query(feelers, "intersects")
        balance[np.unique(sample)] += side
        np.add.at(stated, sample, (preferred[chord] * left[sample, ::-1] * [1, -1]).sum(axis=1))
    balance = np.where(stated == 0, balance, np.sign(stated) * np.abs(balance))
    edge_of = np.repeat(np.arange(len(counts)), counts)
    shares = [np.bincount(edge_of, balance * sign > 0) / counts for sign in (1, -1)]
    is_two_way = np.repeat(np.reshape(track.is_open, (-1, 2)).all(axis=1), 2)
    is_preferred = [(e.traits[:, ::-1] & int(Trait.AGAINST_PREFERRED)).all(0) for e in track.edges]
    return np.asarray(np.column_stack(shares).ravel() * is_two_way * ~np.ravel(is_preferred))


def _preferred_headings(track: Track) -> Floats:
    """The direction in which each chord should be driven, or zero if either will do."""
    against = np.concatenate([e.traits for e in track.edges]) & int(Trait.AGAINST_PREFERRED) > 0
    steps = np.diff(track.chords.ends, axis=1)[:, 0]
    return np.asarray(unit(steps) * np.diff(against.astype(float)))
