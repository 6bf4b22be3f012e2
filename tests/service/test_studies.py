"""Calibration and timetable advice in the service."""

import io
import zipfile

import pytest
from playwright.sync_api import expect
from pytest import approx

from railcast.scenarios.models import Content, Version
from railcast.studies.models import StudyFile
from railcast.studies.task import STUDY
from tests.building import EIGHT
from tests.calibration.test_advice import tight
from tests.service.installation import wait_for
from tests.service.observing import HALT, OWN_HEADER, OWN_NAMES, line, record, upload_observed
from tests.service.visitor import number_in, words

CALIBRATED, NOT_CALIBRATED = "is calibrated against 3 observed days", "is not calibrated"


def calibrate(api, scenario, content, **options):
    observed = upload_observed(api, scenario, content)["id"]
    started = api.add(f"{scenario}/calibrations", observed=observed, **options)
    return api.ended(f"/studies/{started['id']}")


@pytest.fixture(scope="module")
def calibrated(new_user):
    planner = new_user()
    scenario = planner.api.upload(line().files())
    return planner, scenario, calibrate(planner.api, scenario, record())


def test_from_an_upload_to_a_calibrated_version_in_the_browser(signed_in, planner, service):
    page = signed_in
    page.goto(service.url + planner.upload(line().files()))
    page.get_by_role("link", name="Calibrate it").click()
    page.get_by_role("link", name="Upload some first").click()
    table = {"name": "march.csv", "mimeType": "text/csv", "buffer": record(OWN_HEADER)}
    page.wait_for_load_state()  # a page shows before its scripts have run
    page.set_input_files("#id_files", table)
    page.get_by_role("button", name="Upload and clean").click()
    expect(page.locator("h1")).to_contain_text("cannot be used yet")
    for key, name in OWN_NAMES.items():
        page.fill(f"#id_{key}", name)
    page.get_by_role("button", name="Read it again").click()
    page.get_by_role("link", name="Calibrate the model to it").click()
    page.get_by_role("button", name="Calibrate").click()
    expect(page.locator("h1")).to_contain_text("On data left out of the fit")
    page.wait_for_load_state()  # the heading shows before the list has its script
    page.select_option("#interval", index=1)
    page.wait_for_url("**/?interval=1")
    expect(page.locator(".js-plotly-plot, .rail-map")).to_have_count(2)
    page.get_by_role("link", name="version 2", exact=True).click()
    expect(page.locator("main")).to_contain_text(CALIBRATED)


def test_the_calibrated_version_runs_as_was_observed(calibrated):
    planner, scenario, study = calibrated
    assert (study["made_version"], study["steps_done"]) == (2, study["steps"])
    run = planner.api.read(planner.api.run(scenario))
    assert run["headline"]["running_time"][0] == approx(2 * 101.5 + HALT, abs=2)
    assert len(planner.api.read(f"/studies/{study['id']}/report")["intervals"]) == 2


def test_each_result_says_whether_its_model_is_calibrated(calibrated):
    planner, scenario, _ = calibrated
    api = planner.api
    made = api.add(
        f"{scenario}/comparisons", base=number_in(scenario), base_version=1, replications=2
    )
    comparison = f"/comparisons/{made['id']}"
    for said in (api.ended(comparison)["calibration"], words(planner.get(f"{comparison}/"))):
        assert said.index(NOT_CALIBRATED) < said.index(CALIBRATED)
    for side, number, said in (("base", 1, NOT_CALIBRATED), ("variant", 2, CALIBRATED)):
        run, version = f"/runs/{made[f'{side}_run']}", f"{scenario}/versions/{number}"
        for page in (f"{run}/", f"{run}/downloads/report.html", f"{version}/"):
            assert said in planner.get(page).text, page
        assert {api.read(path)["calibrated"] for path in (run, version)} == {said == CALIBRATED}
    rule = {"kpi": "late", "bound": "at_most", "value": 0.5}
    made = api.add(
        f"{scenario}/assessments",
        name="Daily",
        schedule="0 0 29 2 *",
        thresholds=[rule],
        replications=2,
    )
    assessment = f"/assessments/{made['id']}"
    api.add(f"{assessment}/outcomes")
    assert CALIBRATED in words(planner.ended(f"{assessment}/"))
    assert api.read(f"{assessment}/outcomes")["items"][0]["calibrated"]


def test_a_job_that_comes_twice_makes_one_version(calibrated):
    before = Version.objects.count(), StudyFile.objects.count()
    STUDY.do(calibrated[2]["id"])
    assert (Version.objects.count(), StudyFile.objects.count()) == before


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (record(days=1, trips=3), "Add more days"),
        (b"trip,stop,arrival\nT1,Elsewhere,08:00\n", "no row has a time at a stop"),
    ],
    ids=["too few", "unmatched"],
)
def test_observations_that_carry_no_fit_make_no_version(planner, content, said):
    scenario = planner.api.upload(line().files())
    study = calibrate(planner.api, scenario, content)
    assert said in words(planner.get(f"/studies/{study['id']}/"))
    assert planner.api.post(f"/studies/{study['id']}/versions", json={}).status_code == 409
    assert (study["status"], planner.api.read(scenario)["version"]) == ("failed", 1)


