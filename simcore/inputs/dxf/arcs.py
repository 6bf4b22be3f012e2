"""Cuts a line of straight pieces and arcs into chords, and keeps their exact curvature."""

import math
from collections.abc import Iterator
from itertools import pairwise

from ezdxf.math import Vec3

SAGITTA = 0.005  # m between an arc and its chords
MOST_CHORDS = 2000  # to an arc, or to a span of a spline

_SAME_POINT = 1e-6  # m

Corner = tuple[Vec3, float]  # a vertex, and the bulge from it to the next


def cut_into_chords(corners: list[Corner], scale: float) -> tuple[list[Vec3], list[float]]:
    points = [vertex * scale for vertex, _ in corners[:1]]
    curvatures: list[float] = []
    for (_, bulge), (vertex, _) in pairwise(corners):
        start, end = points[-1], vertex * scale
        if math.hypot(end.x - start.x, end.y - start.y) < _SAME_POINT:
            continue
        sweep, curvature = arc_between(start, end, bulge)
        count = 1
        if curvature:
            count = math.ceil(abs(sweep) / math.sqrt(8 * SAGITTA * abs(curvature)))
        points += points_on_arc(start, end, sweep, curvature, min(count, MOST_CHORDS))
        curvatures += [curvature] * min(count, MOST_CHORDS)
    return points, curvatures


def arc_between(start: Vec3, end: Vec3, bulge: float) -> tuple[float, float]:
    """The arc's sweep and curvature. A bulge is the tangent of a quarter of the sweep."""
    if abs(bulge) < 1e-9 or not (chord := math.hypot(end.x - start.x, end.y - start.y)):
        return 0.0, 0.0
    sweep = 4 * math.atan(bulge)
    return sweep, 2 * math.sin(sweep / 2) / chord


def points_on_arc(
    start: Vec3, end: Vec3, sweep: float, curvature: float, count: int
) -> Iterator[Vec3]:
    """The points after `start` that cut an arc into `count` chords."""
    chord = end - start
    for step in range(1, count):
        share = step / count
        reach = 2 * math.sin(sweep * share / 2) / curvature
        offset = Vec3.from_angle(chord.angle - sweep * (1 - share) / 2, reach)
        yield start + offset.replace(z=chord.z * share)
    yield end
