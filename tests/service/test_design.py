"""The Design page: edits made by mouse, checked as they are made, and compared with the base."""

import io
import json
import re
import subprocess

import polars as pl
import pytest
from django.template.loader import render_to_string
from playwright.sync_api import expect
from pytest import approx

from railcast.comparisons.models import Comparison
from railcast.scenarios.models import Scenario
from tests.building import EIGHT, Plan
from tests.design.designs import both_ways, edit
from tests.service.designing import Designer
from tests.service.installation import RAILCAST, serve
from tests.service.visitor import Visitor, number_in, words

RUN = {"replications": 3, "seed": 1}


@pytest.fixture
def base(planner):
    return planner.upload(both_ways(trips=2).files())


@pytest.fixture
def designer(signed_in, service, base):
    return Designer(signed_in, f"{service.url}{base}versions/1/design/")


@pytest.fixture
def own_planner(page, tmp_path):
    """On an installation of its own, since the usual one takes no upload of a city's size."""
    with serve(tmp_path / "data") as service:
        planner = Visitor(service.url)
        planner.create_first_account(service.first_link)
        cookie = {"name": "sessionid", "value": planner.cookies["sessionid"], "url": service.url}
        page.context.add_cookies([cookie])
        yield planner


def test_a_chord_a_stop_and_a_line_in_krakow_compare_as_on_the_command_line(
    page, own_planner, shared, tmp_path
):
    folder, planner = tmp_path / "base", own_planner
    files = {
        "map.osm": (shared / "data/osm/krakow-2025.osm").read_bytes(),
        "feed.zip": (shared / "data/gtfs/krakow-tram-2025.zip").read_bytes(),
        "scenario.toml": b'[timetable]\nfrom = "07:00"\nto = "08:00"\n',
    }
    base = planner.upload(files, "Kraków")
    designer = Designer(page, str(planner.base_url.join(f"{base}versions/1/design/")))
    designer.lay_track((422950, 5545795), (422950, 5546500), (423060, 5546990))
    designer.press("Add a stop")
    designer.click((422950, 5546200))
    designer.type("The stop’s name", "AGH")
    designer.checked()
    designer.press("Add a line")
    designer.type("The line’s name", "99")
    stops = [designer.stop(name) for name in ("Muzeum Narodowe", "AGH", "Urzędnicza", "Wesele")]
    designer.look_at(*stops, around=400)
    designer.click(*stops)
    assert designer.checked().startswith("It can run. Trips: ")
    assert {"New track", "New stop", "Line 99"} <= set(designer.layers())
    assert [each["kind"] for each in designer.edits] == ["add_track", "add_stop", "add_line"]

    page.get_by_text("How it is compared").click()
    page.get_by_label("Replications").fill("3")
    designer.press("Compare with the base")
    page.wait_for_url("**/comparisons/**")
    expect(page.locator("main")).to_contain_text("New and removed")

    export = planner.get(f"/scenarios/{number_in(base) + 1}/versions/1/export.zip").content
    (tmp_path / "variant.zip").write_bytes(export)
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    arguments = "compare", folder, tmp_path / "variant.zip", "--replications", "3"
    subprocess.run([*RAILCAST, *arguments, "--out", tmp_path / "out"], check=True)
    for name in ("differences.csv", "unmatched.csv"):
        stored = planner.get(f"{page.url}{name}").content
        assert stored == (tmp_path / "out" / name).read_bytes()
    assert "99" in pl.read_csv(io.BytesIO(stored), infer_schema=False)["line"]


def test_each_tool_makes_its_edit(designer):
    def made(tool, *points):
        count = len(designer.edits)
        designer.press(tool)
        designer.click(*points)
        assert designer.checked().startswith("It can run"), designer.steps
        return [(each["kind"], each.get("stop")) for each in designer.edits[count:]]

    assert made("Place a traffic light", (300, 0)) == [("add_light", None)]
    assert made("Place a signal", (700, 0)) == [("add_signal", None)]
    assert made("Lengthen a stop", (1300, 0)) == [("platform", "D"), ("platform", "d")]
    assert made("Move a stop", (100, 0), (200, 0)) == [("move_stop", "A"), ("move_stop", "a")]
    assert made("Close a track for works", (900, 0), (1300, 0)) == [("single_track", None)]
    assert designer.edits[-1] == {"kind": "single_track", "from_stop": "C", "to_stop": "D"}
    designer.press("Undo")
    designer.press("Undo")
    assert made("Remove a stop", (500, 0)) == [("remove_stop", "B"), ("remove_stop", "b")]
    assert {"Removed stop", "Changed stop", "New signal"} <= set(designer.layers())
    assert made("Add a line", (200, 0), (1300, 0)) == [("add_line", None)]
    assert designer.edits[-1]["stops"] == ["A", "C", "D"]
    designer.press("Reroute, extend or shorten a line")
    designer.field("Line").first.select_option("1")
    designer.click((900, 0))
    designer.press("End it here")
    designer.checked()
    expect(designer.page.get_by_role("row", name="A to C")).to_contain_text("4 → 2")
    assert made("Remove a line", (1100, 0)) == [("remove_line", None)]
    assert designer.edits[-1]["line"] == "2"


def test_a_stop_is_dragged_along_its_track(designer):
    designer.press("Move a stop")
    designer.drag((500, 0), (650, 0))
    designer.checked()
    assert [x for x, _ in designer.layers()["Changed stop"]["points"]] == approx([650, 650], abs=3)


