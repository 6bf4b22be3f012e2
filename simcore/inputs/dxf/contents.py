"""Everything in a drawing's model space, with what blocks hold moved to where it shows."""

from dataclasses import dataclass, field

import numpy as np
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.math import Matrix44, Vec3

from simcore.inputs.dxf.clipping import Window, pieces_in, shows_in
from simcore.inputs.dxf.shapes import FARTHEST, Shape, anchor_of


@dataclass(slots=True)
class Drawn:
    """An entity with the layer and colour it is shown in. `matrix` maps it to world coordinates."""

    entity: DXFEntity
    layer: str
    colour: int
    matrix: Matrix44 | None
    hidden_by: str | None  # a layer that is frozen or off
    is_invisible: bool
    window: Window | None = None  # what the clipping boundaries of its blocks leave
    tip: Vec3 | None = None  # of a leader's arrow, which gives it its position

    @property
    def shows(self) -> bool:
        return self.hidden_by is None and not self.is_invisible

    def position(self) -> Vec3 | None:
        """Where a text, a point, a circle or a block stands. None if it is damaged."""
        if (point := anchor_of(self.entity) if self.tip is None else self.tip) is None:
            return None
        point = point if self.matrix is None else self.matrix.transform(point)
        return point if point.magnitude < FARTHEST else None

    @property
    def is_clipped(self) -> bool:
        """Whether its position lies outside its window. Strokes of track are cut instead."""
        if self.window is None or (point := self.position()) is None:
            return False
        return not shows_in(self.window, point)


@dataclass
class Contents:
    """`marked` are the blocks that are a stop, switch or source. Their symbols are not listed."""

    strokes: list[Drawn] = field(default_factory=list)
    texts: list[Drawn] = field(default_factory=list)
    points: list[Drawn] = field(default_factory=list)
    blocks: list[Drawn] = field(default_factory=list)
    marked: list[tuple[str, Drawn]] = field(default_factory=list)
    others: list[Drawn] = field(default_factory=list)
    badly_clipped: list[Drawn] = field(default_factory=list)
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

    def outlines(self, stroke: Drawn, step: int = 1) -> list[list[Vec3]]:
        """The rough course of each part that shows, by every `step`th point, in drawing units."""
        points = shape.outline if (shape := self.shape(stroke)) else []
        if step > 1:
            points = points[:-1:step] + points[-1:]
        if stroke.matrix is not None:
            points = list(stroke.matrix.transform_vertices(points))
        if stroke.window is None or len(points) < 2:
            return [points]
        rows = np.array([point.xyz for point in points])
        if not (np.abs(rows) < FARTHEST).all():
            return []
        return [Vec3.list(piece.tolist()) for piece, _ in pieces_in(stroke.window, rows, 1.0)]
