"""What the reports show of roads."""

import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import simcore
from simcore.results.running import roads_of
from tests.streets import HOSTILE, full_square, high_street, loaded


def test_the_report_of_roads_alone_names_the_street_with_the_light(page, tmp_path):
    roads = roads_of(simcore.run(loaded(high_street()), replications=3, out=tmp_path))
    assert go.Figure(roads.map("delay", [[(0, 0), (9, 9)]])).layout.shapes[-1].name == "Tram track"
    assert all(y < 0 for _, y in roads.streets.line("in"))  # eastbound keeps to the south
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_contain_text(f"lost in High Street, eastbound before {HOSTILE}.")
    page.get_by_label("Colour by").select_option("flow")
    expect(page.locator("#road-map .legendtext").first).to_contain_text("veh/h")
    expect(page.locator("img")).to_have_count(0)


def test_a_gridlock_is_marked_at_its_place(tmp_path):
    roads = roads_of(simcore.run(loaded(full_square()), replications=2, out=tmp_path))
    figure = roads.map("delay", [])
    assert [shape["name"] for shape in figure["layout"]["shapes"]] == ["Blocked"]
    [ring] = (trace for trace in figure["data"] if trace.get("name") == "Gridlock")
    assert {*ring["x"], *ring["y"]} <= {0, 80}
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "The traffic locks up in 1 place." in report
    assert "at Market Square" in report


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
