"""Reading drawings."""

import math

import ezdxf
import ezdxf.path
import numpy as np
import pytest
from pytest import approx

from simcore.inputs import limits
from tests.building import QUARTER_TURN
from tests.inputs.drawings import ORANGE, codes, line_of, preview, read, saved, with_track

FROM_BELOW = {"extrusion": (0, 0, -1)}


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


def with_stop(version="R2013", mirror=None, **attributes):
    document = ezdxf.new(version)
    document.modelspace().add_line((0, 0), (9, 0), dxfattribs=ORANGE)
    document.blocks.new("STOP")
    block = document.modelspace().add_blockref("STOP", (7, 1), dxfattribs=mirror)
    for tag, text in attributes.items():
        block.add_attrib(tag, text)
    return document


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_a_stop_block_gives_its_attributes_in_any_version(version, binary):
    document = with_stop(version, FROM_BELOW, id=" 12 ", NAME="Łąka", PLACES="2")
    [stop] = read(document, binary)[0].stops
    assert (stop.id, stop.name, stop.places, stop.point) == ("12", "Łąka", 2, approx((-7, 1)))


@pytest.mark.parametrize(
    ("attributes", "code"),
    [
        ({"ID": " "}, "drawing.stop_without_id"),
        ({"ID": "1", "PLACES": "two"}, "drawing.bad_places"),
        ({"ID": "1", "PLACES": "0"}, "drawing.bad_places"),
        ({"ID": "1", "PLACES": "1.5"}, "drawing.bad_places"),
    ],
)
def test_a_faulty_stop_block_is_reported_with_its_place(attributes, code):
    assert [(f.code, f.x, f.y) for f in read(with_stop(**attributes))[1]] == [(code, 7, 1)]


def shown(entities):
    for entity in entities:
        if entity.dxftype() == "INSERT":
            yield from shown(entity.virtual_entities())
        else:
            yield entity


def length_by_ezdxf(entity):
    """In plan. A path of ezdxf is made of Bézier curves, which are right to about 0.03%."""
    if entity.dxftype() in ("SPLINE", "ELLIPSE"):
        points = entity.flattening(1e-5)
    else:
        points = ezdxf.path.make_path(entity, segments=8).flattening(1e-5)
    return np.hypot(*np.diff([(p.x, p.y) for p in points], axis=0).T).sum()


