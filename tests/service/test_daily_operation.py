"""Blocks, signals and disruptions in the service."""

import io
import re

import openpyxl
import pytest
from django.db import connection
from playwright.sync_api import expect
from pytest import approx

from tests.building import EIGHT, kinematic_time, straight_line
from tests.disrupting import disrupted, diverted, turned_short, with_bypass
from tests.layouts import double_track, with_stubs
from tests.map_views import ask, on_screen
from tests.pictures import is_drawable
from tests.service.test_dashboards import PAGES
from tests.service.visitor import figures, number_in, words

CLOSURE = {"kind": "closure", "from": "08:00", "minutes": 10}


def with_empty_runs():
    """One block from a depot and back, with a trip that turns back on its way."""
    plan = with_stubs(double_track()).equip("depot", "Yard", -100).equip("signal", "S", 700)
    plan.equip("light", "L", 300, cycle=60, green=30)
    plan.trip("Out", "ABC", step=90, block="V")
    return plan.trip("Round", "DEdc", at=EIGHT + 900, step=90, block="V")


def never_served():
    return disrupted(with_bypass(), "closure", "07:00", "09:00", x=1000, y=0, response="divert")


@pytest.mark.parametrize("make", [diverted, never_served, turned_short, with_empty_runs])
def test_results_equal_the_commands_and_every_page_shows_them(planner, make, tmp_path):
    plan = make()
    run = planner.run(planner.upload(plan.files()))
    result = plan.run(replications=3, out=tmp_path)
    for name in ("kpis.csv", "stop_visits.csv"):
        assert planner.get(f"{run}downloads/{name}").content == (tmp_path / name).read_bytes()
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM stop_visits WHERE run = %s", [number_in(run)])
        assert cursor.fetchone() == (len(result.visits),)
    trips = plan.load().day.timetable.trips
    addresses = [
        *PAGES,
        *(f"{page}?start=8:03&end=8:04" for page in PAGES),
        *{f"{page}?line={trip.line}" for page in PAGES for trip in trips},
        *(f"trip/?trip={trip.name}" for trip in trips),
        *{f"stop/?stop={stop}" for trip in trips for stop in trip.stops},
    ]
    for address in addresses:
        page = planner.get(run + address)
        assert page.status_code == 200, address
        assert all(is_drawable(figure) for figure in figures(page))
        assert not re.search(r"\bnan\b|\bNone\b", words(page)), address
    book = openpyxl.load_workbook(io.BytesIO(planner.get(f"{run}downloads/results.xlsx").content))
    about, cost = dict(book["About"].values), result.disruption_cost
    assert about["Vehicles"] == result.summary["fleet"]["vehicles"]
    assert about.get("Disruptions") == (cost and cost.sentence())
    assert about.get("Disruptions", "") in planner.get(f"{run}downloads/report.html").text


def test_motion_is_stored_with_the_path_that_was_taken(planner):
    api = planner.api
    scenario = api.upload(diverted().files())
    run = api.run(scenario)
    routes = api.read(f"{scenario}/versions/1/network")["routes"]
    for trip, stops, north in (("Before", "ABCDE", 0), ("During", "ABDE", 50)):
        [part] = api.read(f"{run}/motion", trip=trip)["items"]
        route = routes[part["route"]]
        assert "".join(route["stop_names"]) == stops
        assert max(y for _, y, _ in route["points"]) == north
        assert part["distances"][-1] == approx(route["calls"][-1], abs=0.01)
    assert api.read(run)["knock_on"]["missed_visits"] == [1, None]  # nothing varies
    assert re.search(r"C ?08:03:20 Missed", words(planner.get(f"{run}/trip/?trip=During")))


def test_a_trip_in_parts_has_a_speed_profile_for_each(planner):
    run = planner.run(planner.upload(turned_short().files()))
    profiles = figures(planner.get(f"{run}trip/?trip=East"))
    assert ["".join(each["layout"]["xaxis"]["ticktext"]) for each in profiles] == ["WAB", "CDE"]


def test_a_diversion_made_through_the_api_compares_with_its_base(planner):
    api = planner.api
    base = api.upload(with_bypass().files())
    edit = CLOSURE | {"x": 1000, "y": 0, "response": "divert"}
    variant = api.add(f"{base}/versions/1/variants", edits=[edit])["id"]
    made = api.add(f"/scenarios/{variant}/comparisons", base=number_in(base), replications=2)
    assert api.ended(f"/comparisons/{made['id']}")["status"] == "done"
    answer = api.read(f"/runs/{made['variant_run']}")["knock_on_answer"]
    assert "1 stop visit missed" in answer
    assert answer in planner.get(f"/comparisons/{made['id']}/").text
    assert api.read(f"/runs/{made['base_run']}")["knock_on"] == {}
    assert api.post(f"{base}/versions/1/variants", json={"edits": [CLOSURE]}).status_code == 422


