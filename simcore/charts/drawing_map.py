"""A CAD drawing's preview as a map. The page colours its layers, by what they are said to be."""

from collections.abc import Sequence

from simcore.atlas.shapes import Line
from simcore.charts.figure import Json
from simcore.charts.plan_view import plan_view
from simcore.inputs.dxf.preview import Preview


def drawing_map(preview: Preview, keys: Sequence[str]) -> Json:
    """`keys` stand for its layers and then its blocks.

    The scale is in the drawing's own units, since how long they are is known only with its track.
    """
    drawn = [(f"Layer {each.name}", each.lines, each.dots) for each in preview.layers]
    drawn += [(f"Block {each.name}", "", each.dots) for each in preview.blocks]
    strokes, dots = [], []
    for key, (title, lines, points) in zip(keys, drawn, strict=True):
        about = {"key": key, "tips": title}
        strokes += [about | {"lines": _lines(lines)}] if lines else []
        dots += [about | {"points": [point for [point] in _lines(points)]}] if points else []
    unit = preview.step and {"size": preview.step, "name": "drawing units"}
    view = [(0, -preview.height), (preview.width, 0)]
    return plan_view([*strokes, *dots]) | {"view": view, "unit": unit}


def _lines(path: str) -> list[Line]:
    """The parts of a path that `Sketch` wrote, with y upwards."""
    parts = (part.removesuffix("h0").split("L") for part in path.split("M")[1:])
    return [[(int(x), -int(y)) for x, y in map(str.split, part)] for part in parts]
