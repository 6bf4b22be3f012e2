"""Everything in a drawing's model space, with what blocks hold moved to where it shows."""

from dataclasses import dataclass, field

from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.mtext import MText
from ezdxf.entities.point import Point as Dot
from ezdxf.entities.text import Text
from ezdxf.math import Matrix44, Vec3

from simcore.inputs.dxf.shapes import FARTHEST, Shape


@dataclass(slots=True)
class Drawn:
    """An entity, with the layer and colour that it shows in. `matrix` leads to the world."""

    entity: DXFEntity
    layer: str
    colour: int
    matrix: Matrix44 | None
    hidden_by: str | None  # a layer that is frozen or off
    is_invisible: bool

    @property
    def shows(self) -> bool:
        return self.hidden_by is None and not self.is_invisible

    def position(self) -> Vec3 | None:
        """Of a text, a point, a circle or a block. None if it is damaged."""
        try:
            point = _anchor(self.entity)
        except (TypeError, ArithmeticError):
            return None
        point = point if self.matrix is None else self.matrix.transform(point)
        return point if point.magnitude < FARTHEST else None


@dataclass
class Contents:
    """`marked` are the blocks that are a stop, switch or source. Their symbols are not listed."""

    strokes: list[Drawn] = field(default_factory=list)
    texts: list[Drawn] = field(default_factory=list)
    points: list[Drawn] = field(default_factory=list)
    blocks: list[Drawn] = field(default_factory=list)
    marked: list[tuple[str, Drawn]] = field(default_factory=list)
    others: list[Drawn] = field(default_factory=list)
    _shapes: dict[int, Shape | None] = field(default_factory=dict)

    @property
    def choosable(self) -> list[Drawn]:
        """All that the settings can give a meaning to."""
        return self.strokes + self.texts + self.points + self.blocks

    def shape(self, stroke: Drawn) -> Shape | None:
        """None if the entity is damaged."""
        key = id(stroke.entity)
        if key not in self._shapes:
            try:
                self._shapes[key] = Shape(stroke.entity)
            except Exception:  # ezdxf raises errors of every kind
                self._shapes[key] = None
        return self._shapes[key]

    def outline(self, stroke: Drawn, step: int = 1) -> list[Vec3]:
        """Every `step`th point of the stroke's rough course, in the drawing's units."""
        points = shape.outline if (shape := self.shape(stroke)) else []
        if step > 1:
            points = points[:-1:step] + points[-1:]
        return points if stroke.matrix is None else list(stroke.matrix.transform_vertices(points))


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
