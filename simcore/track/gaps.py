"""Finds the break in the track that keeps a route from its next stop."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from simcore.findings import Findings
from simcore.inputs.drawing import Point, Trait
from simcore.track.graph import Spot, Track
from simcore.track.polyline import turn
from simcore.track.searching import reachable
from simcore.track.strokes.snapping import SHARPEST_TURN

WIDEST_GAP = 100.0
_NEAR_MISS = 2.0
_CLOSED = 0.05
_BRIDGED = 30.0  # m from the middle of assumed track to a dead end, and from there on


@dataclass(frozen=True)
class Gap:
    point: Point
    width: float
    turn: float
    ends: tuple[Point, Point]

    @property
    def remedy(self) -> dict[str, float]:
        """Its ends for a finding, if a piece of track between them would close it."""
        values = (round(value, 3) for end in self.ends for value in end)
        keys = ("from_x", "from_y", "to_x", "to_y")
        return dict(zip(keys, values, strict=True)) if self.width >= _CLOSED else {}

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
                for onward, gap in gaps_after(track, link, WIDEST_GAP):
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
                offering = findings.offering(**gap.remedy)
                offering.warning("track.gap", gap.explained(is_map), at=gap.point)


def report_bridged_gaps(track: Track, findings: Findings) -> None:
    """Points out the gaps that assumed track leads over, so that a planner can close them."""
    assumed = [(f.x, f.y) for f in findings if f.code == "track.assumed" and f.x and f.y]
    for point in assumed:
        gaps = [
            gap
            for link, onward in enumerate(track.successors)
            if not onward and math.dist(track.link_ends[link], point) <= _BRIDGED
            for _, gap in gaps_after(track, link, _BRIDGED)
            if gap.remedy
        ]
        if gap := min(gaps, key=lambda each: each.width, default=None):
            findings.offering(**gap.remedy).info(
                "track.gap_bridged",
                f"the track ends here, and {gap.width:.1f} m more would lead it on. Assumed track "
                "stands in for that. If trams do run through, close the gap.",
                at=gap.point,
            )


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
                (x0, y0), (x1, y1) = np.array([point, point + step]).tolist()
                gaps[spot.link] = Gap((x, y), width, angle, ((x0, y0), (x1, y1)))
    return list(gaps.items())
