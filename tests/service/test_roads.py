"""Roads alone, from the upload to a comparison."""

import re

import pytest
from playwright.sync_api import expect

import simcore
from railcast.dashboards.urls import urlpatterns
from railcast.runs.models import RoadReplication, Run
from railcast.runs.size import RunSize
from tests.road import test_coupling as coupling
from tests.service.installation import wait_for
from tests.service.visitor import figures, number_in, words
from tests.streets import HOSTILE, full_square, high_street, loaded

# The ranked lights are the trams' own, and these scenarios have none.
PAGES = [each for each in urlpatterns if each.name != "light_delays.csv"]


@pytest.fixture(scope="module")
def street(new_user):
    planner = new_user()
    return planner, planner.api.upload(high_street())


def test_a_run_of_roads_equals_the_commands_and_has_every_page(street, tmp_path):
    planner, scenario = street
    run = planner.api.run(scenario, replications=None, precision=0.02, seed=5)
    result = simcore.run(loaded(high_street()), precision=0.02, seed=5, out=tmp_path)
    count = result.summary["replications"]
    assert 10 < count == RoadReplication.objects.filter(run=number_in(run)).count()
    assert Run.objects.get(id=number_in(run)).stored_bytes == count * 2 * 32
    for name in ("road_kpis.csv", "sensor_counts.csv", "kpis.csv", "stop_visits.csv"):
        assert planner.api.get(f"{run}/{name}").content == (tmp_path / name).read_bytes()

    page = planner.get(f"{run}/")
    assert f"Most time is lost in High Street, eastbound before {HOSTILE}." in words(page)
    assert "<img src=x" not in page.text
    assert not any(title in words(page) for title in ("Replay", "What happened?", "Can I trust"))
    for each in PAGES:
        assert planner.get(f"{run}/{each.pattern}").status_code == 200, each
    page = planner.get(f"{scenario}/")
    assert "Ready to run: 2 road sections" in words(page)
    assert figures(page)[0]["layers"][0]["name"] == "Road"
    assert "needs trams" in planner.api.post(f"{scenario}/advice", json={}).text


def test_trams_among_cars_run_as_on_the_command_line_and_have_every_page(planner, tmp_path):
    plan = coupling.with_lights(coupling.high_street(trams=4, cars=300))
    plan.table("road_sensors", "sensor,section", "Loop,high")
    plan.texts["scenario.toml"] = '[road]\nfrom = "08:00"\nto = "09:00"\n'
    run = planner.api.run(planner.api.upload(plan.files()))
    plan.run(replications=3, out=tmp_path)
    for name in ("road_kpis.csv", "kpis.csv", "stop_visits.csv"):
        assert planner.api.get(f"{run}/{name}").content == (tmp_path / name).read_bytes()
    for each in PAGES:  # the replay's motion needs a span, which the others pass over
        assert planner.get(f"{run}/{each.pattern}?span=48").status_code == 200, each
    assert max(leg["traffic"][0] for leg in planner.api.read(f"{run}/losses")["of_legs"]) > 0


def test_choices_on_the_pages_of_roads_keep_each_other(planner, signed_in, service):
    plan, page = coupling.high_street(trams=4, cars=300), signed_in
    plan.texts["scenario.toml"] = '[road]\nfrom = "08:00"\nto = "09:00"\n'
    scenario = planner.api.upload(plan.files())
    page.goto(f"{service.url}{planner.api.run(scenario)}/roads/?street=high")
    page.get_by_label("Colour by").select_option("flow")
    expect(page.locator("#road-map .map-legend")).to_contain_text("veh/h")
    expect(page.get_by_label("Find a street")).to_have_value("high")

    edit = {"kind": "halting"}
    sweep = planner.api.add(
        f"{scenario}/sweeps", edit=edit, varied="value", values=[5, 25], replications=2
    )
    wait_for(lambda: not planner.api.read(f"/sweeps/{sweep['id']}")["is_active"])
    page.goto(f"{service.url}/sweeps/{sweep['id']}/")
    page.select_option("#line", "1")
    expect(page.locator("h2").first).to_have_text("Mean delay of line 1")
    page.locator("tbody a").last.click()
    page.wait_for_load_state()  # a page shows before its scripts have run
    page.select_option("#kpi", "punctuality")
    expect(page.locator("#kpi [selected]")).to_have_text("On time")
    page.select_option("#road_kpi", "flow")
    expect(page).to_have_url(re.compile(r"\?kpi=punctuality&road_kpi=flow$"))


def test_a_sweep_of_the_green_time_compares_as_the_command_does(street, tmp_path):
    planner, scenario = street
    edit = {"kind": "signal_timing", "road": "in"}
    sweep = planner.api.add(
        f"{scenario}/sweeps", edit=edit, varied="green", values=[10, 45], replications=3
    )
    path = f"/sweeps/{sweep['id']}"
    wait_for(lambda: not planner.api.read(path)["is_active"])
    assert "Road delay: better" in words(planner.get(f"{path}/"))

    comparison = f"/comparisons/{planner.api.read(path)['points'][0]['id']}"
    assert "The variant is worse. Road delay: worse" in words(planner.get(f"{comparison}/"))
    sides = loaded(high_street()), loaded(high_street(green=10))
    simcore.compare(*sides, replications=3, out=tmp_path)
    for client in (planner, planner.api):
        found = client.get(f"{comparison}/road_differences.csv").content
        assert found == (tmp_path / "road_differences.csv").read_bytes()


def test_a_gridlock_has_its_place_and_breaks_an_assessment(planner):
    scenario = planner.api.upload(full_square())
    thresholds = [{"kpi": "occupancy", "bound": "at_most", "value": 0.5}]
    assessment = planner.api.add(
        f"{scenario}/assessments", name="Room", schedule="0 0 29 2 *", thresholds=thresholds
    )
    outcomes = f"/assessments/{assessment['id']}/outcomes"
    planner.api.add(outcomes)
    wait_for(lambda: planner.api.read(outcomes)["items"][0]["status"] != "running")
    [outcome] = planner.api.read(outcomes)["items"]
    assert (outcome["status"], outcome["checks"][0]["found"][0]) == ("failed", 1.0)
    [gridlock] = planner.api.read(f"/runs/{outcome['run']}")["gridlocks"]
    assert {gridlock["x"], gridlock["y"]} <= {0, 80}
    assert "at Market Square" in words(planner.get(f"/runs/{outcome['run']}/"))


def test_a_run_stored_without_the_cause_road_traffic_still_opens(planner, shuttle):
    run = Run.objects.get(id=number_in(planner.api.run(planner.api.upload(shuttle.files()))))
    for leg in run.losses["of_legs"]:
        del leg["traffic"]
    run.save()
    assert "Most time is lost" in words(planner.get(f"/runs/{run.id}/lost-time/"))


def test_a_large_road_network_gives_way_after_each_replication():
    assert RunSize(sections=90_000, road_seconds=3600).replications_per_batch <= 1
