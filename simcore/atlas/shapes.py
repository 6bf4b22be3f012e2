"""Lines with no more points than a map can show."""

from typing import TypeAlias

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.inputs.drawing import Point

Line: TypeAlias = list[Point]


def simplified(points: Floats, detail: float) -> Line:
    """`detail` is how many metres the line may cut a corner by."""
    line = shapely.simplify(shapely.linestrings(points), detail, preserve_topology=False)
    return [(x, y) for x, y in shapely.get_coordinates(line).round(2).tolist()]


def simplified_with_distance(points: Floats, distance: Floats, detail: float) -> Floats:
    """Rows of x, y and distance."""
    line = shapely.linestrings(np.column_stack([points, distance]))
    line = shapely.simplify(line, detail, preserve_topology=False)
    return shapely.get_coordinates(line, include_z=True).round(2)


def as_point(xy: Floats | Point) -> Point:
    return round(float(xy[0]), 2), round(float(xy[1]), 2)


def only_in(own: list[Line], other: list[Line], apart: float, shortest: float) -> list[Line]:
    """The parts of `own` that lie over `apart` metres from the `other` lines.

    A new switch cuts old track in two, so pieces are compared by where they lie.
    """
    mine, theirs = ({tuple(line) for line in track} for track in (own, other))
    near = shapely.MultiLineString(sorted(theirs - mine)).buffer(apart, quad_segs=2)
    rest = [shapely.LineString(line).difference(near) for line in sorted(mine - theirs)]
    parts = (part for each in rest for part in shapely.get_parts(each) if part.length > shortest)
    return [[(round(x, 2), round(y, 2)) for x, y in part.coords] for part in parts]
