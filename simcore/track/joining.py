"""Turns a heap of strokes into the track graph."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from simcore.arrays import Bools, Floats
from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Drawing, Mark, Point
from simcore.track.graph import Switch, Track
from simcore.track.polyline import Polyline, turn, unit
from simcore.track.strokes.bridging import bridge_gaps
from simcore.track.strokes.mesh import Mesh
from simcore.track.strokes.snapping import SHARPEST_TURN, SWITCH_BLOCK_REACH, open_slips, snap

_HEADING_BASE = 2.0  # m over which a leg's direction is taken, to see past drawing noise
_BRANCH_BASE = 15.0  # m after which the branches of a switch have clearly parted
_MOST_DIAMOND_LEGS = 10
_MOST_SHORT_LINKS = 8  # in a row; a drawing in the wrong units has rings of a few millimetres
_SHARPEST_ON_A_MAP = math.radians(95)  # where a leg has no other way; a curve may be one corner

Ways = dict[int, list[int]]  # for each leg of a node, the legs that a vehicle can pass on to


def join_strokes(drawing: Drawing, snap_distance: float, findings: Findings) -> Track:
    mesh = snap(drawing.strokes, snap_distance, findings)
    if drawing.is_map:
        bridge_gaps(mesh, findings)
    open_slips(mesh, drawing.switches)
    legs_at = mesh.legs_by_vertex()
    sharpest = _SHARPEST_ON_A_MAP if drawing.is_map else SHARPEST_TURN
    through = _plain_joints(mesh, legs_at, sharpest)
    nodes = {vertex: legs for vertex, legs in legs_at.items() if len(legs) > 2}
    names = _name_nodes(mesh, list(nodes), drawing.switches, findings)

    switch_ways: dict[int, Ways] = {}
    plain = dict(through)
    for vertex, legs in nodes.items():
        headings = np.array([_heading(mesh, leg, plain) for leg in legs])
        ways = _ways_through(legs, headings, vertex in names, sharpest)
        for leg, onward in ways.items():
            if len(onward) == 1 and len(ways[onward[0]]) == 1:
                through[leg] = onward[0]
            elif onward:
                switch_ways.setdefault(vertex, {})[leg] = onward

    chains = list(chains_of(len(mesh.ends), through))
    link_from = {}
    for edge, chain in enumerate(chains):
        link_from[chain[0]], link_from[chain[-1] ^ 1] = 2 * edge, 2 * edge + 1
    ways = {leg: [through[leg]] for leg in link_from if leg in through}  # rings without a switch
    for each in switch_ways.values():
        ways |= each
    successors: list[list[int]] = [[] for _ in link_from]
    for leg, onward in ways.items():
        successors[link_from[leg] ^ 1] = [link_from[other] for other in onward]
    switches = [
        Switch(names.get(vertex, ""), _point(mesh, vertex), tuple(link_from[leg] for leg in legs))
        for vertex, legs in switch_ways.items()
    ]
    track = Track([mesh.polyline(chain) for chain in chains], successors, switches)
    sort_left_to_right(track)
    return track


def _plain_joints(mesh: Mesh, legs_at: dict[int, list[int]], sharpest: float) -> dict[int, int]:
    """The leg that continues each leg, at the vertices where just two meet."""
    vertices = [vertex for vertex, legs in legs_at.items() if len(legs) == 2]
    pairs = np.array([legs_at[vertex] for vertex in vertices], dtype=np.int64).reshape(-1, 2)
    directions = mesh.leg_directions()
    gentle = np.abs(turn(-directions[pairs[:, 0]], directions[pairs[:, 1]])) <= sharpest + 1e-6
    pairs = pairs[gentle | ~mesh.is_end[vertices]]
    return dict(np.vstack([pairs, pairs[:, ::-1]]).tolist())


def _heading(mesh: Mesh, leg: int, through: dict[int, int]) -> Floats:
    vertices = mesh.ends.ravel()
    start = mesh.xy[vertices[leg]]
    while math.dist(start, mesh.xy[vertices[leg ^ 1]]) < _HEADING_BASE and leg ^ 1 in through:
        leg = through[leg ^ 1]
    return unit(mesh.xy[vertices[leg ^ 1]] - start)


def _ways_through(legs: list[int], headings: Floats, is_slip: bool, sharpest: float) -> Ways:
    """The legs that each leg of a node leads on to. Equal sides make a diamond by default."""
    turns = np.abs(turn(-headings[:, None], headings[None, :]))
    passable = turns <= SHARPEST_TURN + 1e-6
    last_resort = (turns == turns.min(axis=1, keepdims=True)) & (turns <= sharpest)
    passable |= last_resort | last_resort.T
    if not is_slip and len(legs) <= _MOST_DIAMOND_LEGS:
        pairings = _pairings(list(range(len(legs))), passable)
        if best := min(pairings, key=lambda p: sum(turns[pair] ** 2 for pair in p), default=None):
            return {legs[i]: [legs[j]] for pair in best for i, j in (pair, pair[::-1])}
    return {leg: [legs[j] for j in np.flatnonzero(passable[i])] for i, leg in enumerate(legs)}


def _pairings(legs: list[int], passable: Bools) -> Iterator[list[tuple[int, int]]]:
    """Each way to pair off all the legs into through tracks."""
    if not legs:
        yield []
        return
    first, *others = legs
    for partner in others:
        if passable[first, partner]:
            for rest in _pairings([leg for leg in others if leg != partner], passable):
                yield [(first, partner), *rest]


def chains_of(chord_count: int, through: dict[int, int]) -> Iterator[list[int]]:
    """Runs of legs that continue each other. Open runs come first, so what is left is rings."""
    taken = [False] * chord_count
    for first in sorted(range(2 * chord_count), key=through.__contains__):
        chain: list[int] = []
        leg: int | None = first
        while leg is not None and not taken[leg // 2]:
            taken[leg // 2] = True
            chain.append(leg)
            leg = through.get(leg ^ 1)
        if chain:
            yield chain


def _name_nodes(
    mesh: Mesh, nodes: list[int], marks: Sequence[Mark], findings: Findings
) -> dict[int, str]:
    tree = scipy.spatial.KDTree(mesh.xy[nodes])
    claims: dict[int, list[tuple[float, Mark]]] = defaultdict(list)
    uses = Counter(mark.id for mark in marks)
    for mark in marks:
        distance, nearest = tree.query(mark.point)
        if distance <= SWITCH_BLOCK_REACH:
            claims[nodes[nearest]].append((float(distance), mark))
        else:
            findings.warning(
                "drawing.switch_off_track",
                f"switch {quoted(mark.id)} is not within {SWITCH_BLOCK_REACH:g} m of a place where "
                "tracks part. Move the block there, or check that the strokes meet.",
                at=mark.point,
            )
        if mark.id and uses[mark.id] > 1:
            findings.error(
                "drawing.doubled_switch",
                f"more than one switch has the ID {quoted(mark.id)}. Give each its own.",
                at=mark.point,
            )
    return {node: min(near, key=lambda claim: claim[0])[1].id for node, near in claims.items()}


def sort_left_to_right(track: Track) -> None:
    bearings = {}
    for link, branches in enumerate(track.successors):
        if len(branches) > 1:
            ahead = -track.line(link ^ 1).direction(0.0, _HEADING_BASE)
            lines = [_straight_on(track, branch) for branch in branches]
            base = min(_BRANCH_BASE, *(line.length for line in lines))
            for branch, line in zip(branches, lines, strict=True):
                bearings[link, branch] = float(turn(ahead, line.direction(0.0, base)))
    for link, branches in enumerate(track.successors):
        branches.sort(key=lambda branch: -bearings.get((link, branch), 0.0))


def _straight_on(track: Track, link: int) -> Polyline:
    """The link, continued the straightest way if it ends before its direction shows."""
    line = track.line(link)
    for _ in range(_MOST_SHORT_LINKS):
        if line.length >= _BRANCH_BASE / 3 or not track.successors[link]:
            break
        link = straightest(track, link, track.successors[link])
        line = Polyline.join([line, track.line(link)])
    return line


def straightest(track: Track, link: int, branches: Sequence[int]) -> int:
    ahead = -track.line(link ^ 1).direction(0.0, _HEADING_BASE)
    return min(
        branches, key=lambda b: abs(float(turn(ahead, track.line(b).direction(0.0, _BRANCH_BASE))))
    )


def _point(mesh: Mesh, vertex: int) -> Point:
    x, y = mesh.xy[vertex].tolist()
    return x, y
