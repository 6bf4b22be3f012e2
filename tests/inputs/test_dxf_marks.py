"""Stops, switches and sources, as other offices draw them."""

import pytest
from pytest import approx

from simcore.atlas.survey import shown_stops
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.building import Plan
from tests.inputs.drawings import codes, read, saved, with_track

ON_STOPS = {"layer": "Stops"}


def text(document, words, x, y, **style):
    document.modelspace().add_text(words, height=2, dxfattribs={"insert": (x, y), **style})


def block(document, name, x, y, style=None, **attributes):
    if name not in document.blocks:
        document.blocks.new(name).add_circle((0, 0), 2, dxfattribs={"color": 3})
    insert = document.modelspace().add_blockref(name, (x, y), dxfattribs=style)
    for tag, value in attributes.items():
        insert.add_attrib(tag, value)


def stops(document, **settings):
    return [(stop.id, stop.name, stop.point) for stop in read(document, **settings)[0].stops]


@pytest.mark.parametrize(
    ("words", "stop_id", "name"),
    [
        ("Teatr Stary", "Teatr Stary", "Teatr Stary"),
        ("1044", "1044", "1044"),
        ("1044 Teatr Stary", "1044", "Teatr Stary"),
        ("S1 Teatr", "S1", "Teatr"),
        ("7 - Teatr", "7", "Teatr"),
        ("Teatr (1044)", "1044", "Teatr"),
        (r"{\fArial|b1;Teatr}\P12", "12", "Teatr"),
        (r"Teatr\PStary", "Teatr Stary", "Teatr Stary"),
        ("3 Maja", "3 Maja", "3 Maja"),
        ("42nd Street", "42nd Street", "42nd Street"),
        (r"\U+0141\U+0105ka", "Łąka", "Łąka"),
    ],
)
def test_a_label_gives_an_id_and_a_name(words, stop_id, name):
    document = with_track()
    document.modelspace().add_mtext(words, dxfattribs=ON_STOPS | {"insert": (100, 8)})
    assert stops(document, stop_layers=["stops"]) == [(stop_id, name, (100, 8))]


def test_short_numbers_are_ids_where_most_labels_have_them():
    document = with_track()
    for x, words in enumerate(["1 Teatr", "2 Poczta"]):
        text(document, words, 500 * x, 5)
    assert stops(document) == [("1", "Teatr", (0, 5)), ("2", "Poczta", (500, 5))]


def test_an_id_above_a_name_is_one_label():
    document = with_track()
    text(document, "1044", 100, 8)
    text(document, "Teatr", 100, 5)
    assert stops(document) == [("1044", "Teatr", (100, 8))]


def test_points_take_their_own_labels_and_platforms_share_one():
    document = with_track()
    for point in [(100, 0), (100, 3), (500, 0), (510, 3), (900, 0)]:
        document.modelspace().add_point(point, dxfattribs=ON_STOPS)
    for words, x, y in [("East", 100, 5), ("West", 100, 8), ("Teatr", 505, 9), ("Road", 520, 40)]:
        text(document, words, x, y, layer="Names")
    drawing, findings = read(document, stop_layers=["Stops"], stop_places=2)
    assert [stop.id for stop in drawing.stops] == ["East", "West", "Teatr", "Teatr"]
    assert (drawing.stops[1].point, drawing.stops[1].places) == ((100, 3), 2)
    assert [(f.code, f.x) for f in findings] == [("drawing.unnamed_stop", 900)]


@pytest.mark.parametrize("settings", [{"stop_blocks": ["hst"]}, {"stop_layers": ["Stops"]}])
@pytest.mark.parametrize(
    "attributes",
    [
        {"GLEIS": "2", "HST_NR": "1044", "HST_NAME": "Teatr"},
        {"A": "Teatr", "B": "1044"},
        {"TEXT": "1044 Teatr"},
        {},
    ],
)
def test_an_offices_block_is_named_by_its_attributes_or_the_text_beside_it(settings, attributes):
    document = with_track()
    block(document, "HST", 100, 20, ON_STOPS, **attributes)
    text(document, "Main Street" if attributes else "Teatr (1044)", 104, 24)
    drawing, findings = read(document, **settings)
    [stop] = drawing.stops
    assert (stop.id, stop.name, stop.point, stop.reach) == ("1044", "Teatr", (100, 20), 30)
    assert (len(drawing.strokes), findings) == (1, [])


def test_the_settings_say_which_attributes_to_take():
    document = with_track()
    block(document, "stop", 100, 0, ID="7", GTFS="1044", NAME="T", LANG="Teatr")
    assert stops(document, id_attribute="gtfs", name_attribute="lang")[0][:2] == ("1044", "Teatr")


def test_a_dynamic_block_is_known_by_the_name_of_its_original():
    document = with_track()
    original, changed = document.blocks.new("stop"), document.blocks.new_anonymous_block()
    document.appids.add("AcDbBlockRepBTag")
    changed.block_record.set_xdata(
        "AcDbBlockRepBTag", [(1070, 1), (1005, original.block_record_handle)]
    )
    document.modelspace().add_blockref(changed.name, (100, 0)).add_attrib("ID", "A")
    assert stops(document) == [("A", "A", (100, 0))]


def test_marks_inside_a_mirrored_block_stand_where_they_show():
    document = with_track()
    document.blocks.new("stop")
    document.blocks.new("town").add_blockref("stop", (-50, 1)).add_attrib("ID", "A")
    document.modelspace().add_blockref("town", (0, 0), {"xscale": -2, "yscale": 2})
    assert stops(document) == [("A", "A", approx((100, 2)))]


def test_switches_and_sources_by_block_and_by_layer():
    document = with_track()
    block(document, "Weiche", 300, 0, NR="W1")
    document.modelspace().add_point((0, 0), dxfattribs={"layer": "In"})
    text(document, "Depot", 0, 9, layer="In")
    drawing, _ = read(document, switch_blocks=["Weiche"], source_layers=["In"])
    marks = [(mark.id, mark.point) for mark in drawing.switches + drawing.sources]
    assert marks == [("W1", (300, 0)), ("Depot", (0, 0))]


def test_without_stop_blocks_the_text_beside_the_track_serves_and_other_text_does_no_harm():
    document = with_track()
    document.modelspace().add_point((100, 0))
    labels = [("A", 110, 9), ("B", 900, -9), ("Road", 200, 6), ("Road", 700, 6), ("Title", 0, 300)]
    for label in labels:
        text(document, *label)
    files = Plan().trip("T", "AB").files() | {"network.dxf": saved(document)}
    draft = draft_from_files("", files, {}, Findings())
    assert codes(draft.findings) == ["drawing.texts_as_stops"]
    assert [path.metres for path in draft.network.paths] == [approx(800)]
    assert [stop.id for stop in shown_stops(draft.day, draft.inputs)] == ["A", "B"]
    block(document, "stop", 500, 0, ID="C")
    assert stops(document) == [("C", "C", (500, 0))]
