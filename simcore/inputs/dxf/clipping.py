"""Clipping boundaries (XCLIP): the part of the world in which a block's content shows.

Such a window is one area in the drawing's units, however many nested blocks are clipped.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from ezdxf.entities.insert import Insert
from ezdxf.math import BoundingBox2d, Matrix44, Vec2, Vec3
from ezdxf.xclip import XClip
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Floats
from simcore.inputs.dxf.shapes import FARTHEST

Window = BaseGeometry

_EVERYWHERE = shapely.box(-FARTHEST, -FARTHEST, FARTHEST, FARTHEST)
_NOISE = 1e-6  # a length that only rounding makes


def narrowed(window: Window | None, insert: Insert, matrix: Matrix44) -> Window | None:
    """What the insert's own boundary leaves of the window. `matrix` places its content.

    Raises errors of any kind if the boundary is damaged.
    """
    if not insert.has_extension_dict or not (clip := XClip(insert)).is_clipping_enabled:
        return window
    corners = np.array([(p.x, p.y) for p in matrix.transform_vertices(_boundary(clip))])
    if not (np.abs(corners) < FARTHEST).all():
        raise ValueError("it has an impossible coordinate")
    area = shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)
    if area.is_empty:
        raise ValueError("it encloses nothing")
    whole = _EVERYWHERE if window is None else window
    window = whole.difference(area) if clip.is_inverted_clip else whole.intersection(area)
    shapely.prepare(window)
    return window


def shows_in(window: Window, point: Vec3) -> bool:
    return bool(shapely.dwithin(window, shapely.Point(point.x, point.y), _NOISE))


def pieces_in(window: Window, points: Floats, scale: float) -> Iterator[tuple[Floats, list[int]]]:
    """The parts of a line that show: each one's points, and the chords that it runs along.

    The points are rows of x, y and z, in the drawing's units times `scale`.
    """
    piece: list[Floats] = []
    chords: list[int] = []
    for chord, first, last in _spans_in(window, points[:, :2] / scale):
        step = points[chord + 1] - points[chord]
        start, end = (points[chord] + share * step for share in (first, last))
        if np.hypot(*(end - start)[:2]) < _NOISE:
            continue
        if piece and np.hypot(*(start - piece[-1])[:2]) > 10 * _NOISE:
            yield np.array(piece), chords
            piece, chords = [], []
        piece += [end] if piece else [start, end]
        chords.append(chord)
    if piece:
        yield np.array(piece), chords


def _spans_in(window: Window, points: Floats) -> Iterator[tuple[int, float, float]]:
    """Each chord that shows, with the shares of its length from which and to which it does."""
    lines = np.asarray(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))
    is_whole = shapely.covers(window, lines)
    for chord in np.flatnonzero(shapely.intersects(window, lines)).tolist():
        if is_whole[chord]:
            yield chord, 0.0, 1.0
            continue
        line = lines[chord]
        parts = (part for part in shapely.get_parts(line.intersection(window)) if part.length)
        ends = (line.project(shapely.get_point(part, [0, -1]), normalized=True) for part in parts)
        yield from sorted((chord, min(shares), max(shares)) for shares in ends)


def _boundary(clip: XClip) -> list[Vec3]:
    """The corners of the clipping boundary, in the block's coordinates."""
    if clip.is_inverted_clip:
        return _corners(clip.get_block_clipping_path().inner_polygon())
    # ezdxf squares a rectangle to the block's axes, which is wrong for a block that is turned.
    stored = clip.get_spatial_filter()
    assert stored
    from_own_axes = stored.transform_matrix.copy()
    from_own_axes.inverse()
    to_block = from_own_axes * stored.inverse_insert_matrix
    return list(to_block.transform_vertices(_corners(stored.boundary_vertices)))


def _corners(vertices: Sequence[Vec2]) -> list[Vec3]:
    """Two vertices stand for a rectangle."""
    corners = BoundingBox2d(vertices).rect_vertices() if len(vertices) == 2 else vertices
    return [Vec3(corner) for corner in corners]
