"""DXF entities as chords in world coordinates."""

import math
from itertools import islice, pairwise

from ezdxf.entities.arc import Arc
from ezdxf.entities.circle import Circle
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.ellipse import Ellipse
from ezdxf.entities.insert import Insert
from ezdxf.entities.line import Line
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.mtext import MText
from ezdxf.entities.point import Point as Dot
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.spline import Spline
from ezdxf.entities.text import Text
from ezdxf.math import Matrix44, Vec3, arc_angle_span_deg

from simcore.inputs.drawing import Point3
from simcore.inputs.dxf.arcs import (
    MOST_CHORDS,
    SAGITTA,
    Corner,
    arc_between,
    cut_into_chords,
    points_on_arc,
)

SHAPES = (Line, Circle, LWPolyline, Polyline, Spline, Ellipse)
FARTHEST = 1e12  # drawing units from the origin

_OUTLINE_TURN = math.radians(20)  # of a chord in an outline
_OUTLINE_DETAIL = 0.01  # of a spline's size
_SPLINE_FRAME_POINT = 16  # a POLYLINE vertex that steers the curve and is not on it


class Shape:
    """An entity's geometry, which is read once however often its block is inserted.

    `outline` is a rough line in the coordinates of the block. A `matrix` leads on to the world's.
    Both making and cutting a shape raise errors of any kind if the entity is damaged.
    """

    __slots__ = ("_corners", "_curve", "_curviness", "_plane", "outline")

    def __init__(self, entity: DXFEntity) -> None:
        self._curve = entity if isinstance(entity, Spline | Ellipse) else None
        self._corners, self._plane = _corners(entity)
        self._curviness = 0.0  # the square root of radius, summed over the angle that it turns by
        self.outline = [vertex for vertex, _ in self._corners]
        _check_coordinates(self.outline)
        if self._curve is not None:
            self.outline = _flattened(self._curve, math.inf, _OUTLINE_DETAIL)
            steps = [b - a for a, b in pairwise(self.outline) if a != b]
            self._curviness = sum(
                math.sqrt(a.magnitude * a.angle_between(b)) for a, b in pairwise(steps)
            )
        elif any(bulge for _, bulge in self._corners):
            self._round_outline()
        if self._plane is not None:
            self.outline = list(self._plane.transform_vertices(self.outline))

    def point_count(self, matrix: Matrix44 | None, scale: float) -> float:
        """About how many points `chords` would give."""
        if not self._curviness:
            return len(self._corners)
        return len(self._corners) + self._curviness * math.sqrt(
            scale * _stretch(matrix) / (8 * SAGITTA)
        )

    def chords(self, matrix: Matrix44 | None, scale: float) -> tuple[list[Point3], list[float]]:
        """The points in metres, and the curvature between each and the next."""
        if self._plane is not None:
            matrix = self._plane if matrix is None else self._plane * matrix
        corners, size = self._corners, scale * _stretch(matrix)
        if self._curve is not None and size:
            corners = [(point, 0.0) for point in _flattened(self._curve, SAGITTA / size, 1.0)]
        elif self._curviness and size and matrix is not None and not _keeps_circles(matrix):
            corners = [(point / size, 0.0) for point in cut_into_chords(corners, size)[0]]
        if matrix is not None:
            # Seen in a mirror, left and right are swapped.
            side = math.copysign(1.0, matrix.ux.cross(matrix.uy).z)
            corners = [(matrix.transform(vertex), bulge * side) for vertex, bulge in corners]
        points, curvatures = cut_into_chords(corners, scale)
        _check_coordinates(points)
        return [point.xyz for point in points], curvatures

    def _round_outline(self) -> None:
        self.outline = self.outline[:1]
        for (start, bulge), (end, _) in pairwise(self._corners):
            sweep, curvature = arc_between(start, end, bulge)
            count = math.ceil(abs(sweep) / _OUTLINE_TURN)
            self.outline += points_on_arc(start, end, sweep, curvature, count)
            self._curviness += abs(sweep) / math.sqrt(abs(curvature) or 1.0)
        _check_coordinates(self.outline)


def anchor_of(entity: DXFEntity) -> Vec3 | None:
    """Where a text, a point, a circle or a block stands. None for others, and if it is damaged."""
    try:
        point = _anchor(entity)
    except (TypeError, AttributeError, ArithmeticError):
        return None
    return point if point.magnitude < FARTHEST else None


