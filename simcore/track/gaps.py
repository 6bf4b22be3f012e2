"""Finds the break in the track that keeps a route from its next stop."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from simcore.findings import Findings
from simcore.inputs.drawing import Point, Trait
from simcore.track.graph import Spot, Track
from simcore.track.polyline import turn
from simcore.track.searching import reachable
from simcore.track.strokes.snapping import SHARPEST_TURN

_WIDEST_GAP = 100.0
_NEAR_MISS = 2.0
_CLOSED = 0.05


@dataclass(frozen=True)
class Gap:
    point: Point
    width: float
    turn: float

    @property
    def is_corner(self) -> bool:
        return self.width < _CLOSED and self.turn > SHARPEST_TURN

    def explained(self, is_map: bool) -> str:
        if self.is_corner:
            return (
                f"The track turns by {math.degrees(self.turn):.0f}° here, and a vehicle takes at "
                f"most {math.degrees(SHARPEST_TURN):.0f}°. Draw a curve."
            )
        if self.width < _CLOSED:
            return "Tracks meet here with no way from one to the other. Add a switch block."
        width = round(self.width, 2 if self.width < 10 else 0)
        if is_map:
            return f"The track has a {width:g} m gap here. Join its ways in the map."
        otherwise = "give the stroke that fills it a track colour"
        if self.width < _NEAR_MISS:
            otherwise = "raise network.snap_distance"
        return f"The track has a {width:g} m gap here. Close it, or {otherwise}."


def find_gap(
    track: Track,
    starts: Collection[int],
    goals: Collection[int],
    is_near: Callable[[Point], bool] = lambda _: True,
) -> Gap | None:
    """The narrowest gap that parts the starts from the goals, or else a near miss on the way."""
    ahead = reachable(track, starts)
    behind = reachable(track, [link ^ 1 for link in goals])
    bridging, others = [], []
    for own, other in ((ahead, behind), (behind, ahead)):
        for link in own:
            if not track.successors[link] and is_near(track.link_ends[link]):
                for onward, gap in gaps_after(track, link, _WIDEST_GAP):
                    if onward ^ 1 in other and onward not in own:
                        bridging.append(gap)
                    elif onward not in own and not track.predecessors(onward):
                        others.append(gap)
    candidates = bridging or [gap for gap in others if gap.width < _NEAR_MISS]
    return min(candidates, key=lambda gap: gap.width, default=None)


def report_near_misses(
    track: Track, is_map: bool, reported: list[Point], findings: Findings
) -> None:
    """Warns of dead ends that all but reach other track, since routes may be driving round them."""
    mended = (edge.xy[:-1][edge.has(Trait.ADDED)].tolist() for edge in track.edges)
    seen = [*reported, *((x, y) for points in mended for x, y in points)]
    for link, onward in enumerate(track.successors):
        for _, gap in [] if onward else gaps_after(track, link, _NEAR_MISS):
            if not gap.is_corner and all(math.dist(gap.point, p) > 2 * _NEAR_MISS for p in seen):
                seen.append(gap.point)
                findings.warning("track.gap", gap.explained(is_map), at=gap.point)


def gaps_after(track: Track, link: int, reach: float) -> list[tuple[int, Gap]]:
    """The other links that lie ahead of a dead end, each with the gap to it."""
    length = track.lengths[link]
    point = track.point(Spot(link, length))
    heading = track.line(link).direction(length - 2.0, length)
    gaps: dict[int, Gap] = {}
    for width, nearest in track.spots_near(point, reach):
        for spot in (nearest, track.opposite(nearest)):
            own_end = spot.link // 2 == link // 2 and spot != Spot(link, 0.0)
            if spot.link in gaps or own_end or spot.offset > track.lengths[spot.link] - _CLOSED:
                continue
            line = track.line(spot.link)
            angle = abs(float(turn(heading, line.direction(spot.offset, spot.offset + 2.0))))
            step = line.at(spot.offset) - point
            in_line = angle < SHARPEST_TURN and (width < _NEAR_MISS or step @ heading > 0.9 * width)
            if in_line or (width < _CLOSED and angle < math.radians(170)):
                x, y = (point + step / 2).round(2).tolist()
                gaps[spot.link] = Gap((x, y), width, angle)
    return list(gaps.items())
