"""Saying what the layers and blocks of an office's drawing are."""

import io
import re
import tomllib

import ezdxf
import pytest
from playwright.sync_api import expect

from railcast.scenarios.models import DrawingPreview, Scenario
from tests.building import Plan
from tests.inputs.drawings import saved
from tests.map_views import ask, on_screen, west_and_east
from tests.service.installation import wait_for
from tests.service.visitor import number_in, words

MARKUP = "<img src=x onerror=alert(1)>"


def office_files(settings=""):
    """Two stops 800 m apart, in no colour or block of ours, and a road with a hostile name."""
    document = ezdxf.new()
    space = document.modelspace()
    space.add_line((0, 0), (1000, 0), dxfattribs={"layer": "Gleis"})
    space.add_line((0, 200), (1000, 200), dxfattribs={"layer": "Road"})
    document.blocks.new("HST")
    for stop, x in (("A", 100), ("B", 900)):
        space.add_blockref("HST", (x, 0), {"layer": "Symbols"}).add_attrib("NR", stop)
    drawing = saved(document).replace(b"Road", MARKUP.encode())
    files = {"network.dxf": drawing, "scenario.toml": settings.encode()}
    return Plan().trip("T", "AB", step=120).files() | files


def settings_of(path):
    version = Scenario.objects.get(id=number_in(path)).versions.latest()
    return tomllib.loads(version.read_files()["scenario.toml"].decode())


def click_at(page, x):
    """On the track, `x` metres along it."""
    track = "(map) => map.layers.find((layer) => layer.tips === 'Layer Gleis').lines[0]"
    (west, y), (east, _) = ask(page, track)
    page.mouse.click(*on_screen(page, west + (east - west) * x / 1000, y, down=-2))


def layers_with(page, look, value):
    found = "(map, [look, value]) => map.layers.filter((l) => l[look] === value).map((l) => l.tips)"
    return [title for title in ask(page, found, [look, value]) if title]


@pytest.mark.parametrize("width", [1280, 375])
def test_clicking_the_track_and_a_stop_makes_a_drawing_run(signed_in, planner, service, width):
    page, path = signed_in, planner.upload(office_files())
    page.set_viewport_size({"width": width, "height": 720})
    page.goto(service.url + path)
    page.get_by_role("link", name="Point out the track").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("No track was found")
    expect(page.get_by_label(f"Layer {MARKUP}")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    click_at(page, 500)
    expect(page.get_by_label("Layer Gleis")).to_be_focused()
    page.get_by_label("Layer Gleis").select_option("Track")
    page.get_by_label("Speed limit of Gleis").fill("40")
    assert layers_with(page, "group", "Track") == ["Layer Gleis"]
    for beneath in ("Block HST", "Layer Symbols", "Layer Gleis"):
        click_at(page, 100)
        expect(page.get_by_label(beneath)).to_be_focused()
        expect(page.get_by_label(beneath)).to_be_in_viewport()
    page.get_by_label("Block HST").select_option("Stop")
    page.get_by_role("button", name="Save as a new version").click()

    expect(page.get_by_role("heading", level=1)).to_contain_text("Ready to run")
    assert settings_of(path) == {"network": {"layers": {"Gleis": 40}, "stop_blocks": ["HST"]}}


def test_the_keyboard_is_enough(signed_in, planner, service):
    page, path = signed_in, planner.upload(office_files())
    page.goto(f"{service.url}{path}versions/1/drawing/")
    west, east = west_and_east(page)
    expect(page.locator(".map-scale")).to_have_text(re.compile(r"[125]00 drawing units"))
    page.get_by_role("application").focus()
    page.keyboard.press("+")
    left, right = west_and_east(page)
    assert right - left == pytest.approx((east - west) / 2)
    page.keyboard.press("ArrowRight")
    wait_for(lambda: west_and_east(page)[0] > left)

    page.get_by_label(f"Layer {MARKUP}").focus()
    for key in ("Tab", "t"):
        page.keyboard.press(key)
    assert layers_with(page, "width", 3) == ["Layer Gleis"]
    for key in ("Tab", "3", "0", "Tab", "s", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Ready to run")
    assert settings_of(path) == {"network": {"layers": {"Gleis": 30}, "stop_layers": ["Symbols"]}}


def test_the_api_changes_the_names_that_it_is_given_and_keeps_all_else(planner):
    api = planner.api
    path = api.upload(
        office_files('[kpi]\nlate = 90\n[network]\nignore_layers = ["GLEIS", "Symbols2"]\n')
    )
    assert api.ended(path)["status"] == "invalid"
    shown = api.read(f"{path}/versions/1/drawing")
    assert shown["mapping"] == {
        "layers": {MARKUP: None, "Gleis": "ignore", "Symbols": None},
        "blocks": {"HST": None},
    }
    [block] = shown["preview"]["blocks"]
    assert (block["count"], block["attributes"]) == (2, ["NR"])

    previews = DrawingPreview.objects.count()
    version = api.add(f"{path}/versions/1/drawing", layers={"Gleis": 60}, blocks={"HST": "stop"})
    assert version["change"] == (
        'Mapped the drawing: layer "Gleis" as track at 60 km/h, block "HST" as stop.'
    )
    assert "Ready to run" in words(planner.checked(f"{path}/"))
    assert DrawingPreview.objects.count() == previews
    api.add(f"{path}/versions/2/drawing", layers={"gleis": None})
    network = {"ignore_layers": ["Symbols2"], "stop_blocks": ["HST"]}
    assert settings_of(path) == {"kpi": {"late": 90}, "network": network}


def test_a_mapping_that_cannot_be_saved_says_why(planner):
    api, track = planner.api, {"layers": {"Gleis": 50}}
    path, faulty = api.upload(office_files()), api.upload(office_files("[network]\nlayer = 5"))

    def answer(path, body):
        response = api.post(f"{path}/versions/1/drawing", json=body)
        return response.status_code, response.json().get("detail")

    for body in ({"layers": {"Gleis": 0}}, {"layers": {"Gleis": "rail"}}, {"blocks": {"HST": 50}}):
        assert answer(path, body)[0] == 422
    assert answer(path, {}) == (409, "Nothing was changed. Say what a layer or a block is first.")
    assert "scenario.toml has errors" in answer(faulty, track)[1]
    api.ended(path)
    page = planner.send_form(f"{path}/versions/1/drawing/", **{"layer-1": "track"})
    assert "Give the speed limit." in words(page)
    assert [answer(path, track)[0] for _ in range(2)] == [201, 409]


def test_a_dwg_has_no_preview_and_is_told_how_to_export(planner):
    path = planner.upload(office_files() | {"network.dxf": b"AC1032" + bytes(200)})
    assert "choose Save As and a DXF file type" in words(planner.get(path))
    assert "There is no CAD drawing to show." in words(planner.get(f"{path}versions/1/drawing/"))
    assert planner.api.get(f"{path}versions/1/drawing").status_code == 404


def test_the_understood_network_can_be_saved_once_there_is_one(planner, shuttle):
    version = f"{planner.upload(shuttle.files())}versions/1"
    features = planner.api.read(f"{version}/network.geojson")["features"]
    stops = [each["geometry"]["coordinates"] for each in features if "places" in each["properties"]]
    assert sorted(stops) == [[100, 0], [900, 0], [1700, 0]]
    drawing = ezdxf.read(io.StringIO(planner.get(f"{version}/network.dxf").text, newline=None))
    assert len(drawing.modelspace().query("INSERT")) == 3
    refused = planner.get(f"{planner.upload(office_files())}versions/1/network.dxf")
    assert (refused.status_code, "has no network" in words(refused)) == (409, True)