def test_real_drawings_are_read_with_the_lengths_that_ezdxf_gives(shared):
    kinds = ("LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "SPLINE", "ELLIPSE")
    files = sorted((shared / "data" / "dxf").glob("*.dxf"))
    assert len(files) >= 13
    for file in files:
        entities = [e for e in shown(ezdxf.readfile(file).modelspace()) if e.dxftype() in kinds]
        layers = {layer.name: 50 for layer in preview(file.read_bytes()).layers}
        # Most are drawings of small parts. In kilometres they are as large as track.
        drawing, findings = read(file.read_bytes(), layers=layers, units="km")
        lengths = sorted(line_of(stroke).length / 1000 for stroke in drawing.strokes)
        expected = sorted(filter(None, map(length_by_ezdxf, entities)))
        assert lengths == approx(expected, rel=3e-4), file.name
        assert codes(findings, "error") == [], file.name
        assert codes(read(file.read_bytes())[1], "error") in ([], ["drawing.no_track"]), file.name


@pytest.mark.parametrize("draw", [arc, light_polyline, heavy_polyline])
@pytest.mark.parametrize("mirror", [{}, FROM_BELOW])
@pytest.mark.parametrize(("x", "y"), [(2, 2), (-2, 2), (-2, -2), (3, 1), (1, -3)])
def test_an_arc_in_nested_blocks_is_scaled_turned_and_mirrored(draw, mirror, x, y):
    document = ezdxf.new()
    draw(document.blocks.new("curve", base_point=(0, 25)), mirror)
    document.blocks.new("outer").add_blockref("curve", (0, 0), {"xscale": x, "yscale": y})
    document.modelspace().add_blockref("outer", (100, 0), {"rotation": 90})
    line = line_of(read(document)[0].strokes[0])
    x = -x if mirror else x
    angles = np.linspace(0, math.pi / 2, 2001)
    expected = 100 + 25j * (x * np.sin(angles) - 1j * y * np.cos(angles))
    assert line.length == approx(np.abs(np.diff(expected)).sum(), abs=0.01)
    assert np.abs((line.xy @ (1, 1j))[:, None] - expected).min(axis=1).max() < 0.04
    assert line.curvatures == approx(np.sign(x * y) / 50 if abs(x) == abs(y) else 0)


def test_splines_and_ellipses():
    document = ezdxf.new()
    space = document.modelspace()
    curves = [
        space.add_ellipse((0, 0), (80, 0), 0.5, 0, 2, dxfattribs=ORANGE | FROM_BELOW),
        space.add_spline([(0, 0), (100, 30), (200, -20), (400, 0)], dxfattribs=ORANGE),
    ]
    lengths = [line_of(stroke).length for stroke in read(document)[0].strokes]
    assert lengths == approx([length_by_ezdxf(curve) for curve in curves], abs=0.01)


def test_an_array_of_blocks_is_read_in_every_cell():
    document = ezdxf.new()
    document.blocks.new("piece").add_line((0, 0), (10, 0), dxfattribs=ORANGE)
    insert = document.modelspace().add_blockref("piece", (5, 5), {"rotation": 90, "xscale": 2})
    insert.grid(size=(2, 3), spacing=(4, 20))
    expected = [line.dxf.end for cell in insert.multi_insert() for line in cell.virtual_entities()]
    ends = [stroke.points[-1] for stroke in read(document)[0].strokes]
    assert np.array(ends) == approx(np.array([end.xyz for end in expected]))


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_a_hidden_layer_is_left_out_unless_the_settings_name_it(hide):
    document = with_track()
    getattr(document.layers.add("Old", color=30), hide)()
    document.modelspace().add_line((0, 9), (500, 9), dxfattribs={"layer": "Old"})
    drawing, findings = read(document)
    assert (len(drawing.strokes), codes(findings)) == (1, ["drawing.hidden_layer"])
    drawing, findings = read(document, layers={"old": 30})
    assert (len(drawing.strokes), findings) == (2, [])


@pytest.mark.parametrize(("hide", "strokes"), [("freeze", 1), ("off", 2)])
def test_only_a_frozen_layer_hides_the_other_layers_of_its_blocks(hide, strokes):
    document = with_track()
    getattr(document.layers.add("Old"), hide)()
    block = document.blocks.new("depot")
    block.add_line((0, 9), (500, 9), dxfattribs=ORANGE)
    block.add_line((0, 18), (500, 18), dxfattribs=ORANGE | {"layer": "Track"})
    document.modelspace().add_blockref("depot", (0, 0), {"layer": "Old"})
    assert len(read(document)[0].strokes) == strokes


@pytest.mark.parametrize("version", ["R12", "R2018"])
def test_paper_space_is_not_read(version):
    document = ezdxf.new(version)
    document.paperspace().add_line((0, 0), (500, 0), dxfattribs=ORANGE)
    [finding] = read(document)[1]
    assert (finding.code, "paper space" in finding.message) == ("drawing.no_track", True)


def test_an_invisible_stroke_is_left_out():
    document = with_track()
    document.modelspace().add_line((0, 9), (500, 9), dxfattribs=ORANGE | {"invisible": 1})
    drawing, findings = read(document)
    assert (len(drawing.strokes), codes(findings)) == (1, ["drawing.invisible"])


def test_true_colours_count_as_the_track_colour_that_they_are_near():
    document = ezdxf.new()
    document.layers.add("Street").rgb = (20, 30, 240)
    space = document.modelspace()
    space.add_line((0, 0), (9, 0), dxfattribs={"layer": "Street"})
    for rgb in [(255, 165, 0), (0, 220, 30), (255, 0, 0), (0, 100, 0)]:
        space.add_line((0, 0), (9, 0), dxfattribs=ORANGE).rgb = rgb
    drawing, findings = read(document)
    assert [stroke.speed_limit * 3.6 for stroke in drawing.strokes] == approx([35, 50, 15])
    assert set(codes(findings)) == {"drawing.true_colour", "drawing.not_track"}
    assert len(read(document, colours={1: 70})[0].strokes) == 4


@pytest.mark.parametrize("settings", [{"ignore_layers": ["trees"]}, {"ignore_colours": [3]}])
def test_a_colour_that_is_ours_by_accident_can_be_ignored(settings):
    document = with_track()
    document.modelspace().add_line((0, 9), (500, 9), dxfattribs={"layer": "Trees", "color": 3})
    assert [len(read(document, **each)[0].strokes) for each in ({}, settings)] == [2, 1]


def test_a_layer_can_state_its_speed_and_direction_in_its_name():
    document = ezdxf.new()
    for layer in ("RAILCAST_70_KMH", "RAILCAST_12.5_KMH_ONE_WAY", "RAILCAST_0_KMH"):
        document.modelspace().add_line((0, 0), (900, 0), dxfattribs={"layer": layer})
    drawing = read(document, crs="EPSG:2178")[0]
    limits = [(stroke.speed_limit * 3.6, stroke.is_one_way) for stroke in drawing.strokes]
    assert (limits, drawing.crs) == ([(approx(70), False), (approx(12.5), True)], "EPSG:2178")


def test_names_in_the_settings_that_the_drawing_lacks_get_a_suggestion():
    document = with_stop(ID="1")
    layer, block = read(document, ignore_layers=["O"], switch_blocks=["stops"])[1]
    assert (layer.code, block.code) == ("drawing.unknown_layer", "drawing.unknown_block")
    assert 'Did you mean "STOP"?' in block.message


def test_what_only_the_cad_program_can_read_gets_advice():
    document = with_track()
    document.add_xref_def("depot.dwg", "depot")
    for name in ("depot", "lost"):
        document.modelspace().add_blockref(name, (0, 0))
    for _ in range(2):
        document.modelspace().add_point((0, 0))
    content = saved(document).replace(b"\nPOINT\n", b"\nACAD_PROXY_ENTITY\n", 1)
    findings = read(content.replace(b"\nPOINT\n", b"\nAECC_ALIGNMENT\n"))[1]
    assert codes(findings) == [*["drawing.proxy"] * 2, "drawing.xref", "drawing.missing_block"]
    assert "EXPORTTOAUTOCAD" in findings[0].message
    assert '"depot.dwg"' in findings[2].message
    [dwg] = read(b"AC1032" + bytes(200))[1]
    assert (dwg.code, "Save As" in dwg.message) == ("drawing.dwg", True)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize(
    ("name", "encoding", "stated", "expected"),
    [
        ("Łąka Główna", "cp1250", b"ANSI_1250", []),
        ("Łąka Główna", "cp1250", b"ANSI_1252", ["drawing.encoding"]),
        ("Łąka Główna", "utf-8", b"ANSI_1252", []),
        ("Müllerstraße", "cp1252", b"ANSI_1252", []),
        ("Müllerstraße", "cp1252", b"undefined", ["drawing.encoding"]),
        ("Площадь Мира", "cp1251", b"ANSI_1252", ["drawing.encoding"]),
        ("広島駅前", "cp932", b"ANSI_932", []),
        ("広島駅前", "cp932", b"ANSI_1252", ["drawing.encoding"]),
    ],
)
def test_names_are_read_right_whatever_code_page_is_stated(
    name, encoding, stated, expected, binary
):
    content = saved(with_stop("R2000", ID="1", NAME="@@@"), binary)
    content = content.replace(b"@@@", name.encode(encoding)).replace(b"ANSI_1252", stated)
    drawing, findings = read(content)
    assert (drawing.stops[0].name, codes(findings)) == (name, expected)


def test_the_settings_name_a_code_page_that_cannot_be_told():
    content = saved(with_stop("R2000", ID="1", NAME="@@@")).replace(b"@@@", b"N\xe1m\xecst\xed")
    assert read(content, encoding="ANSI_1250")[0].stops[0].name == "Náměstí"


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content.removesuffix(b"  0\nEOF\n"),
        lambda content: content[:-300],
        lambda content: content.replace(b"1000.5", b"1000,5"),
        lambda content: content.replace(b"AcDbLine\n", b"AcDbLine\n 62\n30x\n"),
    ],
)
def test_a_damaged_file_is_mended_with_a_warning(damage):
    drawing, findings = read(damage(saved(with_track(1000.5))))
    assert (line_of(drawing.strokes[0]).length, codes(findings)) == (1000.5, ["drawing.recovered"])


