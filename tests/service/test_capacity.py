"""Capacity studies in the service."""

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.capacity.surveys import MOVING_UP, busy_stop
from tests.engine.test_depots import with_depots
from tests.service.visitor import words


@pytest.fixture(scope="module")
def measured(new_user):
    planner = new_user()
    page = planner.upload(busy_stop(90).equip("light", "L", 2500, cycle=60, green=59).files())
    scenario = page.rstrip("/")
    started = planner.api.add(f"{scenario}/capacity", level=90)
    return planner, scenario, planner.api.ended(f"/studies/{started['id']}")


def test_a_study_has_its_answer_and_its_files(measured):
    planner, _, study = measured
    assert (study["kind"], study["status"], study["steps_done"]) == ("capacity", "done", 100)
    assert study["answer"] == "The stop M towards B is the bottleneck, at 83% of its capacity."
    assert study["summary"]["worst"][0]["capacity"] == approx(3600 / (20 + MOVING_UP), rel=0.001)
    table = planner.api.get(f"/studies/{study['id']}/files/capacity.csv").text
    assert table.splitlines()[1].startswith("stop,M,1500,0,8,90,")


def test_only_a_remedy_becomes_a_variant(measured):
    planner, _, study = measured
    path = f"/studies/{study['id']}"
    for address, complaint in {
        "variants": "changes nothing",
        "versions": "changes nothing",
        "variants?remedy=99": "has no remedy 99",
    }.items():
        answer = planner.api.post(f"{path}/{address}", json={})
        assert answer.is_client_error
        assert complaint in answer.text
    variant = planner.api.add(f"{path}/variants?remedy=1")
    assert variant["name"] == "Test: Stop M has 2 halting places; operation.second_halt is 5"


def test_an_unknown_line_and_a_wrong_level_are_refused(measured):
    planner, scenario, _ = measured
    assert "Use one of: 1." in planner.api.post(f"{scenario}/capacity", json={"line": "9"}).text
    page = planner.send_form(f"{scenario}/versions/1/capacity/", level=150, replications=1, seed=1)
    assert "less than or equal to 100" in words(page)


def test_a_study_in_which_nothing_varies_is_repeated_with_typical_assumptions(planner):
    scenario = planner.api.upload(busy_stop(2).files())
    path = f"/studies/{planner.api.add(f'{scenario}/capacity', line='1')['id']}"
    assert "Measure with typical assumptions" in words(planner.ended(f"{path}/"))
    again = planner.api.ended(planner.send_form(f"{path}/typical/").url.path.rstrip("/"))
    summary = again["summary"]
    assert (again["version"], summary["replications"], summary["headroom"]["line"]) == (2, 5, "1")


def test_a_full_depot_leads_to_the_study(planner):
    scenario = planner.upload(with_depots("Near,100,0,1").files())
    assert "Measure the room at termini and depots" in words(planner.get(scenario))


def test_priority_at_a_light_has_a_form_with_a_map(measured):
    planner, scenario, _ = measured
    page = planner.get(f"{scenario}/versions/1/what-if/?kind=light_priority")
    assert "Click the track to place it" in words(page)
    address = page.text.split('id="edit"')[1].split('action="')[1].split('"')[0]
    made = planner.send_form(address, x=2500, y=0, radius=50, priority="True")
    assert "Trams have priority at the lights near B" in words(made)


def test_from_a_scenario_to_the_variant_of_a_remedy_in_the_browser(signed_in, planner, service):
    page = signed_in
    page.goto(service.url + planner.upload(busy_stop(90).files()))
    page.get_by_role("link", name="Improve").click()
    page.get_by_role("button", name="Measure the capacity").click()
    expect(page.locator("h1")).to_contain_text("M towards B is the bottleneck")
    cause, chart = page.get_by_text("Double halting is the cause"), page.locator("#place-chart")
    expect(chart).to_contain_text("A to B")
    page.get_by_role("link", name="A towards M").click()
    expect(chart).to_contain_text("To M")
    expect(cause.first).to_be_hidden()
    page.get_by_label("One place").select_option("place-1")
    expect(cause.first).to_be_visible()
    page.get_by_role("row", name="Halts 20% shorter").get_by_role("button").click()
    expect(page.locator("#edits")).to_contain_text("20%")
    expect(page.get_by_role("button", name="Compare", exact=True)).to_be_visible()
