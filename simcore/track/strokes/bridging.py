"""Closes the gaps that mappers leave between ways. They are far wider than a drawing's."""

import math

import numpy as np
import scipy

from simcore.findings import Findings
from simcore.track.strokes.mesh import Mesh
from simcore.track.strokes.snapping import loose_ends

_WIDEST_GAP = 10.0  # m
_IN_LINE = math.cos(math.radians(30))
_SIDESTEP = 2.0  # m; less than from one track to the next


def bridge_gaps(mesh: Mesh, findings: Findings) -> None:
    loose = loose_ends(mesh)
    ends = np.array(list(loose), dtype=np.int64)
    near = ends[
        scipy.spatial.KDTree(mesh.xy[ends]).query_pairs(_WIDEST_GAP, output_type="ndarray")
    ].tolist()
    piece = mesh.pieces()
    pairs: list[tuple[int, int]] = []
    joined: set[int] = set()
    for a, b in sorted(near, key=lambda pair: math.dist(*mesh.xy[pair])):
        step = mesh.xy[b] - mesh.xy[a]
        width, ahead = float(np.hypot(*step)), float(step @ loose[a])
        is_in_line = width**2 - ahead**2 < _SIDESTEP**2 or ahead > _IN_LINE * width
        is_facing = loose[a] @ loose[b] < -_IN_LINE and (ahead > 0 or piece[a] != piece[b])
        if is_in_line and is_facing and joined.isdisjoint((a, b)):
            joined |= {a, b}
            pairs.append((a, b))
            findings.info(
                "map.gap_closed",
                f"two ways end {width:.1f} m apart, in line, and are joined.",
                at=mesh.xy[a] + step / 2,
            )
    mesh.weld(pairs)
