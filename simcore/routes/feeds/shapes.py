"""A feed's shape as a line that a tram could drive, and where a trip's stops lie along it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from simcore.arrays import Floats, Ints
from simcore.track.polyline import Polyline, curve, turn, unit

_NOISE = 0.2  # m
_SPIKE, _LONGEST_SPIKE = math.radians(110), 25.0  # out to a stop's pole, and back
_REVERSAL, _LONGEST_STRAY = math.radians(150), 300.0  # out to nothing, and back
_SLIGHT = math.radians(3)  # a corner that needs no curve
_TIGHTEST_RADIUS = 20.0  # m
_CORNER_CUT = 3.0  # m by which a wider curve may miss its corner
_STEP, _MOST_STEPS = 10.0, 50_000  # m between the places that a stop is tried at
_FARTHEST_STOP = 300.0  # m; one further off has no say in where the others lie
_USUAL_STOP = 60.0  # m; if most are further off, the shape is not this trip's


@dataclass(frozen=True, eq=False)
class Shape:
    line: Polyline
    corners: Floats  # how far along the feed's own points lie
    reversals: list[float]

    @staticmethod
    def of(xy: Floats, stops: Floats) -> "Shape | None":
        """Without spikes, and with curves for corners. None if nothing is left."""
        xy = _without_spikes(xy[np.isfinite(xy).all(axis=1)], stops)
        if len(xy) < 2:
            return None
        rounded, places = _rounded(xy)
        line = Polyline.through(rounded, (0.0, 0.0), 0.0, 0)
        corners = line.distance[places]
        return Shape(line, corners, corners[1:-1][_turns(xy) > _REVERSAL].tolist())

    @cached_property
    def reversed(self) -> "Shape":
        length = self.line.length
        reversals = [length - each for each in self.reversals[::-1]]
        return Shape(self.line.reversed, length - self.corners[::-1], reversals)


@dataclass(frozen=True)
class Course:
    """A shape with a trip's stops. For each call: how far along it lies, and how far beside."""

    shape: Shape
    along: Floats
    apart: Floats

    @cached_property
    def headings(self) -> Floats:
        line = self.shape.line
        return unit(line.at(self.along + _STEP) - line.at(self.along - _STEP))

    @staticmethod
    def of(shape: Shape, points: Floats) -> "Course | None":
        """Some feeds draw a shape backwards. None if it does not pass the stops either way."""
        course = _along(shape, points)
        if np.median(course.apart) > _USUAL_STOP or not np.ptp(course.along):
            course = _along(shape.reversed, points)
        return course if np.median(course.apart) <= _USUAL_STOP else None


def _along(shape: Shape, points: Floats) -> Course:
    """How far along the shape each stop lies. Their order tells a loop's passes apart."""
    line = shape.line
    places = np.linspace(0, line.length, min(int(line.length / _STEP) + 2, _MOST_STEPS))
    x, y = line.at(places).T
    apart = np.nan_to_num(np.hypot(points[:, :1] - x, points[:, 1:] - y), nan=_FARTHEST_STOP)
    totals = np.minimum(apart, _FARTHEST_STOP)
    for call in range(1, len(points)):
        totals[call] += np.minimum.accumulate(totals[call - 1])
    chosen = [len(places) - 1]
    for row in totals[::-1]:
        chosen.append(int(row[: chosen[-1] + 1].argmin()))
    chosen = chosen[:0:-1]
    return Course(shape, places[chosen], apart[np.arange(len(points)), chosen])


def _turns(xy: Floats) -> Floats:
    steps = np.diff(xy, axis=0)
    return np.abs(turn(steps[:-1], steps[1:]))


def _without_spikes(xy: Floats, stops: Floats) -> Floats:
    """Removes out-and-back spikes, but for long ones to a stop, where trams may reverse."""
    while len(xy) > 1:
        line = shapely.simplify(shapely.LineString(xy), _NOISE, preserve_topology=False)
        xy = shapely.get_coordinates(shapely.remove_repeated_points(line))
        lengths = np.hypot(*np.diff(xy, axis=0).T)
        if lengths.sum() < _LONGEST_SPIKE:
            break
        turns, legs = _turns(xy), np.minimum(lengths[:-1], lengths[1:])
        is_spike = (turns > _SPIKE) & (legs < _LONGEST_SPIKE)
        for tip in np.flatnonzero((turns > _REVERSAL) & (legs < _LONGEST_STRAY)):
            is_spike[tip] |= not (np.hypot(*(stops - xy[tip + 1]).T) < _USUAL_STOP).any()
        if not is_spike.any():
            return xy
        is_spike[1:] &= ~is_spike[:-1]  # its neighbour may be no spike without it
        xy = np.delete(xy, np.flatnonzero(is_spike) + 1, axis=0)
    return xy[:0]


def _rounded(xy: Floats) -> tuple[Floats, Ints]:
    """The new points, and the number of the one that stands for each old point."""
    steps = np.diff(xy, axis=0)
    lengths, headings = np.hypot(*steps.T), unit(steps)
    parts = list(xy[:, None])
    for before, angle in enumerate(_turns(xy).tolist()):
        if _SLIGHT < angle <= _REVERSAL:
            wanted = max(4 * _CORNER_CUT / angle, _TIGHTEST_RADIUS * math.tan(angle / 2))
            reach = min(wanted, 0.45 * lengths[before], 0.45 * lengths[before + 1])
            if reach > 2.0:
                corner, leaving, arriving = xy[before + 1], headings[before], headings[before + 1]
                points = curve(
                    corner - reach * leaving, leaving, corner + reach * arriving, arriving
                )
                parts[before + 1] = points if angle > 10 * _SLIGHT else points[::2]
    sizes = np.array([len(part) for part in parts])
    return np.concatenate(parts), np.cumsum(sizes) - (sizes + 1) // 2
