"""A form is carried out once, and a slow page arrives."""

import re
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from railcast.scenarios.models import Scenario, Version
from tests.service.visitor import number_in, words


def key_on(visitor, path):
    return re.findall(r'name="form_key" value="(.+?)"', visitor.get(path).text)[-1]


def test_a_form_that_arrives_four_times_at_once_is_carried_out_once(planner, shuttle):
    def at_once(path, files=None, **fields):
        fields["form_key"] = key_on(planner, "/account/")
        with ThreadPoolExecutor(4) as pool:
            pages = list(pool.map(lambda _: planner.send_form(path, files, **fields), range(4)))
        [(status, led_to)] = {(page.status_code, page.url.path) for page in pages}
        assert status == 200
        return led_to

    scenario = at_once("/scenarios/new/", shuttle.files(), name="Once")
    planner.checked(scenario)
    run = at_once(f"{scenario}versions/1/run/", replications=1, seed=1)
    edit = {"stop": "*", "line": "*", "change": "add", "value": 5}
    variant = number_in(at_once(f"{scenario}versions/1/variant/?kind=halting", **edit))
    at_once(f"/scenarios/{variant}/edits/?kind=halting", **edit)
    own = Scenario.objects.filter(owner=planner.user).order_by("id")
    assert [(each.versions.count(), each.runs.count()) for each in own] == [(1, 1), (2, 0)]
    assert at_once(f"{run}delete/") == scenario


def test_other_values_a_refused_form_and_one_with_no_key_are_no_repeats(planner):
    key = key_on(planner, "/account/")
    for _ in range(2):
        assert "is required" in words(planner.send_form("/account/tokens/", name="", form_key=key))
        planner.send_form("/account/tokens/", name="script")
        for name in "ab":
            planner.send_form("/account/tokens/", name=name, form_key=key)
    names = sorted(planner.user.tokens.values_list("name", flat=True))
    assert names == ["a", "b", "script", "script", "tests"]


def test_a_double_click_shows_the_token_and_a_reload_makes_no_other(service, planner, signed_in):
    page = signed_in
    page.goto(f"{service.url}/account/")
    page.locator("[name=name]").fill("nightly")
    page.get_by_role("button", name="Make a token").dblclick()
    expect(page.locator(".secret")).to_be_visible()
    page.reload()
    expect(page.locator("h1")).to_have_text("This form was sent already")
    assert planner.user.tokens.filter(name="nightly").count() == 1


def test_going_back_allows_a_second_run(service, planner, signed_in, shuttle):
    page, scenario = signed_in, planner.upload(shuttle.files())
    page.goto(service.url + scenario)
    for count in (1, 2):
        page.get_by_role("button", name="Start the run").dblclick()
        page.wait_for_url("**/runs/**")
        assert planner.api.read(f"{scenario}runs")["count"] == count
        planner.ended(page.url)
        expect(page.locator("#tabs")).to_be_visible()
        page.go_back()


def test_a_page_that_is_slower_than_its_poll_is_loaded_once(service, planner, signed_in, shuttle):
    page, scenario = signed_in, planner.upload(shuttle.files())
    version = Version.objects.filter(scenario=number_in(scenario))
    version.update(status="checking")
    page.goto(service.url + scenario)
    page.evaluate("addEventListener('htmx:beforeRequest', () => console.log('poll'))")
    held = []
    page.route(service.url + scenario, lambda route: held.append(route))
    with page.expect_request(service.url + scenario):
        version.update(status="ready")
    for _ in range(3):
        page.wait_for_event("console", lambda message: message.text == "poll")
    assert len(held) == 1
    held[0].continue_()
    expect(page.locator("h1")).to_contain_text("Ready to run")
