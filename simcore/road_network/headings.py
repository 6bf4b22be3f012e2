"""The directions in which sections start and end, in radians from east."""

import math
from collections.abc import Sequence

from simcore.inputs.drawing import Point
from simcore.inputs.roads.content import Section

_SPAN = 10.0  # m; a shorter piece may be a mere kink


def start_heading(section: Section) -> float:
    return _heading(section.points)


def end_heading(section: Section) -> float:
    return _heading(section.points[::-1]) + math.pi


def degrees_left(before: float, after: float) -> float:
    return math.degrees((after - before + math.pi) % math.tau - math.pi)


def _heading(points: Sequence[Point]) -> float:
    x, y = next((point for point in points if math.dist(point, points[0]) >= _SPAN), points[-1])
    return math.atan2(y - points[0][1], x - points[0][0])
