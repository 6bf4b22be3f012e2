"""The pages of a finished run."""

import io
import re
from urllib.parse import urlencode

import openpyxl
import polars as pl
import pytest
from playwright.sync_api import expect
from pytest import approx

import simcore
from railcast.runs.models import Run
from simcore.charts.labels import LABELS
from tests.building import EIGHT, V50, crossing, kinematic_time, straight_line
from tests.map_views import DRAWING, on_screen
from tests.pictures import is_drawable
from tests.service.visitor import figures, number_in, table_rows, tile, words

PAGES = ["", "lost-time/", "line/", "stop/", "time-distance/", "trip/", "replay/", "downloads/"]
SCRIPT, FORMULA = "<script>alert(1)</script>", "=1+1"


@pytest.fixture
def example(service):
    return Run.objects.get(author=None, version__scenario__owner=None).get_absolute_url()


@pytest.mark.parametrize(
    "query",
    [
        {},
        {"line": "4", "direction": "6", "start": "7:00", "end": "9:00", "early": 0, "late": 30},
        {"start": "22:00", "end": "6:30", "kpi": "prdm", "by": "junction"},
        {"start": "2:00", "end": "2:01"},
        {"line": "99", "direction": "x", "start": "noon", "late": "-1", "stop": "\0", "at": "1e9"},
    ],
    ids=["whole", "all filters", "over midnight", "nothing left", "nonsense"],
)
def test_every_page_answers_with_figures_that_plotly_accepts(planner, example, query):
    for name in PAGES:
        page = planner.get(f"{example}{name}?{urlencode(query)}")
        assert page.status_code == 200, name
        assert all(is_drawable(figure) for figure in figures(page))
        assert not re.search(r"\bnan\b|\bNone\b", words(page))


def test_filters_give_the_kpis_of_just_their_visits(planner, example, city_folder):
    visits = simcore.run(simcore.load_scenario(city_folder)).visits
    is_last = pl.col("trip") != pl.col("trip").shift(-1, fill_value="")
    delay = (
        pl.when(is_last)
        .then(pl.col("arrival") - pl.col("scheduled_arrival"))
        .otherwise(pl.col("departure") - pl.col("scheduled_departure"))
    )
    in_peak = pl.col("scheduled_departure").is_between(7 * 3600, 8.5 * 3600, closed="left")
    visits = visits.with_columns(delay=delay.round(3)).filter(in_peak)
    stop = visits.filter(line="4")["stop"].mode().sort()[0]
    query = "start=7:00&end=8:30&early=5&late=45"
    cases = {
        f"?{query}": visits,
        f"line/?line=4&{query}": visits.filter(line="4"),
        f"stop/?stop={stop}&{query}": visits.filter(stop=stop),
    }
    for address, chosen in cases.items():
        page, delays = planner.get(example + address), chosen["delay"]
        share = delays.is_between(-5, 45).mean()
        assert tile(page, "punctuality") == LABELS["punctuality"].value(share)
        assert tile(page, "delay_mean") == LABELS["delay_mean"].value(delays.mean())


def test_a_direction_has_its_own_figures(planner):
    plan = straight_line().track(4j, 1000 + 4j).stops(C=900 + 4j, D=100 + 4j)
    plan.trip("Out", "AB", step=30).trip("Back", "CD", at=EIGHT + 1, step=50)
    run = planner.run(planner.upload(plan.files()))
    shown = [tile(planner.get(f"{run}line/?line=1&direction={n}"), "delay_mean") for n in (0, 1)]
    assert shown == [f"{(kinematic_time(800) - step) / 2:.0f}\u00a0s" for step in (30, 50)]


def test_a_heading_says_whether_it_is_of_a_line_or_of_one_direction(planner):
    plan = straight_line().trip("Out", "AB", step=100).trip("Back", "BA", EIGHT + 600, step=100)
    run = planner.run(planner.upload(plan.trip("Late", "AB", EIGHT + 1200, step=30).files()))
    assert f'href="{run}line/?line=1"' in planner.get(run).text.partition("</h1>")[0]
    assert "Line 1: " in words(planner.get(f"{run}line/?line=1"))
    assert "Line 1 towards B: " in words(planner.get(f"{run}line/?line=1&direction=0"))
    for address, heading in {
        "?start=8:00&end=8:15": "08:00–08:15: 100.0% on time",
        "?line=1&direction=0&start=8:15": "Line 1 towards B, from 08:15: ",
        "lost-time/?line=1&direction=0": "Line 1 towards B: Most time is lost between A and B.",
        "line/?end=8:15": "Line 1, 00:00–08:15: ",
        "line/?start=8:15": "A → B (1 trip) Where",
        "stop/?stop=B&line=1&start=8:15&end=9:00": "B, line 1, 08:15–09:00: ",
        "time-distance/?line=1&direction=1": "Line 1 towards A: plan against",
    }.items():
        assert heading in words(planner.get(run + address))


def test_the_trip_page_opens_on_the_latest_trip_of_any_line(planner):
    plan = straight_line().trip("Easy", "AB", step=60).trip("Tight", "AB", EIGHT + 600, 20, "2")
    text = words(planner.get(planner.run(planner.upload(plan.files())) + "trip/"))
    assert "The 08:10 from A, line 2" in text
    assert f"with a delay of {kinematic_time(800) - 20:.0f}" in text


def test_each_call_has_its_own_row_though_directions_share_a_stop(planner):
    plan = straight_line().trip("Out", "AB", step=30).trip("Back", "BA", EIGHT + 600, step=50)
    page = planner.get(planner.run(planner.upload(plan.files())) + "line/")
    calls = [row[:3] for row in table_rows(page) if row[0] in ("A", "B")]
    delays = [("A", 0), ("B", 40), ("B", 0), ("A", 20)]  # 70.33 s less the plan
    assert calls == [[stop, "100.0%", f"{delay} s"] for stop, delay in delays]


