"""From a headline to its cause and into the replay, and charts that leave the page."""

import math
import re

import pytest
from playwright.sync_api import expect

from tests.building import EIGHT, kinematic_time, straight_line
from tests.map_views import on_screen, west_and_east
from tests.pictures import saved_picture
from tests.service.visitor import words
from tests.streets import high_street

DRIVE = kinematic_time(800)  # 70.33 s


@pytest.fixture(scope="module")
def two_lines(new_user):
    """On tracks of their own. "Tight" gains 50 s from A to B, and "Other" 10 s from C to D."""
    plan = straight_line().track(300j, 1000 + 300j).stops(C=100 + 300j, D=900 + 300j)
    plan.trip("Easy", "AB", step=65).trip("Tight", "AB", EIGHT + 600, 20)
    plan.trip("Other", "CD", EIGHT + 600, 60, "2")
    planner = new_user()
    return planner, planner.run(planner.upload(plan.files(), name="Kraków"), replications=1)


@pytest.fixture
def planner(two_lines):
    return two_lines[0]


@pytest.fixture
def visit(service, signed_in, two_lines):
    def go(address):
        signed_in.goto(service.url + two_lines[1] + address)
        return signed_in

    return go


def test_a_headline_leads_to_its_stretch_and_that_to_its_worst_moment(visit):
    for address in ("", "line/", "lost-time/"):
        page = visit(address)
        page.locator("h1").get_by_role("link", name="between A and B").click()
        expect(page.locator("tr:target")).to_contain_text(re.compile("A → B.*Main cause", re.S))
    page.locator("tr:target").get_by_role("link", name="Watch").click()
    expect(page.locator(".clock")).to_have_text("08:10:00")
    expect(page.locator(".spotlight")).to_contain_text(
        f"trip Tight of line 1 sets off at 08:10:00 and gains {DRIVE - 20:.0f} s of delay"
    )
    page.get_by_label("Go to").fill("8:10:30")
    page.keyboard.press("Enter")
    page.wait_for_selector(".count:has-text('2 running')")
    west, east = west_and_east(page)
    assert (west + east) / 2 == pytest.approx(500, abs=2)  # it opens on the stretch
    page.mouse.move(*on_screen(page, 100 + 50 / 3.6 * (30 - 50 / 3.6 / 2)))
    expect(page.get_by_role("tooltip")).to_have_text(
        f"Trip Tight, line 1 Next stop B, delay there {DRIVE - 20:.0f} s"
    )


def test_a_stop_opens_in_the_replay_when_its_latest_trip_is_there(visit, two_lines):
    page = visit("stop/?stop=B")
    page.get_by_role("link", name="Watch its worst moment").click()
    expect(page.locator(".clock")).to_have_text(f"08:11:{math.floor(DRIVE) - 60}")
    planner, run = two_lines
    for query, told in {
        "stop=B&end=8:05": f"Easy of line 1 arrives at 08:01:10 with a delay of {DRIVE - 65:.0f} s",
        "stop=C&starts=1": "Starting at C Its worst moment in this replication: trip Other",
        "stop=B&trip=Easy": "Its call in this replication: trip Easy of line 1 arrives at 08:01:10",
        "stop=B&line=2": "None of these trips comes by",
        "stop=B&before=C": "None of these trips comes by",
        "stop=B&start=2:00&end=3:00": "every vehicle is dimmed",
    }.items():
        assert told in words(planner.get(f"{run}replay/?{query}"))


def test_a_filter_dims_the_other_lines_and_the_clock_stays(visit):
    page = visit("replay/")
    typed, clock, count = page.get_by_label("Go to"), page.locator(".clock"), page.locator(".count")
    expect(count).to_contain_text("running")  # so the player has started
    for text, shown in (("801", "08:01:00"), ("8.05 am", "08:05:00"), ("8:10:30", "08:10:30")):
        typed.fill(text)
        typed.press("Enter")
        expect(clock).to_have_text(shown)
    for text in ("noon", "8:75", "17:00"):
        typed.fill(text)
        typed.press("Enter")
        expect(page.locator("#no-such-time")).to_contain_text("Type a time from 0")
    expect(count).to_have_text("2 running.")
    page.get_by_label("Speed").select_option("5")
    page.get_by_label("Line", exact=True).select_option("2")
    expect(count).to_have_text("1 running, and 1 more dimmed.")
    expect(clock).to_have_text("08:10:30")
    expect(page.get_by_label("Speed")).to_have_value("5")
    page.reload()
    expect(clock).to_have_text("08:10:30")
    page.get_by_role("link", name="Clear").click()
    expect(count).to_have_text("2 running.")
    expect(clock).to_have_text("08:10:30")


def test_a_table_sorts_by_mouse_and_by_keyboard(visit):
    page = visit("")
    page.get_by_label("Late (s)").fill("30")  # so that the table is one that was swapped in
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("to 30 s late")
    table = page.get_by_role("table").filter(has_text="Mean delay")
    lines, title = table.locator("tbody th"), table.locator("thead th", has_text="Mean delay")
    expect(title).to_have_attribute("tabindex", "0")
    title.click()
    expect(lines).to_have_text(["Line 2", "Line 1"])  # 5 s and 14 s
    expect(title).to_have_attribute("aria-sort", "ascending")
    title.press("Enter")
    expect(lines).to_have_text(["Line 1", "Line 2"])
    expect(title).to_have_attribute("aria-sort", "descending")


@pytest.mark.parametrize(("address", "point"), [("time-distance/", -1), ("trip/?trip=Tight", 9)])
def test_a_hover_names_the_trip_the_stop_and_the_delay(visit, address, point):
    page = visit(address)
    page.wait_for_selector(".scatterlayer .trace", state="attached")
    page.locator(".chart").evaluate(
        """(chart, point) => Plotly.Fx.hover(chart, [{
          curveNumber: chart.data.length - 1,
          pointNumber: point < 0 ? chart.data.at(-1).y.length - 2 : point,
        }])""",
        point,
    )
    expect(page.locator(".hovertext")).to_contain_text(
        re.compile(rf"Trip Tight.*B.*elay.* {DRIVE - 20:.0f}\ss")
    )


def test_a_chart_saved_in_the_dark_is_white_and_says_what_it_shows(visit):
    page = visit("line/?line=2&start=8:00&end=9:00")
    page.emulate_media(color_scheme="dark")
    name, title, corner = saved_picture(page, page.locator(".chart").first)
    assert name == "kraków-line-2-towards-d-0800-0900-delay-at-each-stop.png"
    assert title == "<b>Delay at each stop</b><br>Kraków · line 2 towards D, 08:00–09:00"
    assert corner == [255, 255, 255, 255]


def test_a_street_is_found_with_or_without_its_accents(planner):
    files = high_street()
    files["roads.csv"] = files["roads.csv"].replace(b"High Street", "Długa Świętej".encode())
    run = planner.run(planner.upload(files), replications=1).removesuffix("roads/")
    for typed, is_found in (("dluga swietej", True), ("DŁUGÁ", True), ("druga", False)):
        text = words(planner.get(f"{run}roads/", params={"street": typed}))
        assert ("No section has that name" not in text) == is_found
