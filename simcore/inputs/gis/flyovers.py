"""Lifts a line onto a bridge where its heights show that it passes over another."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from simcore.inputs.gis.layers import Line
from simcore.inputs.osm import tags as osm_tags

_CLEARANCES = (3.5, 40.0)  # m; with more, one of the two lines has no real heights
_HALF_SPAN = 15.0  # m


def with_flyovers(lines: list[Line]) -> list[Line]:
    """Makes a bridge of a line where it crosses well above another, and drops all heights."""
    shapes = np.array([line.shape for line in lines])
    spans: dict[int, list[float]] = defaultdict(list)
    for upper, lower in shapely.STRtree(shapes).query(shapes, "crosses").T.tolist():
        pair = shapes[[upper, lower]]
        if not shapely.has_z(pair).all() or len({_level(lines[n]) for n in (upper, lower)}) > 1:
            continue
        for point in map(shapely.Point, shapely.get_coordinates(pair[0] & pair[1])):
            along = shapely.line_locate_point(pair, point)
            above, below = shapely.get_z(shapely.line_interpolate_point(pair, along))
            if _CLEARANCES[0] <= above - below <= _CLEARANCES[1]:
                spans[upper].append(along[0])
    return [piece for number, line in enumerate(lines) for piece in _lifted(line, spans[number])]


def _level(line: Line) -> int:
    return osm_tags.level(line.tags)


def _lifted(line: Line, middles: list[float]) -> list[Line]:
    shape = shapely.force_2d(line.shape)
    if not middles:
        return [Line(shape, line.tags)]
    ends = np.add.outer(middles, [-_HALF_SPAN, _HALF_SPAN]).clip(0, shape.length)
    pieces = []
    for start, end in pairwise(np.unique([0, *ends.ravel(), shape.length])):
        is_up = np.abs(np.subtract(middles, (start + end) / 2)).min() < _HALF_SPAN
        tags = line.tags | {"layer": str(_level(line) + int(is_up))}
        pieces.append(Line(shapely.LineString(substring(shape, start, end).coords), tags))
    return pieces