def test_a_file_that_breaks_off_in_its_track_is_refused():
    content = saved(with_track())
    [finding] = read(content[: content.index(b"AcDbLine\n")])[1]
    assert (finding.code, "ends too early" in finding.message) == ("drawing.unreadable", True)


@pytest.mark.parametrize(
    ("content", "reason"), [(b"", "is empty"), (b"%PDF-1.7", "not start like")]
)
def test_a_file_that_is_no_drawing_says_so(content, reason):
    [finding] = read(content)[1]
    assert (finding.code, reason in finding.message) == ("drawing.unreadable", True)


def test_every_impossible_stroke_of_track_is_named():
    document = with_track()
    space = document.modelspace()
    space.add_line((0, 0), (math.nan, 0))
    space.add_line((0, 0), (math.nan, 0), dxfattribs=ORANGE)
    space.add_arc((0, 0), 1e200, 0, 90, dxfattribs=ORANGE)
    assert codes(read(document)[1], "error") == ["drawing.damaged_stroke"] * 2


def nested(depth, copies, draw=lambda block: block.add_line((0, 0), (9, 0), dxfattribs=ORANGE)):
    document = ezdxf.new()
    draw(document.blocks.new("b0"))
    for level in range(1, depth):
        block = document.blocks.new(f"b{level}")
        for copy in range(copies):
            block.add_blockref(f"b{level - 1}", (0, copy * copies**level))
    document.modelspace().add_blockref(f"b{depth - 1}", (0, 0))
    return document


