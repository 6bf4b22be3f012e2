"""Makes the preview of a drawing. Its size is bounded, however much the drawing holds."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from ezdxf.entities.insert import Insert
from ezdxf.math import Vec3

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.inputs.dxf.attributes import attributes_of
from simcore.inputs.dxf.blocks import block_name
from simcore.inputs.dxf.contents import Contents, Drawn
from simcore.inputs.dxf.legend import Legend
from simcore.inputs.dxf.opening import open_dxf
from simcore.inputs.dxf.preview import BlockPreview, LayerPreview, Preview
from simcore.inputs.dxf.refusal import refusals_reported
from simcore.inputs.dxf.shapes import FARTHEST
from simcore.inputs.dxf.texts import words_of
from simcore.inputs.dxf.units import bounds
from simcore.inputs.dxf.walking import read_contents
from simcore.inputs.settings import NetworkSettings
from simcore.names import natural_order

_SIDE = 10_000
_MOST_LAYERS, _MOST_BLOCKS = 300, 150
_MOST_STROKES, _MOST_POINTS, _MOST_DOTS = 25_000, 50_000, 5_000
_LONGEST_NAME = 255  # as in CAD programs

Groups = dict[str, list[Drawn]]


def preview_dxf(content: bytes, settings: NetworkSettings) -> Preview | None:
    """None if the file cannot be read. Reading it as a drawing says why."""
    legend, unheard = Legend(settings), Findings()
    with refusals_reported(unheard):
        document = open_dxf(content, settings.encoding, unheard)
        return _preview(read_contents(document, legend), legend)
    return None


def _preview(contents: Contents, legend: Legend) -> Preview:
    strokes, texts, points, inserts = (
        _grouped(items, lambda drawn: drawn.layer)
        for items in (contents.strokes, contents.texts, contents.points, contents.blocks)
    )
    everything = _grouped(contents.choosable, lambda drawn: drawn.layer)
    copies = _grouped(contents.blocks, _name_to_choose)
    layers, blocks = _largest(everything, _MOST_LAYERS), _largest(copies, _MOST_BLOCKS)
    lines = _outlines(contents, {name: strokes[name] for name in layers})
    layer_dots = _positions({name: texts[name] + points[name] + inserts[name] for name in layers})
    block_dots = _positions({name: copies[name] for name in blocks})
    frame = _Frame([line for name in layers for line in (*lines[name], layer_dots[name])])
    return Preview(
        width=frame.width,
        height=frame.height,
        layers=[
            LayerPreview(
                name,
                strokes=len(strokes[name]),
                texts=len(texts[name]),
                points=len(points[name]),
                blocks=len(inserts[name]),
                is_hidden=not any(drawn.shows for drawn in everything[name]),
                speeds=_speeds(strokes[name], legend),
                sample=" ".join(words_of(texts[name][0].entity).split())[:40]
                if texts[name]
                else "",
                lines=frame.lines(lines[name]),
                dots=frame.dots(layer_dots[name]),
            )
            for name in layers
        ],
        blocks=[
            BlockPreview(
                name,
                count=len(copies[name]),
                kind=legend.mark_of_block(name),
                attributes=[tag[:40] for tag in attributes_of(copies[name][0].entity)][:8],
                dots=frame.dots(block_dots[name]),
            )
            for name in blocks
        ],
        unlisted=len(everything) + len(copies) - len(layers) - len(blocks),
    )


class _Frame:
    """Fits the drawing into a box of whole numbers, with y downwards."""

    def __init__(self, lines: Sequence[Sequence[Vec3]]) -> None:
        points = _array(lines)
        points = points[(np.abs(points) < FARTHEST).all(axis=1)]
        low, high = bounds(points if len(points) else np.zeros((1, 2)))
        self._scale = 0.96 * _SIDE / max((high - low).max(), 1e-9)
        self._centre = (low + high) / 2
        box = np.maximum((high - low) * self._scale + 0.04 * _SIDE, _SIDE / 4)
        self.width, self.height = (round(side) for side in box)

    def lines(self, lines: Sequence[Sequence[Vec3]]) -> str:
        corners = iter(self._corners(lines))
        parts = [[next(corners) for _ in line] for line in lines]
        return "".join(dict.fromkeys(f"M{'L'.join(part)}" for part in parts if len(part) > 1))

    def dots(self, points: Sequence[Vec3]) -> str:
        return "".join(f"M{corner}h0" for corner in dict.fromkeys(self._corners([points])))

    def _corners(self, lines: Sequence[Sequence[Vec3]]) -> list[str]:
        offsets = np.clip(np.nan_to_num(_array(lines)), -FARTHEST, FARTHEST) - self._centre
        pixels = offsets * (self._scale, -self._scale) + (self.width / 2, self.height / 2)
        pixels = np.clip(pixels, -_SIDE + 1, 2 * _SIDE).round().astype(int)
        return [f"{x} {y}" for x, y in pixels.tolist()]


def _array(lines: Sequence[Sequence[Vec3]]) -> Floats:
    return np.array([value for line in lines for p in line for value in (p.x, p.y)]).reshape(-1, 2)


def _grouped(items: Iterable[Drawn], name_of: Callable[[Drawn], str]) -> Groups:
    groups: Groups = defaultdict(list)
    for drawn in items:
        if not drawn.is_invisible and 0 < len(name := name_of(drawn)) <= _LONGEST_NAME:
            groups[name].append(drawn)
    return groups


def _name_to_choose(drawn: Drawn) -> str:
    """Empty for an anonymous block, whose name changes whenever the drawing is saved."""
    name = block_name(drawn.entity) if isinstance(drawn.entity, Insert) else ""
    return "" if name.startswith("*") else name


def _largest(groups: Groups, most: int) -> list[str]:
    return sorted(sorted(groups, key=lambda name: -len(groups[name]))[:most], key=natural_order)


def _speeds(strokes: Iterable[Drawn], legend: Legend) -> list[float]:
    styles = {(drawn.layer, drawn.colour) for drawn in strokes if drawn.shows}
    return sorted({limit.kmh for style in styles if (limit := legend.limit(*style))})


def _outlines(contents: Contents, strokes: Groups) -> dict[str, list[list[Vec3]]]:
    strokes = _thinned(strokes, _MOST_STROKES)
    sizes = {
        name: sum(len(shape.outline) for drawn in group if (shape := contents.shape(drawn)))
        for name, group in strokes.items()
    }
    steps = _steps(sizes, _MOST_POINTS)
    return {name: [contents.outline(d, steps[name]) for d in strokes[name]] for name in strokes}


def _positions(groups: Groups) -> dict[str, list[Vec3]]:
    return {
        name: [point for drawn in group if (point := drawn.position()) is not None]
        for name, group in _thinned(groups, _MOST_DOTS).items()
    }


def _thinned(groups: Groups, most: int) -> Groups:
    steps = _steps({name: len(group) for name, group in groups.items()}, most)
    return {name: group[:: steps[name]] for name, group in groups.items()}


def _steps(sizes: dict[str, int], most: int) -> dict[str, int]:
    """Of how many items each group keeps one, to fit in. Small groups stay whole."""
    steps, room = {}, float(most)
    for done, name in enumerate(sorted(sizes, key=sizes.__getitem__)):
        steps[name] = max(math.ceil(sizes[name] / (room / (len(sizes) - done))), 1)
        room = max(room - sizes[name] / steps[name], 1.0)
    return steps
