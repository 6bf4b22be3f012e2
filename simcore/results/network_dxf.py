"""The understood network as a drawing, which Railcast reads back as the same network."""

import io
from collections.abc import Iterator

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new

from simcore.atlas.stretches import Stretch, stretches_of
from simcore.atlas.survey import shown_stops
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Point
from simcore.inputs.dxf.legend import ROAD_LAYER, TRACK_COLOURS
from simcore.operations.day_plan import DayPlan

_METRES = 6
_SYMBOL_RADIUS = 2.0
_OTHER_COLOUR = 8


def network_dxf(day: DayPlan, inputs: Inputs) -> bytes:
    document = new("R2013", units=_METRES)
    for stretch in stretches_of(day.network.track):
        _add_track(document, stretch)
    for name, point, attributes in _blocks(day, inputs):
        add_block(document, name, point, attributes)
    if day.roads:
        document.layers.add(ROAD_LAYER, color=_OTHER_COLOUR)
        for section in day.roads.roads.sections:
            document.modelspace().add_lwpolyline(section.points, dxfattribs={"layer": ROAD_LAYER})
    file = io.StringIO()
    document.write(file)
    return file.getvalue().encode()


def add_block(document: Document, name: str, point: Point, attributes: dict[str, str]) -> None:
    if name not in document.blocks:
        symbol = document.blocks.new(name)
        symbol.add_circle((0, 0), _SYMBOL_RADIUS)
        for row, tag in enumerate(attributes):
            symbol.add_attdef(tag, (2 * _SYMBOL_RADIUS, -3.5 * row))
    x, y = point
    insert = document.modelspace().add_blockref(name, point)
    for row, (tag, text) in enumerate(attributes.items()):
        insert.add_attrib(tag, text, (x + 2 * _SYMBOL_RADIUS, y - 3.5 * row))


def _add_track(document: Document, stretch: Stretch) -> None:
    layer = f"RAILCAST_{stretch.kmh:g}_KMH{'_ONE_WAY' if stretch.is_one_way else ''}"
    if layer not in document.layers:
        colours = {kmh: colour for colour, kmh in TRACK_COLOURS.items()}
        document.layers.add(layer, color=colours.get(stretch.kmh, _OTHER_COLOUR))
    xy, heights = stretch.points[:, :2], stretch.points[:, 2]
    if np.ptp(heights):
        document.modelspace().add_polyline3d(stretch.points.tolist(), dxfattribs={"layer": layer})
        return
    half_sweeps = np.arcsin(
        np.clip(np.hypot(*np.diff(xy, axis=0).T) * stretch.curvatures / 2, -1, 1)
    )
    document.modelspace().add_lwpolyline(
        np.column_stack([xy, np.append(np.tan(half_sweeps / 2), 0.0)]).tolist(),
        format="xyb",
        dxfattribs={"layer": layer, "elevation": float(heights[0])},
    )


def _blocks(day: DayPlan, inputs: Inputs) -> Iterator[tuple[str, Point, dict[str, str]]]:
    for stop in shown_stops(day, inputs):
        yield "stop", stop.point, {"ID": stop.id, "NAME": stop.name, "PLACES": str(stop.places)}
    for switch in day.network.track.switches:
        if switch.id:
            yield "switch", switch.point, {"ID": switch.id}
    for source in inputs.drawing.sources:
        yield "source", source.point, {"NAME": source.name}
