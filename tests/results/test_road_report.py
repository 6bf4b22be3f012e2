"""What the reports show of roads."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

import simcore
from simcore.atlas.lineside import Lineside
from simcore.atlas.outline import Outline
from simcore.results.geojson import network_geojson
from simcore.results.network_dxf import network_dxf
from simcore.studies.comparing import road_changes_of
from simcore.studies.running import roads_of
from tests.building import straight_line
from tests.map_views import layers_of, west_and_east
from tests.road.building import Streets
from tests.streets import HOSTILE, full_square, high_street, loaded

NO_TRACK = Outline([], {}, Lineside([], []), [])


def test_the_report_of_roads_alone_names_the_street_with_the_light(page, tmp_path):
    roads = roads_of(simcore.run(loaded(high_street()), replications=3, out=tmp_path))
    with_track = replace(NO_TRACK, track=[[(0, 0), (9, 9)]])
    assert list(layers_of(roads.map("delay", with_track)))[-1] == "Tram track"
    assert all(y < 0 for _, y in roads.streets.line("in"))  # eastbound keeps to the south
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_contain_text(f"lost in High Street, eastbound before {HOSTILE}.")
    page.get_by_label("Colour by").select_option("flow")
    expect(page.locator("#road-map .map-legend button").first).to_contain_text("veh/h")
    expect(page.locator("img")).to_have_count(0)


def test_a_gridlock_is_marked_at_its_place(tmp_path):
    roads = roads_of(simcore.run(loaded(full_square()), replications=2, out=tmp_path))
    layers = layers_of(roads.map("delay", NO_TRACK))
    assert list(layers) == ["Blocked", "Gridlock"]
    assert {each for point in layers["Gridlock"]["points"] for each in point} <= {0, 80}
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "The traffic locks up in 1 place." in report
    assert "at Market Square" in report
    assert "<h1>This result is unsound: the roads lock up.</h1>" in report


def test_a_section_in_the_table_leads_to_its_place_on_the_map(page, tmp_path):
    Streets().road("high", 0, 2000, exit="yes").demand(high=1500).hours(1).run(out=tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    page.locator("#sections tbody a").click()
    ends = west_and_east(page)
    assert sum(ends) / 2 == pytest.approx(1000, abs=1)
    assert ends[1] - ends[0] < 2000


def test_a_shorter_green_is_worse_and_a_lower_flow_is_only_lower(tmp_path):
    """Ten seconds a minute let some 300 vehicles an hour through, of 600."""
    sides = loaded(high_street()), loaded(high_street(green=10))
    verdicts = simcore.compare(*sides, replications=3, out=tmp_path).summary["verdicts"]
    assert (verdicts["delay"], verdicts["flow"]) == ("worse", "lower")
    assert "The variant is worse." in (tmp_path / "report.html").read_text("utf-8")


def test_studies_of_trams_refuse_roads_alone(tmp_path):
    scenario, observed = loaded(high_street()), tmp_path / "observed.csv"
    observed.write_text("trip,stop,departure\nT,A,08:00\n")
    for study in (lambda: simcore.advise(scenario), lambda: simcore.calibrate(scenario, observed)):
        with pytest.raises(simcore.ScenarioError, match="needs trams"):
            study()


def test_roads_alone_are_exported():
    draft = Streets().road("high", 0, 500, exit="yes").demand(high=100).draft()
    [road] = network_geojson(draft.day, draft.inputs, draft.findings)["features"]
    assert road["geometry"]["coordinates"] == [[0, 0], [500, 0]]
    assert b"LWPOLYLINE" in network_dxf(draft.day, draft.inputs)


def test_a_map_opens_on_the_town_and_not_on_a_lone_road_out_of_it():
    plan = Streets().road("far", 0, 40_000j, exit="yes").demand(far=10).set(road__to="00:01")
    plan.sections += [(f"s{n}", 10 * n, 10 * n + 10, {"exit": "yes"}) for n in range(99)]
    figure = roads_of(plan.road("s", 990, 1000, exit="yes").run()).map("flow", NO_TRACK)
    (west, _), (east, north) = figure["view"]
    assert [west, east] == pytest.approx([0, 1000], abs=50)
    assert north < 100


def test_a_comparison_says_when_its_sides_are_not_of_the_same_traffic(tmp_path):
    """One lane takes at most 1,800 vehicles an hour, of 3,600."""
    base = Streets().road("high", 0, 200, exit="yes").demand(high=3600).hours(1).load()
    roads = road_changes_of(simcore.compare(base, loaded(high_street()), replications=1))
    overload, hours = roads.caveats()
    assert overload.startswith("In the base, 6")
    assert "from 08:00 to 09:00, and the variant's from 07:00 to 08:00" in hours
    simcore.compare(base, straight_line().trip("T", "AB").load(), replications=1, out=tmp_path)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "no figure in common" in report
    assert "Only one side has roads" in report


def test_the_demand_factor_counts_in_what_is_expected():
    plan = Streets().road("high", 0, 200, exit="yes").demand(high=600).hours(1)
    assert plan.set(road__demand=0.5).inspect()["road"]["vehicles"] == 300
    assert [f.code for f in plan.set(road__demand=0).findings("warning")] == ["road.no_traffic"]
