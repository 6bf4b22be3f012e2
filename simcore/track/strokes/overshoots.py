"""Trims the ends that run a little past the track that they were meant to join."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
import shapely

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.track.contacts import HEADROOM
from simcore.track.strokes.alongside import ALONG, ON_TOP
from simcore.track.strokes.mesh import Cut, Mesh

_LONGEST = 5.0  # m; no vehicle could use a stub as short


@dataclass(frozen=True)
class _Overshoot:
    tip: Floats
    joint: Floats
    length: float
    own: Cut
    other: Cut


def trim_overshoots(mesh: Mesh, snap_distance: float, same_spot: float, findings: Findings) -> None:
    overshoots = list(_Search(mesh, snap_distance, same_spot).overshoots())
    if not overshoots:
        return
    mesh.join_cuts(
        [each.own for each in overshoots], [each.other for each in overshoots], same_spot
    )
    legs_at, tree = mesh.legs_by_vertex(), scipy.spatial.KDTree(mesh.xy)
    lengths, goes = mesh.lengths(), np.zeros(len(mesh.ends), dtype=bool)
    for each in overshoots:
        distance, tip = tree.query(each.tip)
        tail = _tail(mesh, legs_at, lengths, int(tip)) if distance < 1e-6 else []
        chords = [leg // 2 for leg in tail]
        if tail and lengths[chords].sum() <= each.length + 2 * same_spot:
            goes[chords] = True
            report_overshoot(each.length, each.joint, findings)
    mesh.remove(goes & ~goes.all())


def report_overshoot(length: float, joint: Floats, findings: Findings) -> None:
    findings.warning(
        "track.overshoot",
        f"a stroke runs {round(length, 2):g} m past the track that it meets, and is trimmed to "
        "join it. If it should go on, draw it further.",
        at=joint,
    )


def _tail(mesh: Mesh, legs_at: dict[int, list[int]], lengths: Floats, tip: int) -> list[int]:
    """The legs from a dead end, up to the next node or until they are longer than an overshoot."""
    tail: list[int] = []
    onward, length = legs_at.get(tip, []), 0.0
    while len(onward) == 1 and length <= _LONGEST:
        tail.append(leg := onward[0])
        length += lengths[leg // 2]
        onward = [each for each in legs_at[int(mesh.ends.flat[leg ^ 1])] if each != leg ^ 1]
    return tail


class _Search:
    def __init__(self, mesh: Mesh, snap_distance: float, same_spot: float) -> None:
        self._mesh, self._snap_distance, self._same_spot = mesh, snap_distance, same_spot
        self._tree = mesh.chord_tree()
        self._lengths, self._directions = mesh.lengths(), mesh.leg_directions()

    @cached_property
    def _legs_at(self) -> dict[int, list[int]]:
        return self._mesh.legs_by_vertex()

    def overshoots(self) -> Iterator[_Overshoot]:
        mesh = self._mesh
        tips = np.flatnonzero(np.bincount(mesh.ends.ravel()) == 1)
        near = self._tree.query(shapely.points(mesh.xy[tips]), "dwithin", _LONGEST)[0]
        for tip in tips[np.bincount(near, minlength=len(tips)) > 1].tolist():
            tail = _tail(mesh, self._legs_at, self._lengths, tip)
            overshoot = min(self._meetings(tip, tail), key=lambda each: each.length, default=None)
            if overshoot and not self._belongs_elsewhere(tip, tail, overshoot):
                yield overshoot

    def _meetings(self, tip: int, tail: list[int]) -> Iterator[_Overshoot]:
        """Where the tail touches a track that a vehicle could go on by, in place of the tail."""
        mesh, lines = self._mesh, self._tree.geometries
        own, behind = {leg // 2 for leg in tail}, 0.0
        # A long chord may cross very many others, and only those near its tip can count.
        near = set(self._tree.query(shapely.Point(mesh.xy[tip]), "dwithin", _LONGEST + 2 * ON_TOP))
        for leg in tail:
            chord, outward = leg // 2, -self._directions[leg]
            for other in set(self._tree.query(lines[chord], "dwithin", ON_TOP).tolist()) - own:
                if other not in near:
                    continue
                between = shapely.shortest_line(lines[chord], lines[other])
                joint = shapely.get_coordinates(between)[0]
                length = behind + math.dist(joint, mesh.xy[mesh.ends.flat[leg]])
                cuts = [(each, mesh.project(joint, each)[0]) for each in (chord, other)]
                heights = [np.interp(share, (0, 1), mesh.heights[each]) for each, share in cuts]
                if (
                    self._same_spot < length <= _LONGEST
                    and abs(self._directions[2 * other] @ outward) > ALONG
                    and ((mesh.xy[mesh.ends[other]] - joint) @ outward).max() > self._same_spot
                    and abs(heights[0] - heights[1]) < HEADROOM - 1e-6
                ):
                    yield _Overshoot(mesh.xy[tip], joint, length, *cuts)
            behind += self._lengths[chord]

    def _belongs_elsewhere(self, tip: int, tail: list[int], overshoot: _Overshoot) -> bool:
        """Whether the end lies on a track, is about to join a third one, or stands at a gap."""
        mesh, outward = self._mesh, -self._directions[tail[0]]
        own = {leg // 2 for leg in tail}
        near = set(self._tree.query(shapely.Point(overshoot.tip), "dwithin", _LONGEST).tolist())
        met = self._connected(overshoot.other[0], near - own)
        for chord in near - own:
            distance = math.dist(overshoot.tip, mesh.project(overshoot.tip, chord)[1])
            if distance <= (ON_TOP if chord in met else self._snap_distance):
                return True
            for leg in () if chord in met else (2 * chord, 2 * chord + 1):
                start = int(mesh.ends.flat[leg])
                step = mesh.xy[start] - mesh.xy[tip]
                is_in_line = step @ outward > 0.9 * np.hypot(*step)
                is_onward = self._directions[leg] @ outward > ALONG
                if len(self._legs_at[start]) == 1 and is_in_line and is_onward:
                    return True
        return False

    def _connected(self, chord: int, among: set[int]) -> set[int]:
        found, waiting = {chord}, [chord]
        while waiting:
            legs = (leg for end in self._mesh.ends[waiting.pop()] for leg in self._legs_at[end])
            new = ({leg // 2 for leg in legs} & among) - found
            found |= new
            waiting += new
        return found
