"""Finds tracks that still lie on top of each other after joining."""

import numpy as np
import shapely

from simcore.findings import Findings
from simcore.track.contacts import HEADROOM
from simcore.track.graph import Spot, Track

_ON_TOP = 0.01  # m between centre lines
_SHORTEST = 10.0  # m; the branches of a real switch part sooner


def report_overlaps(track: Track, findings: Findings) -> None:
    """Warns of tracks on top of each other, since a route may miss a limit drawn on one."""
    chords = track.chords
    lines = chords.tree.geometries
    a, b = chords.near_pairs
    keep = chords.edge[a] < chords.edge[b]
    keep[keep] = shapely.dwithin(lines[a[keep]], lines[b[keep]], _ON_TOP)
    a, b = a[keep], b[keep]
    band = shapely.buffer(lines[b], _ON_TOP, cap_style="flat")
    shared = shapely.intersection(lines[a], band)
    lengths = shapely.length(shared)
    edge_pairs = chords.edge[a] * len(track.edges) + chords.edge[b]
    pairs, numbers = np.unique(edge_pairs, return_inverse=True)
    for pair in pairs[np.bincount(numbers, lengths) >= _SHORTEST]:
        longest = np.argmax(lengths * (edge_pairs == pair))
        point = shapely.get_coordinates(shapely.centroid(shared[longest]))[0]
        both = np.array([a[longest], b[longest]])
        first, second = (
            Spot(2 * int(edge), float(offset))
            for edge, offset in zip(chords.edge[both], chords.offsets(both, point), strict=True)
        )
        heights = [track.line(spot.link).height_at(spot.offset) for spot in (first, second)]
        if abs(heights[0] - heights[1]) < HEADROOM:
            findings.warning(
                "track.overlap",
                f"two strokes lie on top of each other for {lengths[edge_pairs == pair].sum():,.0f}"
                " m, and count as two tracks. If they are one, remove or shorten a stroke.",
                at=point,
            )