def test_a_newer_version_is_replaced_only_on_request(planner):
    api = planner.api
    scenario = api.upload(line().files())
    api.add(f"{scenario}/edits", edit={"kind": "halting", "value": 5})
    study = calibrate(api, scenario, record(), version=1)
    path = f"/studies/{study['id']}"
    assert (study["status"], study["made_version"]) == ("done", None)
    assert "Make it version 3, without the later changes" in words(planner.get(f"{path}/"))
    assert api.post(f"{path}/versions", json={}).status_code == 409
    planner.send_form(f"{path}/version/", after=2)
    assert "Nothing was changed" in words(planner.send_form(f"{path}/version/", after=2))
    assert api.read(scenario)["version"] == 3
    assert "Changes up to version 2 are left out" in api.read(f"{scenario}/versions/3")["change"]


def test_an_interval_that_no_speed_can_fit_is_flagged_with_its_cause(planner):
    study = calibrate(planner.api, planner.api.upload(line().files()), record(run=30))
    page = words(planner.get(f"/studies/{study['id']}/"))
    assert "2 intervals to look into" in page
    assert "The runs from A to B are faster than" in page


def test_a_study_stops_when_it_is_cancelled(planner, service, city_files):
    scenario = planner.api.upload(city_files)  # so that it takes minutes, and is still running
    path = f"/studies/{planner.api.add(f'{scenario}/advice', replications=1000)['id']}"
    wait_for(lambda: planner.api.read(path)["status"] == "running")
    assert "was cancelled" in words(planner.send_form(f"{path}/cancel/"))
    service.prints(f"study {number_in(path)}: cancelled")
    assert planner.api.read(path)["downloads"] == []


def test_the_advised_timetable_becomes_a_variant_or_a_version(planner):
    api, scenario = planner.api, planner.upload(tight().files())
    fields = {"percentile": 85, "on_time_starts": 95, "replications": 5, "seed": 1}
    refused = planner.send_form(f"{scenario}versions/1/advise/", **fields | {"percentile": 850})
    assert 'value="850"' in refused.text
    path = planner.send_form(f"{scenario}versions/1/advise/", **fields).url.path
    page = words(planner.ended(path))
    assert "On time: better" in page
    assert "4 vehicles in place of 2" in page
    assert api.read(path[:-1])["summary"]["punctuality_gain"]["ci_low"] > 0
    timetable = planner.get(f"{path}files/timetable.csv").content
    feed = zipfile.ZipFile(io.BytesIO(api.get(f"{path}files/gtfs.zip").content))
    assert (
        len(feed.read("stop_times.txt").splitlines()) == len(timetable.splitlines()) == 1 + 40 * 4
    )
    assert "The model is doubtful and uncalibrated. On time" in page
    assert "have no positions" in page
    assert f"{path}files/timetable.xlsx" in planner.get(path).text
    assert zipfile.is_zipfile(io.BytesIO(planner.get(f"{path}files/timetable.xlsx").content))
    for way in ("variant/", "version/"):
        made = planner.checked(planner.send_form(path + way).url.path).url.path
        version = Version.objects.filter(scenario=number_in(made)).latest()
        assert (version.status, version.read_files()["timetable.csv"]) == ("ready", timetable)
        assert (made == scenario) == (way == "version/")


def test_a_studys_files_go_with_it_or_with_its_scenario(planner):
    api, scenario = planner.api, planner.api.upload(tight().files())
    for percentile, deletes_scenario in ((61, False), (62, True)):
        study = api.add(f"{scenario}/advice", percentile=percentile, replications=2)["id"]
        api.ended(f"/studies/{study}")
        digest = StudyFile.objects.get(study=study, name="running_times.csv").content_id
        api.delete(scenario if deletes_scenario else f"/studies/{study}").raise_for_status()
        assert not Content.objects.filter(pk=digest).exists()


def test_days_are_fitted_on_the_timetable_that_ran_on_them(planner):
    api, scenario = planner.api, planner.api.upload(line().files())
    observed = upload_observed(api, scenario, record())["id"]
    planner.send_form(f"{scenario}/files/", line(start=EIGHT - 240).files())
    started = api.add(f"{scenario}/calibrations", observed=observed)
    study = api.ended(f"/studies/{started['id']}")
    assert "timetable of version 1" in words(planner.get(f"/studies/{study['id']}/"))
    run = api.run(scenario)
    assert api.read(run)["headline"]["delay_mean"][0] == approx((0 + 21.5 + 23) / 3, abs=2)
    assert f",{EIGHT - 240}" in api.get(f"{run}/stop_visits.csv").text.splitlines()[1]
