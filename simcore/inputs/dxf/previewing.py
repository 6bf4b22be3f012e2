"""Makes the preview of a drawing. Its size is bounded, however much the drawing holds."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ezdxf.entities.insert import Insert
from ezdxf.math import Vec3

from simcore.findings import Findings
from simcore.inputs.dxf.attributes import attributes_of
from simcore.inputs.dxf.blocks import block_name
from simcore.inputs.dxf.contents import Contents, Drawn
from simcore.inputs.dxf.legend import Legend
from simcore.inputs.dxf.opening import open_dxf
from simcore.inputs.dxf.preview import LONGEST_NAME, BlockPreview, LayerPreview, Preview
from simcore.inputs.dxf.refusal import refusals_reported
from simcore.inputs.dxf.sketch import Sketch
from simcore.inputs.dxf.texts import words_of
from simcore.inputs.dxf.walking import read_contents
from simcore.inputs.settings.keys import NetworkSettings
from simcore.names import natural_order

_MOST_LAYERS, _MOST_BLOCKS = 300, 150
_MOST_STROKES, _MOST_POINTS, _MOST_DOTS = 25_000, 50_000, 5_000
_LONGEST_SAMPLE, _MOST_ATTRIBUTES = 40, 8

Groups = dict[str, list[Drawn]]


def preview_dxf(content: bytes, encoding: str | None) -> Preview | None:
    """The same whatever the settings map. None if the file cannot be read; `read_dxf` says why."""
    unheard = Findings()
    with refusals_reported(unheard):
        document = open_dxf(content, encoding, unheard)
        return _preview(read_contents(document, Legend(NetworkSettings())))
    return None


def _preview(contents: Contents) -> Preview:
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
    sketch = Sketch([line for name in layers for line in (*lines[name], layer_dots[name])])
    return Preview(
        width=sketch.width,
        height=sketch.height,
        layers=[
            LayerPreview(
                name,
                strokes=len(strokes[name]),
                texts=len(texts[name]),
                points=len(points[name]),
                blocks=len(inserts[name]),
                is_hidden=not any(drawn.shows for drawn in everything[name]),
                colours=sorted({drawn.colour for drawn in strokes[name] if drawn.shows}),
                sample=_sample(texts[name]),
                lines=sketch.lines(lines[name]),
                dots=sketch.dots(layer_dots[name]),
            )
            for name in layers
        ],
        blocks=[
            BlockPreview(
                name,
                count=len(copies[name]),
                attributes=[tag[:_LONGEST_SAMPLE] for tag in attributes_of(copies[name][0].entity)][
                    :_MOST_ATTRIBUTES
                ],
                dots=sketch.dots(block_dots[name]),
            )
            for name in blocks
        ],
        unlisted=len(everything) + len(copies) - len(layers) - len(blocks),
        step=sketch.step,
    )


def _grouped(items: Iterable[Drawn], name_of: Callable[[Drawn], str]) -> Groups:
    groups: Groups = defaultdict(list)
    for drawn in items:
        if not drawn.is_invisible and 0 < len(name := name_of(drawn)) <= LONGEST_NAME:
            groups[name].append(drawn)
    return groups


def _name_to_choose(drawn: Drawn) -> str:
    """Empty for an anonymous block, whose name changes whenever the drawing is saved."""
    name = block_name(drawn.entity) if isinstance(drawn.entity, Insert) else ""
    return "" if name.startswith("*") else name


def _largest(groups: Groups, most: int) -> list[str]:
    return sorted(sorted(groups, key=lambda name: -len(groups[name]))[:most], key=natural_order)


def _sample(texts: Sequence[Drawn]) -> str:
    return " ".join(words_of(texts[0].entity).split())[:_LONGEST_SAMPLE] if texts else ""


def _outlines(contents: Contents, strokes: Groups) -> dict[str, list[list[Vec3]]]:
    strokes = _thinned(strokes, _MOST_STROKES)
    sizes = {
        name: sum(len(shape.outline) for drawn in group if (shape := contents.shape(drawn)))
        for name, group in strokes.items()
    }
    steps = _steps(sizes, _MOST_POINTS)
    return {
        name: [line for drawn in group for line in contents.outlines(drawn, steps[name])]
        for name, group in strokes.items()
    }


def _positions(groups: Groups) -> dict[str, list[Vec3]]:
    return {
        name: [at for d in group if not d.is_clipped and (at := d.position()) is not None]
        for name, group in _thinned(groups, _MOST_DOTS).items()
    }


def _thinned(groups: Groups, most: int) -> Groups:
    steps = _steps({name: len(group) for name, group in groups.items()}, most)
    return {name: group[:: steps[name]] for name, group in groups.items()}


def _steps(sizes: dict[str, int], most: int) -> dict[str, int]:
    """For each group, the n such that keeping every nth item fits all into `most`."""
    steps, room = {}, float(most)
    for done, name in enumerate(sorted(sizes, key=sizes.__getitem__)):
        steps[name] = max(math.ceil(sizes[name] / (room / (len(sizes) - done))), 1)
        room = max(room - sizes[name] / steps[name], 1.0)
    return steps