def test_what_is_typed_into_the_filters_is_never_lost(service, signed_in, example):
    page = signed_in
    page.goto(service.url + example)
    page.get_by_label("From", exact=True).click()
    for text, key in (("0730", "Tab"), ("08:00", "Tab"), ("30", "Tab"), ("180", "Enter")):
        page.keyboard.type(text, delay=150)
        page.keyboard.press(key)
    expect(page).to_have_url(re.compile(r"start=0730&end=08%3A00&early=30&late=180"))
    expect(page.locator("main")).to_contain_text("from 30 s early to 180 s late")
    page.get_by_label("Late (s)").fill("45")
    page.get_by_role("link", name="Where is time lost?").click()
    expect(page.locator("main")).to_contain_text("Most time is lost")
    expect(page.locator("main")).to_contain_text("from 30 s early to 45 s late")


def test_lost_time_names_its_place_and_its_cause(planner):
    plan = crossing().trip("First", "WE", step=71).trip("Second", "SN", step=71, line="2")
    lost = plan.run().visits.filter(stop="N")["arrival"][0] - EIGHT - kinematic_time(800)
    page = planner.get(planner.run(planner.upload(plan.files())) + "lost-time/")
    assert lost > 2
    assert "Most time is lost between S and N." in words(page)
    cause = f"waiting for the way ahead costs {lost:.0f} s a trip, most of all at “Diamond"
    [row] = [row for row in table_rows(page) if f"S → N Main cause: {cause} " in " ".join(row)]
    assert f"|0 s|0 s|{lost:.0f} s|" in "|".join([*row, ""])


def test_a_trips_speed_profile_follows_the_kinematics(planner):
    run = planner.run(planner.upload(straight_line().trip("T", "AB").files()), replications=1)
    limit, speed = figures(planner.get(f"{run}trip/"))[0]["data"]
    assert set(limit["y"]) == {50}
    for metres, kmh in zip(speed["x"], speed["y"], strict=True):
        fastest = min(V50, (2 * 1.0 * metres) ** 0.5, (2 * 1.2 * (800 - metres)) ** 0.5)
        assert kmh == approx(3.6 * fastest, abs=0.3)


def test_a_planner_drills_down_from_the_network_to_a_line_and_a_stop(service, signed_in, example):
    page = signed_in
    page.goto(service.url + example)
    page.get_by_label("Colour by").select_option("delay_mean")
    expect(page).to_have_url(re.compile(r"\?kpi=delay_mean$"))
    expect(page.locator(".map-legend button").first).to_contain_text("s")
    page.get_by_label("Late (s)").fill("30")
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("to 30 s late")
    page.get_by_role("table").get_by_role("link", name="Line 4").click()
    expect(page.locator("h1")).to_contain_text("Line 4:")
    expect(page.locator(".heatmaplayer image")).to_have_count(2)
    link = page.get_by_role("table").get_by_role("link").first
    name = link.text_content()
    link.click()
    expect(page.locator("h1")).to_contain_text(name)
    expect(page.locator("main")).to_contain_text("to 30 s late")
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Line 4:")


def test_the_replay_plays_and_has_a_tram_where_the_kinematics_put_it(service, planner, signed_in):
    run, page = planner.run(planner.upload(straight_line().trip("T", "AB").files())), signed_in
    page.goto(f"{service.url}{run}replay/?at={EIGHT + 10}")
    expect(page.locator(".count")).to_have_text("1 running.")
    page.mouse.click(*on_screen(page, 100 + 1.0 * 10**2 / 2))
    expect(page.locator("h1")).to_contain_text("The 08:00 from A")
    page.go_back()
    expect(page.locator(".count")).to_have_text("1 running.")  # so the player has started
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".clock")).to_have_text("08:01:31")  # 70.33 s and a halt
    expect(page.get_by_role("button", name="Play")).to_be_visible()


def test_names_stay_text_in_pages_charts_and_spreadsheets(service, planner, signed_in):
    plan = straight_line(2000, A=100)
    plan.sheet.stop(FORMULA, 900 + 0j, FORMULA)
    plan.sheet.stop("C", 1700 + 0j, SCRIPT)
    for number in range(3):
        plan.trip(f"{SCRIPT}{number}", ["A", FORMULA, "C"], EIGHT + 600 * number, line=SCRIPT)
    path = planner.upload(plan.files() | {"<img src=x>.txt": b""}, name=SCRIPT)
    run = planner.run(path)
    for address in ("/", path, *(run + name for name in PAGES)):
        signed_in.goto(service.url + address)
        expect(signed_in.locator("main")).to_contain_text(SCRIPT)
        expect(signed_in.locator(DRAWING)).to_have_count(0)
        expect(signed_in.locator("main img, main script:not([type])")).to_have_count(0)
        if address.endswith("line/"):
            expect(signed_in.locator(".xtick").nth(2)).to_have_text(f"{SCRIPT[:19]}…")

    book = openpyxl.load_workbook(io.BytesIO(planner.get(f"{run}downloads/results.xlsx").content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    on_time = book["Lines"]["D1"].value, book["Lines"]["D2"].value
    assert on_time == ("On time", Run.objects.get(id=number_in(run)).headline["punctuality"][0])
    for name in ("kpis.csv", "stop_visits.csv"):
        assert ",'=1+1," in planner.get(f"{run}downloads/{name}").text
    assert SCRIPT not in planner.get(f"{run}downloads/report.html").text
