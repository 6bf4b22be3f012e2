"""How far a result can be trusted, on the service's pages and in its API."""

import io
import re

import openpyxl
import pytest

from railcast.runs.models import Run
from simcore.findings import Finding
from simcore.results.trust.verdict import Trust
from tests.jams import avenue, crowded_stop
from tests.map_views import layers_of
from tests.service.installation import wait_for
from tests.service.test_assessments import add, outcome
from tests.service.visitor import figures, number_in, words

UNSOUND = "This result is unsound: the trams jam."
PAGES = ("", "lost-time/", "line/", "stop/", "time-distance/", "trip/", "replay/", "downloads/")


def heading(page):
    return re.search(r"<h1[^>]*>(.*?)</h1>", page.text, re.S)[1]


@pytest.fixture(scope="module")
def jam(new_user):
    planner = new_user()
    scenario = planner.api.upload(crowded_stop().files())
    return planner, scenario, planner.api.run(scenario, replications=2)


def test_the_verdict_is_that_of_the_command(jam):
    planner, _, run = jam
    expected = crowded_stop().run(replications=2).summary["trust"]
    assert expected["level"] == "unsound"
    assert planner.api.read(run)["trust"] == expected


@pytest.mark.parametrize("name", [*PAGES, "downloads/report.html"])
def test_every_page_opens_with_the_cause(jam, name):
    planner, _, run = jam
    page = planner.get(f"{run}/{name}")
    assert heading(page) == UNSOUND
    assert "Trams jam at the stop D" in page.text


def test_the_verdict_leads_to_the_findings_if_there_are_any(jam):
    planner, _, run = jam
    assert "See the findings" not in planner.get(f"{run}/").text
    scenario = planner.api.upload(crowded_stop().files() | {"notes.txt": b"Not used."})
    run = planner.api.run(scenario, replications=1)
    link = re.search(r'href="([^"#]+)#findings">See the findings', planner.get(f"{run}/").text)[1]
    assert link.startswith(scenario)
    assert 'id="findings"' in planner.get(link).text
    started = planner.api.add(f"{scenario}/comparisons", base=number_in(scenario), replications=1)
    planner.api.ended(path := f"/comparisons/{started['id']}")
    assert f'href="{link}#findings">See the findings' in planner.get(f"{path}/").text


def test_on_a_phone_the_tabs_take_one_row_and_a_doubt_unfolds(signed_in, planner, service):
    run = planner.api.run(planner.api.upload(avenue(300).files()))
    message = "some calls depend on track that is assumed. " + "Check the findings. " * 20
    doubt = Trust((Finding("warning", "trust.guessed", message, ""),))
    Run.objects.filter(id=number_in(run)).update(stored_trust=doubt.as_dict())
    page = signed_in
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{service.url}{run}/")
    tabs = [tab.bounding_box() for tab in page.locator(".tabs a").all()]
    assert (len(tabs), len({tab["y"] for tab in tabs})) == (5, 1)
    assert tabs[-1]["x"] + tabs[-1]["width"] <= 390
    assert tabs[0]["height"] < 3 * 15 + 11  # under three lines with their padding
    assert "Check the findings" not in page.locator(".trust").inner_text()
    page.locator(".trust summary").click()
    assert "Check the findings" in page.locator(".trust").inner_text()


def test_the_map_rings_the_jam(jam):
    planner, _, run = jam
    [reason] = planner.api.read(run)["trust"]["reasons"]
    rings = layers_of(figures(planner.get(f"{run}/"))[0])["Where it fails"]
    assert rings["points"] == [[reason["x"], reason["y"]]]


def test_the_card_and_the_workbook_carry_it(jam):
    planner, _, run = jam
    cards = words(planner.get("/?shelf=mine"))
    assert "The trams jam unsound" in cards
    assert "on time" not in cards
    book = openpyxl.load_workbook(io.BytesIO(planner.get(f"{run}/downloads/results.xlsx").content))
    assert book.worksheets[0]["A1"].value == UNSOUND


def test_a_comparison_says_which_side_is_unsound(jam):
    planner, scenario, _ = jam
    base = number_in(planner.api.upload(crowded_stop(halt=10).files()))
    started = planner.api.add(f"{scenario}/comparisons", base=base, replications=2)
    found = planner.api.ended(path := f"/comparisons/{started['id']}")
    assert (found["answer"], found["trust"]["level"]) == (UNSOUND, "unsound")
    assert "In the variant, trams jam" in words(planner.get(f"{path}/"))


def test_an_assessment_does_not_pass_on_an_unsound_model(jam, outside):
    planner, scenario, _ = jam
    lax = [{"kpi": "punctuality", "bound": "at_least", "value": 0}]
    assessment = add(planner.api, scenario, thresholds=lax, emails=["jam@localhost"])
    planner.api.add(f"{assessment}/outcomes")
    found = outcome(planner.api, assessment)
    assert (found["status"], found["trust"]["level"]) == ("failed", "unsound")
    [mail] = wait_for(lambda: outside.mails_to("jam@localhost"))
    assert mail["Subject"].endswith("Failed: unsound, as the trams jam")
    assert "Met." not in mail.get_content()
    assert heading(planner.get(f"{assessment}/")) == UNSOUND


def test_a_run_that_was_stored_without_a_verdict_is_not_called_sound(planner):
    run = planner.api.run(planner.api.upload(avenue(300).files()))
    assert "This result is sound." in words(planner.get(f"{run}/"))
    Run.objects.filter(id=number_in(run)).update(stored_trust=None)
    assert planner.api.read(run)["trust"] is None
    assert "Nobody has judged" in words(planner.get(f"{run}/"))
    assert "not judged" in words(planner.get("/?shelf=mine"))
