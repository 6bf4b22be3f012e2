"""Joins strokes whose ends miss each other by a little.

Ends that all but coincide are joined first. Only an end that is still loose then reaches out to
the snap distance, so a wide setting cannot swallow short pieces or join the tracks of a switch.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import scipy
import shapely

from simcore.arrays import Floats
from simcore.findings import Findings, counted
from simcore.inputs.drawing import Mark, Stroke
from simcore.track.polyline import unit
from simcore.track.strokes.crowding import without_spare_copies
from simcore.track.strokes.mesh import Mesh
from simcore.track.strokes.overdrawn import merge_doubles
from simcore.track.strokes.overshoots import trim_overshoots

SHARPEST_TURN = math.radians(45)
SWITCH_BLOCK_REACH = 2.0  # m from a switch block to the node that it names

_SAME_SPOT = 0.05  # m; well under the shortest real piece
_SMALLEST_RING = 10.0  # m of radius; a smaller circle is a symbol, not track
_STRAIGHT_ON = math.cos(SHARPEST_TURN)


def snap(strokes: Sequence[Stroke], snap_distance: float, findings: Findings) -> Mesh:
    same_spot = min(_SAME_SPOT, snap_distance)
    strokes = _without_symbols(strokes, findings)
    kept = [s for s in strokes if len(s.points) > 2 or math.dist(*s.points) > same_spot]
    if 0 < len(kept) < len(strokes):
        findings.info(
            "track.specks",
            f"left out {counted(len(strokes) - len(kept), 'stroke')} of under {same_spot:g} m.",
        )
    mesh = Mesh.of(without_spare_copies(kept or strokes))
    merge_doubles(mesh, same_spot, findings)
    ends = np.flatnonzero(mesh.is_end)
    if kept:
        mesh.weld(
            ends[scipy.spatial.KDTree(mesh.xy[ends]).query_pairs(same_spot, output_type="ndarray")]
        )
    _join_to_vertices(mesh, same_spot)
    _join_facing_ends(mesh, snap_distance)
    trim_overshoots(mesh, snap_distance, same_spot, findings)
    _join_to_chords(mesh, snap_distance, same_spot)
    # A drawing of a few centimetres can shrink to nothing.
    return mesh if len(mesh.ends) else Mesh.of(strokes)


def open_slips(mesh: Mesh, switches: Sequence[Mark]) -> None:
    """Gives strokes a shared vertex where they cross under a switch block."""
    if not switches:
        return
    nodes = mesh.xy[np.bincount(mesh.ends.ravel(), minlength=len(mesh.xy)) > 2]
    near_node = scipy.spatial.KDTree(nodes).query_ball_point
    spots = [mark.point for mark in switches if not near_node(mark.point, SWITCH_BLOCK_REACH)]
    if not spots:
        return
    tree = mesh.chord_tree()
    cuts = []
    for spot in map(shapely.Point, spots):
        near = tree.query(spot, "dwithin", SWITCH_BLOCK_REACH).tolist()
        crossings = [
            (spot.distance(crossing), a, b, crossing)
            for a, b in combinations(near, 2)
            if not set(mesh.ends[a]) & set(mesh.ends[b])
            and isinstance(crossing := tree.geometries[a] & tree.geometries[b], shapely.Point)
            and spot.distance(crossing) <= SWITCH_BLOCK_REACH
        ]
        if crossings:
            _, a, b, crossing = min(crossings, key=lambda each: each[0])
            cuts += [(c, mesh.project(np.array(crossing.coords[0]), c)[0]) for c in (a, b)]
    mesh.join_cuts(cuts[::2], cuts[1::2], _SAME_SPOT)


def loose_ends(mesh: Mesh) -> dict[int, Floats]:
    """The ends from which no vehicle could drive on, each with the direction that it points in."""
    directions = mesh.leg_directions()
    return {
        vertex: -unit(directions[legs].sum(axis=0))
        for vertex, legs in mesh.legs_by_vertex(mesh.is_end).items()
        if all(directions[a] @ directions[b] > 0 for a, b in combinations(legs, 2))
    }


def _without_symbols(strokes: Sequence[Stroke], findings: Findings) -> Sequence[Stroke]:
    def is_small_circle(stroke: Stroke) -> bool:
        is_tight = all(abs(each) * _SMALLEST_RING > 1 + 1e-9 for each in stroke.curvatures)
        return is_tight and math.dist(stroke.points[0], stroke.points[-1]) < 1e-6

    kept = [stroke for stroke in strokes if not is_small_circle(stroke)]
    if 0 < len(kept) < len(strokes):
        findings.info(
            "track.symbols",
            f"left out {counted(len(strokes) - len(kept), 'circle')} with a radius of under "
            f"{_SMALLEST_RING:g} m.",
        )
    return kept or strokes


def _join_to_vertices(mesh: Mesh, reach: float) -> None:
    inner = np.flatnonzero(~mesh.is_end)
    loose = list(loose_ends(mesh))
    tree = scipy.spatial.KDTree(mesh.xy[inner])
    neighbours = {(a, b) for a, b in mesh.ends[np.isin(mesh.ends, loose).any(axis=1)].tolist()}
    pairs = []
    for end in loose:
        near = inner[tree.query_ball_point(mesh.xy[end], reach)].tolist()
        if near := [v for v in near if (end, v) not in neighbours and (v, end) not in neighbours]:
            pairs.append((end, min(near, key=lambda v: math.dist(mesh.xy[v], mesh.xy[end]))))
    mesh.weld(pairs)


def _join_facing_ends(mesh: Mesh, reach: float) -> None:
    loose = loose_ends(mesh)
    ends = np.array(list(loose), dtype=np.int64)
    near = ends[
        scipy.spatial.KDTree(mesh.xy[ends]).query_pairs(reach, output_type="ndarray")
    ].tolist()
    piece = mesh.pieces()
    joined: set[int] = set()
    pairs = []
    for a, b in sorted(near, key=lambda pair: math.dist(*mesh.xy[pair])):
        facing = loose[a] @ loose[b] < -_STRAIGHT_ON
        # The two ends of one short piece also point opposite ways, but back to back.
        back_to_back = (mesh.xy[b] - mesh.xy[a]) @ loose[a] < 0 and piece[a] == piece[b]
        if facing and not back_to_back and not {a, b} <= joined:
            joined |= {a, b}
            pairs.append((a, b))
    mesh.weld(pairs)


def _join_to_chords(mesh: Mesh, reach: float, same_spot: float) -> None:
    loose = loose_ends(mesh)
    tree = mesh.chord_tree()
    directions = mesh.leg_directions()[::2]
    pairs, cuts, cut_for = [], [], []
    for end, outward in loose.items():
        point = mesh.xy[end]
        options = []
        for chord in tree.query(shapely.Point(point), "dwithin", reach).tolist():
            share, nearest = mesh.project(point, chord)
            along = abs(directions[chord] @ outward) > _STRAIGHT_ON
            ahead = (nearest - point) @ outward > -same_spot or 0 < share < 1
            if along and ahead and end not in mesh.ends[chord]:
                options.append((math.dist(point, nearest), chord, share, nearest))
        if options:
            _, chord, share, nearest = min(options, key=lambda option: option[0])
            vertex = int(mesh.ends[chord, round(share)])
            if math.dist(mesh.xy[vertex], nearest) <= same_spot:
                pairs.append((end, vertex))
            else:
                cuts.append((chord, share))
                cut_for.append(end)
    pairs += zip(cut_for, mesh.cut(cuts), strict=True)
    mesh.weld([*pairs, *mesh.doubled_cuts(len(cuts), _SAME_SPOT)])
