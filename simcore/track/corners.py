"""Rounds the corners of straight lines with arcs that a tram can drive."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.track.polyline import turn, unit

TIGHTEST = 18.0  # m of radius; hardly any tram takes less
USUAL_RADIUS = 25.0  # m, the least that new tramways are built to
WIDEST = 1000.0

_STEP = math.radians(4)  # of an arc, for each chord
_STRAIGHT = 1e-4  # radians
_SLIVER = 0.01  # m


class AlignmentError(ValueError):
    """New track cannot be laid like this. `at` is where it fails."""

    def __init__(self, message: str, at: Iterable[float]) -> None:
        super().__init__(message)
        self.at = at


class Shape(NamedTuple):
    xy: Floats
    curvatures: Floats  # of each chord


def radius_within(angle: float, metres: float, widest: float = WIDEST) -> float:
    """The radius of an arc that passes so many metres inside its corner, within bounds."""
    cut = 1 / max(math.cos(angle / 2), 1e-9) - 1
    return min(max(metres / max(cut, 1e-12), USUAL_RADIUS), widest)


def turns_of(points: Floats) -> Floats:
    """The angle at each point, positive to the left, and 0 at the ends."""
    steps = np.diff(points, axis=0)
    return np.concatenate([[0.0], turn(steps[:-1], steps[1:]), [0.0]])


def with_arcs(points: Floats, wanted: Floats, tightest: float = TIGHTEST) -> Shape:
    """Each corner gets the `wanted` radius, or less where two must share the line between them."""
    turns, lengths = turns_of(points), np.hypot(*np.diff(points, axis=0).T)
    reaches = np.tan(np.minimum(np.abs(turns), math.pi - 1e-6) / 2)  # for each metre of radius
    fitting = lengths / np.maximum(reaches[:-1] + reaches[1:], 1e-12)
    radii = np.minimum(wanted, np.minimum(np.append(np.inf, fitting), np.append(fitting, np.inf)))
    xy, curvatures = [points[0]], []

    def lead_to(point: Floats, curvature: float) -> None:
        if math.dist(point, xy[-1]) > _SLIVER:
            xy.append(point)
            curvatures.append(curvature)

    for corner in np.flatnonzero(np.abs(turns) > _STRAIGHT).tolist():
        angle, radius = turns[corner], radii[corner]
        if radius < tightest:
            raise AlignmentError(
                f"the curve here would have a radius of {math.floor(radius)} m, and a tram needs "
                f"{math.ceil(tightest)} m. Turn less sharply, or leave more room before and after.",
                points[corner].tolist(),
            )
        ahead = unit(points[corner] - points[corner - 1])
        start, left = points[corner] - ahead * radius * reaches[corner], ahead[::-1] * (-1, 1)
        lead_to(start, 0.0)
        for swept in np.linspace(0, abs(angle), math.ceil(abs(angle) / _STEP) + 1)[1:]:
            aside = math.copysign(1 - math.cos(swept), angle)
            step = radius * (ahead * math.sin(swept) + left * aside)
            lead_to(start + step, math.copysign(1 / radius, angle))
    lead_to(points[-1], 0.0)
    if not curvatures:
        return Shape(points[[0, -1]], np.zeros(1))
    xy[-1] = points[-1]
    return Shape(np.array(xy), np.array(curvatures))


def beside(shape: Shape, to_the_left: Floats) -> Shape:
    """The shape moved sideways, by so many metres at each of its points."""
    ahead = unit(np.diff(shape.xy, axis=0))
    between = unit(np.vstack([ahead[:1], ahead]) + np.vstack([ahead, ahead[-1:]]))
    xy = shape.xy + between[:, ::-1] * (-1, 1) * to_the_left[:, None]
    return Shape(xy, shape.curvatures / (1 - shape.curvatures * to_the_left[1:]))