def test_two_stops_are_merged_halfway(designer):
    designer.press("Merge two stops")
    designer.click((500, 0), (900, 0))
    designer.checked()
    assert designer.steps == ["B and C become one stop"]
    moved = designer.layers()["Changed stop"]["points"]
    assert [x for x, _ in moved] == approx([700, 700], abs=1)


def test_undo_and_redo_outlive_a_reload(designer):
    designer.press("Add a stop")
    designer.click((300, 0))
    designer.type("The stop’s name", "<i>School</i>")
    designer.checked()
    designer.click((700, 0))
    designer.press("Done")
    designer.press("Undo")
    designer.page.reload()
    designer.checked()
    assert designer.steps == ["New stop <i>School</i>"]
    designer.page.keyboard.press("Control+Shift+Z")
    designer.checked()
    assert [x for x, _ in designer.layers()["New stop"]["points"]] == approx([300, 700], abs=2)


def test_an_edit_that_cannot_work_says_so_at_its_place_and_is_not_stored(designer, planner, base):
    page = designer.page
    designer.press("Add a stop")
    designer.click((700, 100))
    assert designer.checked() == "1 edit cannot work. Correct or remove it."
    expect(page.locator(".callout")).to_contain_text("from any track")
    expect(page.get_by_role("button", name="Save as a variant")).to_be_disabled()
    for route in ("variant", "edits"):
        stray = page.locator("[name=edits]").input_value()
        refused = planner.send_form(f"{base}versions/1/design/{route}/", edits=stray, **RUN)
        assert refused.status_code == 409
        assert "from any track" in words(refused)
    assert [each.newest.number for each in Scenario.objects.filter(owner=planner.user)] == [1]

    designer.click((700, 0))
    assert designer.checked().startswith("It can run")
    expect(page.locator(".callout")).to_have_count(0)
    designer.press("Save as a variant")
    expect(page.locator(".edits")).to_contain_text("New stop 1")


def test_missing_track_is_drawn_into_a_scenario_that_cannot_run(signed_in, planner, service):
    plan = Plan().track(0, 400).track(600, 1000).stops(A=100, B=900).trip("T", "AB")
    path = planner.upload(plan.files())
    designer = Designer(signed_in, f"{service.url}{path}versions/1/design/")
    designer.lay_track((400, 0), (600, 0))
    designer.press("Mend the scenario")
    expect(signed_in.get_by_role("status").first).to_contain_text("track")
    assert "Ready to run" in words(planner.checked(path))


def test_the_api_checks_edits_and_refuses_those_that_do_not_fit(planner, base):
    version, stray = f"{base}versions/1", edit("add_stop", stop="N", at=700 + 100j)
    line = edit("add_line", line="2", stops="AD", minutes=10, start="08:00", end="09:00", back="")
    checked = planner.api.add(f"{version}/check", edits=[line, stray])
    assert (checked["can_run"], checked["lines"]["2"]["trips"]) == (False, 6)
    assert checked["lines"]["2"]["directions"][0]["metres"] == 1200
    (error,) = checked["edits"][1]
    assert (error["code"], error["x"], error["y"]) == ("edits.does_not_fit", 700, 100)
    assert planner.api.post(f"{version}/variants", json={"edits": [stray]}).status_code == 409
    assert planner.api.post(f"{base}edits", json={"edit": stray}).status_code == 409
    assert Scenario.objects.get(owner=planner.user).id == number_in(base)


@pytest.mark.parametrize("draft", ["", "{", "[1]", '[{"kind": "add_stop"}]', "[]"])
def test_a_draft_that_cannot_be_read_is_refused(planner, base, draft):
    path = f"{base}versions/1/design/variant/"
    assert planner.send_form(path, edits=draft, **RUN).status_code == 409


def test_a_comparison_under_way_tells_of_each_sides_run(planner, base):
    draft = {"edits": json.dumps([edit("remove_stop", stop="B")]), "compare": "on"} | RUN
    path = planner.send_form(f"{base}versions/1/design/variant/", **draft).url.path
    planner.ended(path)
    comparison = Comparison.objects.get(id=number_in(path))
    comparison.status = "running"
    comparison.base.varies = comparison.variant.varies = True
    page = render_to_string("comparisons/comparison.html", {"comparison": comparison})
    assert page.count("Done.") == 2
    assert "Nothing in this model varies" not in page


def test_a_stop_of_both_directions_says_so_and_is_removed_once_however_often_clicked(
    signed_in, service, planner
):
    plan = Plan().track(0, 1000).stops(A=100, B=500, C=900)
    base = planner.upload(plan.trip("e", "ABC", EIGHT).trip("w", "CBA", EIGHT + 900).files())
    designer = Designer(signed_in, f"{service.url}{base}versions/1/design/")
    designer.page.route("**/design/check/", lambda route: None)  # the check never answers
    designer.press("Remove a stop")
    designer.click((500, 0), (500, 0))
    assert designer.edits == [{"kind": "remove_stop", "stop": "B"}]
    expect(designer.field(re.compile("towards (A or C|C or A)"))).to_be_checked()


def test_a_click_at_a_stop_that_is_still_being_checked_is_not_lost(designer):
    held = []
    designer.page.route("**/design/check/", lambda route: held.append(route), times=1)
    designer.press("Add a stop")
    designer.click((700, 0))
    designer.press("Add a line")
    designer.click((700, 0), (900, 0))
    while not held:
        designer.page.wait_for_timeout(50)
    held[0].continue_()
    expect(designer.page.locator("#design-steps")).to_contain_text("from New stop 1 to C")