def test_blocks_nest_as_deep_as_the_limit():
    assert read(nested(limits.DEEPEST_BLOCK, 1))[1] == []
    assert codes(read(nested(limits.DEEPEST_BLOCK + 1, 1))[1]) == ["drawing.too_large"]


def huge_array(block):
    block.doc.blocks.new("empty")
    block.add_blockref("empty", (0, 0)).grid(size=(32767, 32767), spacing=(1, 1))


def zigzag(block):
    block.add_lwpolyline([(x, x % 2) for x in range(6000)], dxfattribs=ORANGE)


@pytest.mark.parametrize(
    ("depth", "copies", "draw", "code"),
    [
        (12, 10, lambda block: block.add_point((0, 0)), "drawing.too_large"),
        (1, 1, huge_array, "drawing.too_large"),
        (4, 10, zigzag, "drawing.too_large"),
        (4, 15, lambda block: block.add_circle((0, 0), 4000, ORANGE), "drawing.too_large"),
        (3, 1, lambda block: block.add_blockref("B2", (0, 0)), "drawing.endless_block"),
    ],
)
def test_a_small_file_that_would_expand_without_bound_is_refused(depth, copies, draw, code):
    assert codes(read(nested(depth, copies, draw), units="m")[1]) == [code]


@pytest.mark.parametrize("binary", [False, True])
def test_too_many_entities_are_refused_before_the_file_is_loaded(monkeypatch, binary):
    monkeypatch.setattr(limits, "MOST_ENTITIES", 20)
    document = with_track()
    for y in range(20):
        document.modelspace().add_line((0, y), (9, y))
    assert codes(read(saved(document, binary)[:-99])[1]) == ["drawing.too_large"]


def test_the_preview_of_a_large_drawing_is_small_and_keeps_its_small_layers():
    document = nested(4, 10, lambda block: block.add_lwpolyline([(x, x % 7) for x in range(900)]))
    document.modelspace().add_line((0, 0), (9000, 0), dxfattribs={"layer": "Gleis"})
    large, small = preview(saved(document)).layers
    assert (large.strokes, small.name) == (1000, "Gleis")
    assert (large.lines.count("L") <= 51_000, small.lines.count("L")) == (True, 1)
