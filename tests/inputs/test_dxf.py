"""Reading drawings."""

import io
import math

import ezdxf
import pytest
from pytest import approx

from simcore.findings import Findings
from simcore.inputs.dxf import read_dxf
from simcore.inputs.settings import NetworkSettings
from simcore.network.mesh import Mesh
from tests.building import QUARTER_TURN

ORANGE = {"color": 30}
FROM_BELOW = {"extrusion": (0, 0, -1)}


def read(document, binary=False, **settings):
    file = io.BytesIO() if binary else io.StringIO()
    document.write(file, fmt="bin" if binary else "asc")
    content = file.getvalue() if binary else document.encode(file.getvalue())
    findings = Findings("network.dxf")
    return read_dxf(content, NetworkSettings(**settings), findings), list(findings)


def line_of(stroke):
    return Mesh.of([stroke]).polyline([2 * chord for chord in range(len(stroke.curvatures))])


def arc(space, mirror):
    space.add_arc((0, 25), 25, 270, 360, dxfattribs=ORANGE | mirror)


def light_polyline(space, mirror):
    space.add_lwpolyline([(0, 0, QUARTER_TURN), (25, 25, 0)], "xyb", dxfattribs=ORANGE | mirror)


def heavy_polyline(space, mirror):
    space.add_polyline2d([(0, 0, QUARTER_TURN), (25, 25, 0)], "xyb", dxfattribs=ORANGE | mirror)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("draw", [arc, light_polyline, heavy_polyline])
def test_a_quarter_circle_reads_the_same_from_each_entity_and_mirrored(draw, side):
    document = ezdxf.new()
    draw(document.modelspace(), FROM_BELOW if side < 0 else {})
    line = line_of(read(document)[0].strokes[0])
    assert line.length == approx(25 * math.pi / 2)
    assert line.xy[-1] == approx([25 * side, 25])
    middle = 25 * math.sqrt(0.5)
    assert line.at(line.length / 2) == approx([middle * side, 25 - middle], abs=0.01)
    assert line.curvatures == approx(side / 25)


def test_closed_and_3d_polylines():
    document = ezdxf.new()
    document.modelspace().add_lwpolyline(
        [(0, 0, 1), (50, 0, 1)], "xyb", close=True, dxfattribs=ORANGE
    )
    document.modelspace().add_polyline3d([(0, 0, 0), (100, 0, 6)], dxfattribs=ORANGE)
    ring, ramp = map(line_of, read(document)[0].strokes)
    assert ring.length == approx(50 * math.pi)
    assert ramp.height_at(50.0) == approx(3)


def test_colours_come_from_the_entity_its_layer_or_its_block():
    document = ezdxf.new()
    document.layers.add("Street", color=5)
    space = document.modelspace()
    space.add_line((0, 0), (9, 0), dxfattribs={"layer": "STREET"})
    space.add_line((0, 0), (9, 0), dxfattribs={"layer": "Street", "color": 30})
    space.add_line((0, 0), (9, 0), dxfattribs={"layer": "Street", "color": 1})
    document.blocks.new("piece").add_line((0, 0), (9, 0), dxfattribs={"color": 0})
    space.add_blockref("piece", (5, 0), dxfattribs={"color": 3, "xscale": -1})
    drawing, [finding] = read(document)
    assert [stroke.speed_limit * 3.6 for stroke in drawing.strokes] == approx([35, 50, 15])
    assert drawing.strokes[-1].points == [(5, 0, 0), (-4, 0, 0)]
    assert '1 stroke on layer "Street" in colour 1' in finding.message


def test_settings_map_other_colours_and_layers():
    document = ezdxf.new()
    document.modelspace().add_line((0, 0), (9, 0), dxfattribs={"color": 1})
    document.modelspace().add_line((0, 0), (9, 0), dxfattribs={"layer": "Gleis"})
    assert [finding.code for finding in read(document)[1]] == ["drawing.no_track"]
    drawing, _ = read(document, colours={1: 72}, layers={"GLEIS": 36})
    assert [stroke.speed_limit for stroke in drawing.strokes] == approx([20, 10])


@pytest.mark.parametrize(
    ("header", "setting", "metres"),
    [(6, None, 1000), (4, None, 1), (2, None, 304.8), (0, None, 1000), (4, "m", 1000)],
)
def test_units_come_from_the_header_unless_the_settings_override_it(header, setting, metres):
    document = ezdxf.new(units=header)
    document.modelspace().add_line((0, 0), (1000, 0), dxfattribs=ORANGE)
    drawing, findings = read(document, units=setting)
    assert line_of(drawing.strokes[0]).length == approx(metres)
    assert [finding.code for finding in findings] == ["drawing.units"] * (header == 0)


def with_stop(version="R2013", mirror=None, **attributes):
    document = ezdxf.new(version)
    document.modelspace().add_line((0, 0), (9, 0), dxfattribs=ORANGE)
    document.blocks.new("STOP")
    block = document.modelspace().add_blockref("STOP", (7, 1), dxfattribs=mirror)
    for tag, text in attributes.items():
        block.add_attrib(tag, text)
    return document


@pytest.mark.parametrize(("version", "binary"), [("R12", False), ("R2000", False), ("R2018", True)])
def test_a_stop_block_gives_its_attributes_in_any_version(version, binary):
    document = with_stop(version, FROM_BELOW, id=" 12 ", NAME="Łąka", PLACES="2")
    [stop] = read(document, binary)[0].stops
    assert (stop.id, stop.name, stop.places, stop.point) == ("12", "Łąka", 2, approx((-7, 1)))


@pytest.mark.parametrize(
    ("attributes", "code"),
    [
        ({"NAME": "Teatr"}, "drawing.stop_without_id"),
        ({"ID": "1", "PLACES": "two"}, "drawing.bad_places"),
        ({"ID": "1", "PLACES": "0"}, "drawing.bad_places"),
        ({"ID": "1", "PLACES": "1.5"}, "drawing.bad_places"),
    ],
)
def test_a_faulty_stop_block_is_reported_with_its_place(attributes, code):
    assert [(f.code, f.x, f.y) for f in read(with_stop(**attributes))[1]] == [(code, 7, 1)]


def test_a_block_that_holds_itself_and_an_impossible_coordinate_are_refused():
    endless = ezdxf.new()
    endless.blocks.new("again").add_blockref("again", (0, 0))
    endless.modelspace().add_blockref("again", (0, 0))
    nowhere = ezdxf.new()
    nowhere.modelspace().add_line((0, 0), (math.nan, 0), dxfattribs=ORANGE)
    for document in (endless, nowhere):
        assert [finding.code for finding in read(document)[1]] == ["drawing.unreadable"]
