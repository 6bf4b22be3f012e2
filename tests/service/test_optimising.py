"""Optimisations in the service."""

import json
import re

import pytest
from django.db import transaction
from playwright.sync_api import expect
from pytest import approx

from railcast.jobs.lifecycle import GoneError
from railcast.jobs.models import Task
from railcast.scenarios.models import Scenario
from railcast.studies import trials
from railcast.studies.lifecycle import cancel_study, stop_study
from railcast.studies.models import OpenTrial, Study
from simcore.optimising.trials import Scores, Trial, judge
from tests.building import HALTING
from tests.optimising.test_study import BUNCHED_WAIT, OTHER_LEVERS, bunched
from tests.service.installation import wait_for
from tests.service.visitor import number_in, words

FORM = {"levers": "offsets", "minutes": 1, "largest_shift": 10, "replications": 20, "seed": 1}
FORM["whole_minutes"] = "on"
TRIALS = [Trial([{"kind": "retime", "line": "2", "minutes": n}], 7, 2) for n in (1, 2, 3, 4)]


def varying():
    return bunched().table("halting", HALTING, "*,*,lognormal,20,8,,")


@pytest.fixture(scope="module")
def optimised(new_user):
    planner = new_user()
    scenario = planner.upload(bunched().files()).rstrip("/")
    started = planner.api.add(f"{scenario}/optimisations", fix_lines=["1"], without=OTHER_LEVERS)
    return planner, scenario, planner.api.ended(f"/studies/{started['id']}")


@pytest.fixture
def searching(planner):
    """A study whose search is this process, and its scenario."""
    version = Scenario.objects.get(id=number_in(planner.upload(varying().files()))).newest
    own = {"kind": "optimisation", "status": "running", "options": {}, "steps": 100}
    study = Study.objects.create(version=version, author=planner.user, **own)
    yield study, varying().load()
    cancel_study(study)


def test_a_study_has_its_answer_and_its_files(optimised):
    planner, _, study = optimised
    assert (study["kind"], study["status"], study["steps_done"]) == ("optimisation", "done", 100)
    assert f"the combined wait falls from {BUNCHED_WAIT:.0f}\u00a0s to 150" in study["answer"]
    changes = planner.api.get(f"/studies/{study['id']}/files/changes.csv").text
    assert "Line 2 leaves 4 minutes later" in changes
    page = planner.get(f"/studies/{study['id']}/")
    assert all(f"/files/{name}" in page.text for name in study["downloads"])
    assert "Fixed: line 1." in words(page)


def test_a_choice_becomes_a_variant_with_its_edits(optimised):
    planner, _, study = optimised
    path = f"/studies/{study['id']}/variants"
    assert "has no choice 9" in planner.api.post(f"{path}?choice=9").text
    run = planner.api.run(f"/scenarios/{planner.api.add(path)['id']}")
    rows = planner.api.get(f"{run}/kpis.csv").text.splitlines()
    [wait] = (row.split(",")[3] for row in rows if row.startswith("*,*,combined_wait,"))
    assert float(wait) == approx(150, abs=0.1)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"largest_shift": 0.5}, "The largest shift (0.5 min) clashes with whole minutes"),
        ({"levers": "blocks"}, "The levers that are on can change nothing"),
        ({"fix_lines": ["1", "2"]}, "All lines are fixed"),
        ({"fix_connections": "B, 1, 9"}, "Use one of: 1, 2."),
        ({"minutes": 600}, "at most 90 minutes"),
    ],
)
def test_clashes_are_shown_on_the_form(optimised, fields, complaint):
    planner, scenario, _ = optimised
    page = planner.send_form(f"{scenario}/versions/1/optimise/", **FORM | fields)
    assert complaint in words(page)
    assert page.url.path.endswith("/optimise/")


