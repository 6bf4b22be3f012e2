"""Gives lines a shared vertex where one ends on or near another."""

from collections import Counter

import numpy as np
import shapely
from shapely.ops import substring

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.inputs.gis.layers import Line
from simcore.inputs.gis.overlaps import ON_TOP

_BESIDE = 2.0  # m from a line within which an end meets it; less than from track to track
_SHORT_OF = 5.0  # m from a line within which an end meets it if it points at it, or has crossed it
_LONGEST_EXTENSION = 20.0  # m
_SLOPE = 8.0  # m ahead for each metre sideways, where an end beside a line is led onto it
_SAME_SPOT = 0.05  # m
_OWN_END = 30.0  # m of a line before its end, which that end cannot meet

_Cut = tuple[int, Floats]  # a line, and a point on it


def joined(lines: list[Line], snap_distance: float, findings: Findings) -> list[Line]:
    paths = [shapely.get_coordinates(line.shape) for line in lines]
    tree = shapely.STRtree([line.shape for line in lines])
    uses = Counter(_key(point) for path in paths for point in path)
    reach = max(_BESIDE, snap_distance)
    for number in range(len(paths)):
        for step in (1, -1):
            path = paths[number][::step]
            if uses[_key(path[-1])] > 1:
                continue
            near = tree.query(shapely.Point(path[-1]), "dwithin", 2 * max(reach, _SHORT_OF))
            others = {int(n): paths[n] for n in near if n != number} | _own_start(number, path)
            if not (meeting := _meeting(path, others, reach)):
                continue
            other, point = meeting
            paths[other], point = _with_vertex(paths[other], point)
            paths[number] = _led_to(paths[number][::step], point)[::step]
            uses[_key(point)] += 2
            _report(path[-1], others[other], findings)
    return [Line(shapely.LineString(p), line.tags) for p, line in zip(paths, lines, strict=True)]


def _key(point: Floats) -> tuple[float, ...]:
    return tuple(point.round(3).tolist())


def _own_start(number: int, path: Floats) -> dict[int, Floats]:
    """The line without its last metres: the part that its own end may meet, as in a loop."""
    line = shapely.LineString(path)
    if line.length < 2 * _OWN_END:
        return {}
    return {number: shapely.get_coordinates(substring(line, 0, line.length - _OWN_END))}


def _meeting(path: Floats, others: dict[int, Floats], reach: float) -> _Cut | None:
    """Where the end of the path meets the nearest line that it meets at all."""
    end, line = shapely.Point(path[-1]), shapely.LineString(path)
    behind = shapely.get_coordinates(line.interpolate(max(line.length - 2, 0)))[0]
    heading = (path[-1] - behind) / max(float(np.hypot(*(path[-1] - behind))), 1e-9)
    ray = shapely.LineString([path[-1], path[-1] + heading * _LONGEST_EXTENSION])
    tail = substring(line, max(line.length - _SHORT_OF, line.length / 2), line.length)
    targets = {number: shapely.LineString(other) for number, other in others.items()}
    for number, target in sorted(targets.items(), key=lambda each: each[1].distance(end)):
        distance = target.distance(end)
        if distance <= _SAME_SPOT:
            return number, _ahead_on(target, end, heading, 0.0)
        if distance <= max(reach, _SHORT_OF):
            crossings = shapely.get_coordinates([tail & target, ray & target])
            if len(crossings):
                return number, crossings[np.hypot(*(crossings - path[-1]).T).argmin()]
        if distance <= reach:
            return number, _ahead_on(target, end, heading, _SLOPE * distance)
    return None


def _ahead_on(
    target: shapely.LineString, end: shapely.Point, heading: Floats, metres: float
) -> Floats:
    """The point on `target` to join: its end if that is nearest, or else one `metres` ahead."""
    here = np.array([end.x, end.y])
    is_at_end = not 0 < target.project(end) < target.length
    aim = end if is_at_end else shapely.Point(here + heading * metres)
    return np.array(shapely.shortest_line(target, aim).coords[0])


def _with_vertex(path: Floats, point: Floats) -> tuple[Floats, Floats]:
    """The path with a vertex at the point, and that vertex."""
    apart = np.hypot(*(path - point).T)
    if apart.min() <= _SAME_SPOT:
        return path, path[apart.argmin()]
    return np.insert(path, _nearest_chord(path, point) + 1, point, axis=0), point


def _led_to(path: Floats, point: Floats) -> Floats:
    """The path, extended or cut back so that it ends at the point."""
    last = path[-1] - path[-2]
    if (point - path[-1]) @ last > np.hypot(*last):  # over a metre ahead
        return np.vstack([path, point])
    while len(path) > 2 and (point - path[-2]) @ (path[-1] - path[-2]) <= 0:
        path = path[:-1]
    return np.vstack([path[:-1], point])


def _nearest_chord(path: Floats, point: Floats) -> int:
    chords = shapely.linestrings(np.stack([path[:-1], path[1:]], axis=1))
    return int(shapely.distance(chords, shapely.Point(point)).argmin())


def _report(end: Floats, other: Floats, findings: Findings) -> None:
    """Reports a closed gap, unless it only comes from merging lines that overlap."""
    gap = shapely.LineString(other).distance(shapely.Point(end))
    if gap > ON_TOP + _SAME_SPOT:
        findings.info(
            "map.gap_closed", f"a line ends {gap:.1f} m from another, and is joined to it.", at=end
        )
