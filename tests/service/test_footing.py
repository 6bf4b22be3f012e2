"""What the service's results rest on, and the way from there to the typical assumptions."""

import io
import re

import openpyxl
import polars as pl
import pytest
from pytest import approx

from tests.results.test_footing import CHANCE_ALONE, NOTHING_VARIES, RANDOM_HALTS, shuttle
from tests.service.installation import wait_for
from tests.service.test_assessments import add, outcome
from tests.service.visitor import Visitor, number_in, words

SLOW_HALTS = "*,*,constant,80,,,"


def click(planner, page, title):
    [action] = re.findall(rf'action="([^"]+)">(?:<input[^>]*>)+<button[^>]*>{title}', page.text)
    return planner.send_form(action)


def assert_is_certain(page):
    assert NOTHING_VARIES in words(page)
    assert "±" not in words(page)


def assert_is_typical(planner, page):
    assert CHANCE_ALONE in words(page)
    link = re.search(r'rests on <a href="([^"]+)">typical assumptions', page.text)[1]
    assert "Drivers that differ" in words(planner.get(link))


def finished(planner, page):
    return planner.ended(page.url.path)


@pytest.mark.parametrize(
    ("asked", "count"),
    [({}, 1), ({"precision": 0.1}, 1), ({"replications": 3}, 3)],
)
def test_where_nothing_varies_only_a_stated_count_is_run_and_none_has_an_interval(
    planner, asked, count
):
    api = planner.api
    run = f"/runs/{api.add(f'{api.upload(shuttle().files())}/runs', **asked)['id']}"
    found = api.ended(run)
    assert (found["replications"], found["replications_done"]) == (count, count)
    assert (found["varies"], found["assume"]) == (False, "plain")
    assert found["precision_reached"] is (True if "precision" in asked else None)
    assert found["headline"]["delay_mean"][1] is None
    assert pl.read_csv(api.get(f"{run}/stop_visits.csv").content).height == count * 8 * 3
    assert pl.read_csv(api.get(f"{run}/kpis.csv").content)["ci_low"].is_null().all()
    for name in ("", "?line=1", "lost-time/", "line/", "stop/", "trip/", "downloads/report.html"):
        assert_is_certain(planner.get(f"{run}/{name}"))
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{run}/results.xlsx").content))
    assert NOTHING_VARIES in dict(book["About"].values)["Caveat"]


def test_two_clicks_lead_from_a_model_without_chance_to_tables_of_its_own(signed_in, planner):
    page, scenario = signed_in, planner.upload(shuttle().files())
    page.goto(str(planner.base_url.join(scenario)))
    page.get_by_role("button", name="Start the run").click()  # with the count that is offered
    page.get_by_text("One replication.").wait_for()
    page.get_by_role("button", name="Run it with typical assumptions").click()
    page.get_by_text("Means of 10 replications").wait_for()
    typical = f"/runs/{number_in(page.url.partition('/runs/')[2])}"
    page.get_by_role("link", name="typical assumptions").click()
    page.get_by_role("button", name="Save them as tables").click()
    page.get_by_text("Saved the typical assumptions").first.wait_for()

    api, scenario = planner.api, scenario.rstrip("/")
    saved = api.run(scenario, replications=10)
    assert [api.read(run)["assume"] for run in (typical, saved)] == ["typical", "plain"]
    assert api.get(f"{saved}/stop_visits.csv").text == api.get(f"{typical}/stop_visits.csv").text


def test_the_api_switches_and_saves_only_from_the_newest_version(planner):
    api = planner.api
    api.ended(scenario := api.upload(shuttle().files()))
    assert api.post(f"{scenario}/versions/1/saved-assumptions").status_code == 409
    assert api.add(f"{scenario}/versions/1/typical")["number"] == 2
    assert api.ended(f"{scenario}/versions/2")["typical"]
    for number in (1, 2):
        assert api.post(f"{scenario}/versions/{number}/typical").status_code == 409
    saved = api.add(f"{scenario}/versions/2/saved-assumptions")
    assert "entry_delays.csv" in [file["name"] for file in saved["files"]]
    assert api.post(f"{scenario}/versions/2/saved-assumptions").status_code == 409


