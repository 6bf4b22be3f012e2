"""Nested dispatching in the service."""

from playwright.sync_api import expect

from tests.engine.test_dispatching import two_tracks
from tests.service.visitor import figures, words


def with_policy(policy):
    settings = f'[dispatch]\npolicy = "{policy}"\n'
    return two_tracks(60, policy).files() | {"scenario.toml": settings.encode()}


def test_a_nested_run_equals_the_commands_and_shows_its_decisions(planner, tmp_path):
    run = planner.run(planner.upload(with_policy("nested")))
    two_tracks(60, "nested").run(replications=3, out=tmp_path)
    assert planner.get(f"{run}downloads/kpis.csv").content == (tmp_path / "kpis.csv").read_bytes()
    page = planner.get(f"{run}dispatching/")
    assert "0 vehicles took another track, and 1 of 1 decision went against the lists" in words(
        page
    )
    assert "Wait for P picked" in words(page)


def test_the_chart_marks_a_vehicle_on_another_track(planner):
    run = planner.run(planner.upload(with_policy("priority")))
    [chart] = figures(planner.get(f"{run}dispatching/"))
    assert chart["layout"]["yaxis"]["ticktext"] == ["P", "Q"]
    assert ["Second" in label for label in chart["data"][-1]["hovertext"]] == [True]


def test_one_click_compares_two_policies(planner, signed_in, service):
    run = planner.run(planner.upload(with_policy("priority")))
    page = signed_in
    page.goto(f"{service.url}{run}dispatching/")
    page.get_by_role("button", name="With nested simulation").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("better")
