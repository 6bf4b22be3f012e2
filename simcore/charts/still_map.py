"""Draws a map as an SVG picture, for places where no script may run."""

import html
import re
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.charts.figure import Json
from simcore.inputs.drawing import Point

_WIDTH, _TALLEST, _MARGIN = 760, 520, 24  # pixels
_GRAIN = 0.5  # pixels; points are rounded to this, or to more where there are too many
_MOST_SEGMENTS = 15_000  # in one map
_LETTER = 6.3  # pixels of width, on average
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


class StillMap(NamedTuple):
    """`legend` has a small SVG picture and a name for each layer."""

    svg: str
    legend: list[tuple[str, str]]


@dataclass(frozen=True)
class _View:
    """Which part of the ground the picture shows."""

    centre: Floats
    scale: float
    height: int

    @staticmethod
    def around(points: Floats) -> "_View":
        low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
        room = np.array([_WIDTH, _TALLEST]) - 2 * _MARGIN
        scale = float((room / np.maximum(high - low, 1.0)).min())
        return _View((low + high) / 2, scale, round((high - low)[1] * scale) + 2 * _MARGIN)

    def pixels(self, points: Floats) -> Floats:
        middle = np.array([_WIDTH, self.height]) / 2
        return np.asarray((points - self.centre) * [self.scale, -self.scale] + middle)


def still_map(plan: Json) -> StillMap:
    """The background is transparent, and the colours suit light and dark pages alike."""
    layers = [(layer, _points(layer)) for layer in plan["layers"] if not layer.get("hidden")]
    view = _View.around(
        np.concatenate([plan["view"]] if "view" in plan else [p for _, p in layers])
    )
    layers = [(layer, view.pixels(points)) for layer, points in layers]
    paths = iter(_paths([points for layer, points in layers if "lines" in layer], view.height))
    drawn = [
        _stroke(layer, next(paths)) if "lines" in layer else _marks(layer, points)
        for layer, points in layers
    ]
    if named := plan.get("onPaper"):
        drawn += map(partial(_label, view), named["points"], named["labels"])
    legend = [(_swatch(layer), layer["name"]) for layer, _ in layers if "name" in layer]
    return StillMap(_svg(_WIDTH, view.height, "".join(drawn)), legend)


def _points(layer: Json) -> Floats:
    """Rows of x and y. A row of NaN parts two lines."""
    parted = (point for line in layer.get("lines", ()) for point in (*line, (np.nan, np.nan)))
    return np.array([*parted, *layer.get("points", ())], dtype=float).reshape(-1, 2)


def _paths(layers: list[Floats], height: int) -> list[str]:
    """An SVG path for each layer, coarse enough that a large city's map stays small."""
    layers, grain = [_simplified(points, height) for points in layers], _GRAIN
    while True:
        segments = [_segments(points, grain) for points in layers]
        if sum(map(len, segments)) <= _MOST_SEGMENTS:
            return [_path(each) for each in segments]
        grain *= 2


def _simplified(points: Floats, height: int) -> Floats:
    """Rows of x, y and a line's number, without what is out of view or too fine to see."""
    is_gap = np.isnan(points[:, 0])
    if is_gap.all():
        return np.zeros((0, 3))
    _, owners = np.unique(np.cumsum(is_gap)[~is_gap], return_inverse=True)
    lines = np.asarray(shapely.linestrings(points[~is_gap], indices=owners))
    lines = lines[shapely.intersects(shapely.envelope(lines), shapely.box(0, 0, _WIDTH, height))]
    simple = shapely.simplify(lines, _GRAIN, preserve_topology=False)
    return np.column_stack(shapely.get_coordinates(simple, return_index=True))


def _segments(points: Floats, grain: float) -> Floats:
    """Rows of x, y, x, y, in order. Those that fall together on the grain are kept once."""
    corners = np.round(points[:, :2] / grain) * grain
    is_drawn = (np.diff(points[:, 2]) == 0) & np.diff(corners, axis=0).any(axis=1)
    segments = np.hstack([corners[:-1], corners[1:]])[is_drawn]
    either_way = np.sort(segments[:, ::2] + 1j * segments[:, 1::2], axis=1)
    return np.asarray(segments[np.sort(np.unique(either_way, axis=0, return_index=True)[1])])


def _path(segments: Floats) -> str:
    steps, pen = [], None
    for x, y, next_x, next_y in segments.tolist():
        move = "" if (x, y) == pen else f"M{x:g} {y:g}"
        steps.append(f"{move}l{next_x - x:g} {next_y - y:g}")
        pen = next_x, next_y
    return "".join(steps)


def _stroke(layer: Json, path: str) -> str:
    return (
        f'<path d="{path}" fill="none" stroke="{layer["colour"]}" '
        f'stroke-width="{layer["width"]:g}" opacity="{layer.get("opacity", 1)}"/>'
    )


def _marks(layer: Json, points: Floats) -> str:
    """Circles, rings, or diamonds for any other symbol."""
    symbol, radius = layer.get("symbol", "circle"), layer["size"] / 2
    fill, stroke = layer["colour"], layer["rim"]
    if symbol == "ring":
        fill, stroke = "none", fill
    places = dict.fromkeys(map(tuple, points.round(1).tolist()))
    if symbol in ("circle", "ring"):
        marks = (f'<circle cx="{x:g}" cy="{y:g}" r="{radius:g}"/>' for x, y in places)
    else:
        marks = (f'<path d="M{x:g} {y:g}m0-5 5 5-5 5-5-5z"/>' for x, y in places)
    width = min(layer.get("width", 1), radius / 2.5)
    return f'<g fill="{fill}" stroke="{stroke}" stroke-width="{width:g}">{"".join(marks)}</g>'


def _label(view: _View, point: Point, words: str) -> str:
    """Above its point and to the right, or to the left where it would leave the picture."""
    words = _NOT_IN_XML.sub(" ", words)
    x, y = view.pixels(np.array(point))
    width = _LETTER * len(words) + 8
    side = 1 if x + width + 10 < _WIDTH else -1
    middle, top = x + side * (10 + width / 2), max(y - 24, 0)
    return (
        f'<path d="M{x:.0f} {y:.0f}l{11 * side} -10" stroke="#8b949e"/>'
        f'<rect x="{middle - width / 2:.0f}" y="{top:.0f}" width="{width:.0f}" height="16" rx="3" '
        'fill="#fff" opacity="0.85"/>'
        f'<text x="{middle:.0f}" y="{top + 12:.0f}" fill="#1c2430" text-anchor="middle" '
        f'font-size="11" font-family="system-ui, sans-serif">{html.escape(words)}</text>'
    )


def _swatch(layer: Json) -> str:
    if "lines" in layer:
        return _svg(20, 14, _stroke(layer, "M3 7H17"))
    sample = layer | {"size": np.clip(layer["size"], 6, 11)}
    return _svg(20, 14, _marks(sample, np.array([[10.0, 7.0]])))


def _svg(width: int, height: int, content: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round">'
        f"{content}</svg>"
    )
