"""Speed limits along a line: the drawn ones, lowered in curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.track.polyline import Polyline, turn

_WINDOW = 30.0  # m, about a vehicle's length
_BAND = 1.1  # neighbouring limits within about this factor become one, at the lower
_SLIVER = 1e-3  # m


class Change(NamedTuple):
    """A limit in place of the drawn one, from one distance along a line to another."""

    start: float
    end: float
    speed: float


@dataclass(frozen=True)
class Steps:
    """A step function: each value holds from its start to the next."""

    starts: Floats
    values: Floats

    def at(self, position: Floats) -> Floats:
        return self.values[self.starts[1:].searchsorted(position, side="right")]

    def merged(self) -> "Steps":
        changes = np.append(True, self.values[1:] != self.values[:-1])
        return Steps(self.starts[changes], self.values[changes])


def speed_limits(
    line: Polyline, curve_acceleration: float, changes: Sequence[Change] = ()
) -> Steps:
    drawn = Steps(line.distance[:-1], line.limits[:, 0])
    if changes:
        starts = np.union1d(drawn.starts, np.clip([each[:2] for each in changes], 0.0, line.length))
        starts = starts[starts < line.length]
        drawn = Steps(starts, drawn.at(starts))
        for start, end, speed in changes:
            drawn.values[starts.searchsorted(start) : starts.searchsorted(end)] = speed
    if not curve_acceleration:
        return drawn.merged()
    corners = _corner_curvatures(line)
    bounds = np.unique(np.concatenate([line.distance, drawn.starts, corners.starts]))
    bounds = bounds[np.append(True, np.diff(bounds) > _SLIVER)]
    if len(bounds) < 2:
        return drawn.merged()
    middles = (bounds[:-1] + bounds[1:]) / 2
    curvature = np.maximum(corners.at(middles), np.abs(line.curvatures[line.chord_at(middles)]))
    in_curve = np.sqrt(curve_acceleration / np.maximum(curvature, 1e-12))
    straight = drawn.at(middles)
    speeds = np.minimum(in_curve, straight)
    band = np.where(in_curve < straight, np.floor(np.log(speeds) / np.log(_BAND)), 1000 + straight)
    firsts = np.flatnonzero(np.append(True, band[1:] != band[:-1]))
    return Steps(bounds[firsts], np.minimum.reduceat(speeds, firsts)).merged()


def _corner_curvatures(line: Polyline) -> Steps:
    """The curvature that a polyline's corners stand for.

    Each corner's turn is spread over the chords beside it. It counts only as far as some window
    over it turns as much on average, so a kink or a shaky hand is no curve, while a real curve
    has its limit from its first corner to its last. Arcs are exact, and take no part.
    """
    lengths = np.diff(line.distance)
    if len(lengths) < 2:
        return Steps(np.zeros(1), np.zeros(1))
    steps = np.diff(line.xy, axis=0)
    arc_turns = line.curvatures * lengths
    turns = turn(steps[:-1], steps[1:]) - (arc_turns[:-1] + arc_turns[1:]) / 2
    corners = line.distance[1:-1]
    spread = np.maximum(np.minimum(np.minimum(lengths[:-1], lengths[1:]), _WINDOW), 1e-9)
    knots = np.column_stack([corners - spread / 2, corners + spread / 2]).ravel()
    knots = np.maximum.accumulate(knots)
    turned = np.cumsum(turns)
    heading = np.column_stack([turned - turns, turned]).ravel()

    before, after = (np.interp(corners + side * _WINDOW / 2, knots, heading) for side in (-1, 1))
    average = np.append(np.abs(after - before) / _WINDOW, 0.0)
    reach = _WINDOW / 2 + _SLIVER
    covering = np.searchsorted(corners, np.column_stack([corners - reach, corners + reach]).ravel())
    curvature = np.minimum(np.abs(turns) / spread, np.maximum.reduceat(average, covering)[::2])
    between = np.zeros(len(corners))
    return Steps(np.append(0.0, knots), np.append(0.0, np.column_stack([curvature, between])))