def test_a_read_only_link_lists_the_assumptions_and_offers_no_button(service, planner):
    api = planner.api
    plain = api.run(scenario := api.upload(shuttle().files()))
    stranger = Visitor(service.url)
    assert "with typical assumptions" not in words(stranger.get(api.add(f"{plain}/links")["url"]))
    api.add(f"{scenario}/versions/1/typical")
    assert_is_typical(stranger, stranger.get(api.add(f"{api.run(scenario)}/links")["url"]))


def compared(api, halts):
    base, variant = api.upload(shuttle().files()), api.upload(shuttle(halts).files())
    path = f"/comparisons/{api.add(f'{variant}/comparisons', base=number_in(base))['id']}"
    found = api.ended(path)
    return path, found, [api.read(f"/runs/{found[run]}") for run in ("base_run", "variant_run")]


def test_a_comparison_without_chance_is_exact_and_one_click_switches_both_sides(planner):
    path, found, runs = compared(planner.api, SLOW_HALTS)
    assert [run["replications"] for run in runs] == [1, 1]
    change = found["differences"]["delay_mean"]
    assert (found["varies"], change["half_width"], change["verdict"]) == (False, None, "worse")
    assert_is_certain(page := planner.get(f"{path}/"))
    again = finished(planner, click(planner, page, "Compare both"))
    assert "The result rests on" in words(again)
    assert_is_typical(planner, again)


def test_where_one_side_varies_the_interval_of_the_difference_is_that_sides(planner):
    _, found, (base, variant) = compared(planner.api, RANDOM_HALTS)
    assert (base["replications"], variant["replications"], found["varies"]) == (1, 10, True)
    (before, _), (after, spread) = (run["headline"]["delay_mean"] for run in (base, variant))
    change = found["differences"]["delay_mean"]
    assert (change["mean"], change["half_width"]) == approx((after - before, spread))
    assert CHANCE_ALONE in found["caveat"]


def test_a_sweep_says_that_nothing_varies_and_one_click_repeats_it(planner):
    api, swept = planner.api, {"edit": {"kind": "halting"}, "varied": "value", "values": [5, 30]}
    path = f"/sweeps/{api.add(f'{api.upload(shuttle().files())}/sweeps', **swept)['id']}"
    assert_is_certain(page := planner.ended(f"{path}/"))
    assert api.read(path)["varies"] is False
    assert_is_typical(planner, finished(planner, click(planner, page, "Sweep with")))


def test_advice_says_that_nothing_varies_and_one_click_repeats_it(planner):
    api = planner.api
    path = f"/studies/{api.add(f'{api.upload(shuttle().files())}/advice')['id']}"
    found = api.ended(path)
    assert (found["steps"], found["summary"]["varies"]) == (1, False)
    assert_is_certain(page := planner.get(f"{path}/"))
    assert_is_typical(planner, finished(planner, click(planner, page, "Advise with")))


def test_an_assessment_runs_once_until_something_varies(planner, outside):
    api = planner.api
    path = add(api, api.upload(shuttle().files()), replications=10, emails=["same@localhost"])
    api.add(f"{path}/outcomes")
    assert outcome(api, path)["varies"] is False
    [mail] = wait_for(lambda: outside.mails_to("same@localhost"))
    assert NOTHING_VARIES in mail.get_content()
    assert_is_certain(page := planner.get(f"{path}/"))
    click(planner, page, "Assess it with")
    runs = [api.read(f"/runs/{outcome(api, path, number)['run']}") for number in (1, 2)]
    assert [run["replications"] for run in runs] == [1, 10]
    assert_is_typical(planner, planner.get(f"{path}/"))