def test_a_sweep_varies_one_number_of_a_disruption_and_keeps_the_others(planner, shuttle):
    path = planner.upload(shuttle.files()) + "versions/1/sweep/?kind=restriction"
    fields = {"from": "8:00", "x": 500, "y": 0, "varied": "speed_kmh", "values": "5, 20"}
    fields |= {"replications": 2, "seed": 1}
    assert "Minutes is missing" in words(planner.send_form(path, **fields))
    sweep = planner.send_form(path, minutes=30, **fields).url.path
    best = "Best of these: Restriction 08:00–08:30 to 20 km/h at x=500 y=0."
    assert best in words(planner.page_without(sweep, "Sweeping…"))


def test_the_replay_has_aspects_empty_runs_and_closed_track(service, planner, signed_in):
    plan = disrupted(with_empty_runs(), "closure", "09:00", "09:10", x=700, y=0)
    run, page = (
        planner.run(planner.upload(plan.trip("Late", "AB", EIGHT + 4500).files())),
        signed_in,
    )
    span = planner.get(f"{run}replay/motion.json?span={EIGHT // 600}").json()
    (_, signal), (times, light) = span["faces"][0], span["faces"][-1]
    assert signal.startswith("gr")
    assert (times[:3], light[:3]) == ([EIGHT, EIGHT + 30, EIGHT + 60], "grg")
    for seconds, shown in (
        (-25, "1 running, 1 of them empty."),
        (30, "1 running."),
        (3700, "0 running. Closure 09:00–09:10."),
        (4300, "0 running."),
    ):
        page.goto(f"{service.url}{run}replay/?at={EIGHT + seconds}")
        expect(page.locator(".count")).to_have_text(shown)


def test_a_planner_clicks_a_closure_onto_the_map_and_reads_its_cost(service, planner, signed_in):
    plan = straight_line().trip("T1", "AB").trip("T2", "AB", at=EIGHT + 120)
    page, base = signed_in, planner.upload(plan.files())
    page.goto(f"{service.url}{base}versions/1/what-if/")
    page.get_by_label("What changes").select_option("closure")
    page.get_by_label("Or from stop").select_option("A")
    page.mouse.click(*on_screen(page, 520, down=-15))  # a little beside the track
    expect(page.get_by_label("y (m)", exact=True)).to_have_value("0.0")
    expect(page.get_by_label("Or from stop")).to_have_value("")
    marked = """(map, point) => map.hitsAt(map.toPixel(point))
      .filter(({ overlay }) => overlay).map(({ layer }) => layer.radius ?? 0).sort()"""
    assert ask(page, marked, [520, 0]) == [0, 20]  # the place and its radius
    x = float(page.get_by_label("x (m)").input_value())
    assert x == approx(520, abs=3)
    page.get_by_label("From", exact=True).fill("08:00")
    page.get_by_label("Lasting (min)").fill("10")
    page.get_by_role("button", name="Make a variant").click()
    page.get_by_role("link", name="See it on the map, and run it").click()
    expect(page.locator("#map")).to_contain_text("Closure 08:00–08:10")
    page.get_by_role("button", name="Start the run").click()
    cost = page.locator("#knock-on")
    answer = "The closure held 1 trip directly and 1 more by knock-on"
    expect(cost).to_contain_text(answer)
    lost = 600 + kinematic_time(900 - (x - 20)) - kinematic_time(800)
    expect(cost.locator("[data-kpi=direct_delay]")).to_have_text(f"{lost / 60:.1f} min")


def test_an_impossible_disruption_shows_its_finding(planner, shuttle):
    path = planner.upload(shuttle.files()) + "versions/1/variant/?kind=closure"
    fields = {"from": "8:00", "minutes": 10, "response": "divert"}
    assert "It does not say where." in words(planner.send_form(path, **fields))
    made = planner.send_form(path, x=500, y=0, **fields).url.path
    page = planner.page_without(f"{made}?kind=closure", "being checked")
    assert 'no track leads round it for trips of line "1"' in words(page)
    assert len(figures(page)) == 1  # the base's map, to try another place