def _anchor(entity: DXFEntity) -> Vec3:
    dxf = entity.dxf
    if isinstance(entity, Dot):
        return Vec3(dxf.location)
    if isinstance(entity, MText):
        return Vec3(dxf.insert)
    if isinstance(entity, Text):
        is_aligned = (dxf.halign or dxf.valign) and dxf.hasattr("align_point")
        point = dxf.align_point if is_aligned else dxf.insert
    else:
        point = dxf.get("insert", (0, 0)) if isinstance(entity, Insert) else dxf.center
    return Vec3(entity.ocs().to_wcs(Vec3(point)))  # type: ignore[attr-defined]


def _check_coordinates(points: list[Vec3]) -> None:
    if not all(point.magnitude < FARTHEST for point in points):
        raise ValueError("it has an impossible coordinate")


def _corners(entity: DXFEntity) -> tuple[list[Corner], Matrix44 | None]:
    """An entity's vertices with bulges, or a spline's frame, and their plane's matrix if any."""
    if isinstance(entity, Line):
        return [(entity.dxf.start, 0.0), (entity.dxf.end, 0.0)], None
    if isinstance(entity, Spline | Ellipse):
        return [(point, 0.0) for point in _frame(entity)], None
    if isinstance(entity, Circle):
        corners = _round_corners(entity)
    elif isinstance(entity, LWPolyline):
        z = float(entity.dxf.elevation)
        corners = [(Vec3(x, y, z), float(bulge)) for x, y, _, _, bulge in entity]
    elif isinstance(entity, Polyline) and (entity.is_2d_polyline or entity.is_3d_polyline):
        corners = _polyline_corners(entity)
    else:
        return [], None
    if isinstance(entity, LWPolyline | Polyline) and entity.is_closed:
        corners += corners[:1]
    ocs = entity.ocs()
    in_space = isinstance(entity, Polyline) and entity.is_3d_polyline
    return corners, ocs.matrix if ocs.transform and not in_space else None


def _round_corners(entity: Circle) -> list[Corner]:
    """A circle or an arc as two halves, since one bulge cannot describe a full circle."""
    start, sweep = 0.0, 360.0
    if isinstance(entity, Arc):
        start = entity.dxf.start_angle
        sweep = arc_angle_span_deg(start, entity.dxf.end_angle)
    centre, radius = Vec3(entity.dxf.center), abs(entity.dxf.radius)
    bulge = math.tan(math.radians(sweep) / 8)
    return [(centre + Vec3.from_deg_angle(start + sweep * i / 2, radius), bulge) for i in range(3)]


def _polyline_corners(entity: Polyline) -> list[Corner]:
    drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & _SPLINE_FRAME_POINT]
    if entity.is_3d_polyline:
        return [(Vec3(vertex.location), 0.0) for vertex in drawn]
    elevation = Vec3(entity.dxf.elevation).z
    return [(v.location.replace(z=elevation or v.location.z), float(v.bulge)) for v in drawn]


def _frame(curve: Spline | Ellipse) -> list[Vec3]:
    if isinstance(curve, Ellipse):
        return [curve.dxf.center + axis for axis in (curve.dxf.major_axis, curve.minor_axis)]
    if not all(map(math.isfinite, [*curve.knots, *curve.weights])):
        raise ValueError("it has an impossible knot or weight")
    return list(
        map(Vec3, curve.control_points if curve.control_point_count() else curve.fit_points)
    )


def _flattened(curve: Spline | Ellipse, sagitta: float, share: float) -> list[Vec3]:
    """The chords miss the curve by at most `sagitta`, and by at most a `share` of its size."""
    frame = _frame(curve)
    size = max(point.distance(frame[0]) for point in frame)
    if not size:
        return []
    most = MOST_CHORDS * len(frame)
    points = list(islice(curve.flattening(max(min(sagitta, size * share), size * 1e-6)), most))
    if len(points) == most:
        raise ValueError("it has no smooth course")
    _check_coordinates(points)
    return points


def _stretch(matrix: Matrix44 | None) -> float:
    if matrix is None:
        return 1.0
    return float(max(matrix.ux.magnitude, matrix.uy.magnitude))


def _keeps_circles(matrix: Matrix44) -> bool:
    """Whether a circle is still one from above, and not stretched or tilted to an ellipse."""
    x, y = complex(matrix.ux.x, matrix.ux.y), complex(matrix.uy.x, matrix.uy.y)
    return min(abs(y - 1j * x), abs(y + 1j * x)) <= 1e-4 * abs(x)
