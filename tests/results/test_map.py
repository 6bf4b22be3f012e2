"""The map component, as report.html holds it."""

from itertools import combinations

import pytest
from playwright.sync_api import expect
from pytest import approx

from simcore.charts.plan_view import open_near_the_stops, plan_view
from tests.building import EIGHT, Plan, straight_line
from tests.map_views import ask, on_screen, west_and_east
from tests.pictures import saved_picture

NAMES = ["Świętej Łucji", "Mühlenstraße", "<img src=x>", *(f"Long Street {n}" for n in range(27))]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """A stop every 200 m, from x = 100."""
    plan, folder = Plan().track(0, 6000), tmp_path_factory.mktemp("map")
    for number, name in enumerate(NAMES):
        plan.sheet.stop(f"s{number}", complex(100 + 200 * number), name)
    plan.trip("T", [f"s{number}" for number in range(len(NAMES))]).run(out=folder)
    return (folder / "report.html").as_uri()


def written(page):
    return {each["words"]: each["box"] for each in ask(page, "(map) => map.written")}


def test_names_never_cover_each_other_and_a_closer_view_has_them_all(report, page):
    page.goto(report)
    boxes = written(page)
    assert 3 < len(boxes) < len(NAMES)
    for a, b in combinations(boxes.values(), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    ask(page, "(map) => map.fit([[0, 0], [1000, 0]])")
    assert set(NAMES[:5]) <= set(written(page))


def test_a_stop_is_found_by_keyboard_however_it_is_spelt(report, page):
    page.goto(report)
    field, found = page.get_by_role("combobox", name="Find a stop"), page.get_by_role("listbox")
    for typed, name in {
        "swietej lucji": NAMES[0],
        "MUEHLENSTRASSE": NAMES[1],
        "muhlen": NAMES[1],
        "img": NAMES[2],
        "s29": NAMES[29],
        "nowhere": "No stop has that name.",
    }.items():
        field.fill(typed)
        expect(found).to_have_text(name)
    field.fill("long street 2")  # 2 comes before 20
    for key in ("ArrowDown", "ArrowUp", "ArrowUp", "ArrowDown", "ArrowDown", "Enter"):
        field.press(key)
    x = 100 + 200 * NAMES.index(field.input_value())
    assert field.input_value() == "Long Street 20"
    assert sum(west_and_east(page)) / 2 == approx(x, abs=1)
    expect(found).to_be_hidden()


def test_the_scale_is_as_long_as_it_says(report, page):
    page.goto(report)
    for reach in (3000, 40):
        ask(page, "(map, reach) => map.show([500, 0], reach)", reach)
        number, unit = page.inner_text(".map-scale").split()
        metres = float(number) * {"m": 1, "km": 1000}[unit]
        pixels = on_screen(page, 500 + metres)[0] - on_screen(page, 500)[0]
        assert page.locator(".map-scale").bounding_box()["width"] == approx(pixels, abs=0.1)


def test_it_finds_the_track_and_the_stop_nearest_to_a_click(report, page):
    page.goto(report)
    ask(page, "(map) => map.on('click', ({ point }) => (window.clicked = point))")
    page.mouse.click(*on_screen(page, 760, 300))
    track, stop = ask(page, "(map) => [map.nearestOnTrack(clicked), map.nearestStop(clicked)]")
    assert (track["x"], track["y"], track["distance"]) == approx((760, 0, 300), abs=8)  # a pixel
    assert (stop["id"], stop["name"]) == ("s3", NAMES[3])


def test_another_figure_keeps_the_view_and_the_legend_hides_a_class(report, page):
    page.goto(report)
    ask(page, "(map) => map.show([200, 0], 100)")
    before = west_and_east(page)
    page.get_by_label("Colour by").select_option("halting_time")
    assert west_and_east(page) == approx(before)
    page.mouse.move(*on_screen(page, 200))
    expect(page.get_by_role("tooltip")).to_contain_text(f"{NAMES[0]} → {NAMES[1]} Halting time")
    for entry in page.locator(".map-legend button").all():
        entry.press("Enter")
    page.mouse.move(*on_screen(page, 201))
    expect(page.get_by_role("tooltip")).to_be_hidden()


def test_a_map_saved_in_the_dark_is_white(report, page):
    page.emulate_media(color_scheme="dark")
    page.goto(report)
    name, _, corner = saved_picture(page, page.locator("#map"))
    assert (name, corner) == ("test-map-of-the-network-on-time.png", [255, 255, 255, 255])


@pytest.mark.parametrize(("side", "eastbound_is_below"), [("right", 1), ("left", -1)])
def test_each_direction_shows_on_its_own_side_of_one_track(
    side, eastbound_is_below, page, tmp_path
):
    plan = straight_line().trip("East", "AB", step=30).trip("West", "BA", EIGHT + 600, step=60)
    plan.set(network__driving_side=side).run(out=tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    page.locator("#map").get_by_label("Zoom out").click(click_count=2)
    for down, way in ((2 * eastbound_is_below, "A → B"), (-2 * eastbound_is_below, "B → A")):
        page.mouse.move(*on_screen(page, 500, down=down))
        expect(page.get_by_role("tooltip")).to_contain_text(way)


def test_another_towns_track_is_left_out_of_the_first_view():
    plan = plan_view([], [("A", "A", (100, 0)), ("B", "B", (900, 0))])
    open_near_the_stops(plan, [[(0, 0), (1000, 0)], [(60_000, 0), (60_100, 0)]])
    assert plan["view"] == [[-50, -50], [1050, 50]]