def test_a_clash_that_needs_the_model_leads_back_to_the_form_with_its_limits(optimised):
    planner, scenario, _ = optimised
    limits = {"vehicles": 1, "fix_lines": "2", "fix_connections": "B,1,2"}
    started = planner.send_form(f"{scenario}/versions/1/optimise/", **FORM | limits)
    page = planner.ended(started.url.raw_path.decode())
    assert page.url.path == f"{scenario}/optimisation/"
    assert "within these limits. The most vehicles (1) clash with" in words(page)
    form = page.text
    ticked = re.findall(r'name="(?:levers|fix_lines)" value="(\w+)"[^>]* checked', form)
    assert ticked == ["offsets", "2"]
    assert 'name="vehicles" value="1"' in form
    assert "B, 1, 2</textarea>" in form


def test_a_stop_keeps_the_best(planner):
    scenario = planner.upload(varying().files()).rstrip("/")
    number = planner.api.add(f"{scenario}/optimisations", replications=4)["id"]
    path, row = f"/studies/{number}", Study.objects.filter(id=number)
    # A search this small would end before a request could stop it, so its row is held meanwhile.
    while True:
        with transaction.atomic():
            study = row.select_for_update(no_key=True).get()
            assert study.is_active
            if study.best_so_far.startswith("Best so far, not yet checked"):
                assert "Stop, and keep the best" in (page := words(planner.get(f"{path}/")))
                assert "not yet checked: the combined wait" in page
                stop_study(study)
                break
    study = planner.api.ended(path)
    assert study["status"] == "done"
    assert (study["summary"]["stopped"], study["summary"]["improved"]) == (True, True)
    assert planner.api.add(f"{path}/stop")["status"] == "done"


def test_a_worker_judges_as_the_search_would(searching):
    study, scenario = searching
    [number] = trials.hand_out(study, TRIALS[:1])
    stored = wait_for(lambda: OpenTrial.objects.get(id=number).scores)
    assert Scores(**json.loads(stored)) == judge(scenario, TRIALS[0])


@pytest.mark.parametrize("workers", ["at work", "silent"])
def test_the_search_gets_every_score_whatever_the_workers_do(searching, monkeypatch, workers):
    study, scenario = searching
    if workers == "silent":  # they take a trial, and leave it
        monkeypatch.setattr(trials, "ENGINE", "another")
        monkeypatch.setattr(trials, "waiting", Task.objects.none)
    assert trials.SharedJudge(study, scenario)(TRIALS) == [judge(scenario, t) for t in TRIALS]
    assert not OpenTrial.objects.filter(study=study).exists()
    assert not Task.objects.filter(work="study.trial", subject=study.id).exists()


def test_a_cancelled_search_hands_out_nothing(searching):
    study, scenario = searching
    cancel_study(study)
    with pytest.raises(GoneError):
        trials.SharedJudge(study, scenario)(TRIALS)


def test_from_a_scenario_to_a_change_taken_back_in_the_browser(signed_in, planner, service):
    page = signed_in
    page.set_viewport_size({"width": 1200, "height": 800})
    page.goto(service.url + planner.upload(bunched().files()))
    page.get_by_role("link", name="Improve").click()
    page.get_by_role("link", name="A better timetable").click()
    page.wait_for_url("**/optimisation/")
    tabs = page.get_by_role("navigation", name="Scenario").get_by_role("link").all()
    assert len({tab.bounding_box()["y"] for tab in tabs}) == 1
    page.get_by_label("1", exact=True).check()
    page.get_by_label("Running times").uncheck()
    page.get_by_role("button", name="Search for a better timetable").click()
    expect(page.locator("h1")).to_contain_text("the combined wait falls")
    expect(page.locator("#choices figure").first).to_contain_text("Today")
    page.get_by_role("row", name="chosen").get_by_role("button").click()
    expect(page.locator("#edits")).to_contain_text("Line 2 leaves 4 minutes later")
    page.get_by_role("button", name="Take back").first.click()
    expect(page.get_by_text("Took back: Line 2").first).to_be_attached()
