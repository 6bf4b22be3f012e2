"""Assessments that first recalibrate on a recording's days."""

from datetime import datetime
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from railcast.recordings.models import Recording
from railcast.recordings.recalibrating import go_on_recalibrating
from railcast.schedules.models import Outcome
from tests.building import EIGHT
from tests.fixing import positions_of
from tests.realtime import SETTINGS, replayed
from tests.service.installation import wait_for
from tests.service.observing import line, record, upload_observed
from tests.service.test_assessments import NEVER, ON_TIME, add
from tests.service.test_recordings import ZONE, ended_day, reasons, stored, today
from tests.service.visitor import number_in, words


def with_recording(api, outside, plan):
    scenario = api.upload(plan.files())
    body = {"address": outside.web.url, "time_zone": ZONE, "is_paused": True}
    api.put(f"{scenario}/recording", json=body).raise_for_status()
    return scenario


def add_day(api, scenario, back, **how):
    """As if it had been recorded so many days ago."""
    table = record(days=1, **how).replace(b"2025-03-03", f"2025-03-{20 - back}".encode())
    observed = upload_observed(api, scenario, table, f"day {back}.csv")["id"]
    ended_day(Recording.objects.get(scenario=number_in(scenario)), back, observed)


def assess(api, assessment):
    number = api.add(f"{assessment}/outcomes")["id"]

    def ended():
        go_on_recalibrating()  # spares the wait for the tick
        return not Outcome.objects.filter(id=number, status="running").exists()

    wait_for(ended)
    return api.read(f"{assessment}/outcomes")["items"][0]


def test_it_runs_on_the_last_days_of_its_timetable_and_says_when_there_are_no_new_ones(
    planner, outside
):
    """As observed, trips take 130 s where 100 s are planned. The old model is never late."""
    api, outside.web.pages["/fits"] = planner.api, 204
    scenario, mailbox = with_recording(api, outside, line(EIGHT - 60)), "fits@localhost"
    add_day(api, scenario, 5, run=80)
    add_day(api, scenario, 4, run=80)
    timetable = ("timetable.csv", line().files()["timetable.csv"])
    api.post(f"{scenario}/files", files={"files": timetable}).raise_for_status()
    add_day(api, scenario, 3, run=129)
    ended_day(Recording.objects.get(scenario=number_in(scenario)), 2)
    add_day(api, scenario, 1, run=131)
    reports = {"emails": [mailbox], "webhook": f"{outside.web.url}/fits"}
    assessment = add(api, scenario, recalibrate_days=4, **reports)

    first = assess(api, assessment)
    assert (first["status"], first["version"], first["recalibrated"]) == ("failed", 3, True)
    assert first["checks"][0]["found"][0] == pytest.approx((0 + 50 + 80) / 3, abs=3)
    note = first["recalibration"]["message"]
    assert note.startswith("Recalibrated on 2 recorded days")
    assert ("(another timetable)" in note, "(nothing was recorded)" in note) == (True, True)
    study = f"/studies/{first['recalibration']['study']}"
    assert api.read(study)["summary"]["days"] == 2
    assert "The data is day 3.csv, day 1.csv." in words(planner.get(f"{study}/"))

    second = assess(api, assessment)
    assert (second["version"], second["calibrated"], second["recalibrated"]) == (3, True, False)
    assert second["recalibration"]["status"] == "no_new_days"
    mails = wait_for(lambda: outside.mails_to(mailbox)[1:] and outside.mails_to(mailbox))
    assert [mail["Subject"].endswith("(not recalibrated)") for mail in mails] == [False, True]
    assert "Not recalibrated. There is no new day" in mails[1].get_content()
    [hook] = wait_for(lambda: [b for _, b in outside.web.posted if b["id"] == second["id"]])
    assert (hook["recalibrated"], hook["recalibration"]) == (False, second["recalibration"])
    assert "Not recalibrated. There is no new day" in words(planner.get(f"{assessment}/"))

    api.add(f"{scenario}/versions/2/restore")
    third = Outcome.objects.filter(id=api.add(f"{assessment}/outcomes")["id"])
    api.add(f"/studies/{wait_for(lambda: third.get().study_id)}/cancel")
    wait_for(lambda: go_on_recalibrating() or not third.get().is_recalibrating)
    assert "cancelled. Version 4 is taken as it is" in third.get().recalibration_note


def test_from_a_live_feed_to_a_verdict_on_the_model_that_it_shows(planner, outside):
    """The real trams are slower than the model, and so late."""
    api, real = planner.api, line().set(operation__speed_ratio__mean=0.55).drive()
    days = [
        replayed(positions_of(real, 5, 2, day), datetime(2025, 3, day, tzinfo=ZoneInfo(ZONE)))
        for day in (3, 4)
    ]
    outside.web.pages["/live"] = 503
    scenario = api.upload(line().files() | {"scenario.toml": SETTINGS.encode()})
    recording, feed = f"{scenario}/recording", {"address": f"{outside.web.url}/live", "seconds": 1}
    api.put(recording, json=feed | {"time_zone": ZONE}).raise_for_status()
    wait_for(lambda: reasons(api, recording))
    closed = []
    for day in days:
        outside.web.pages["/live"] = day
        today(api, recording, messages=1)
        api.put(recording, json={"is_paused": True}).raise_for_status()
        closed.append(api.add(f"{recording}/close"))
        outside.web.pages["/live"] = 503
        api.put(recording, json={"is_paused": day is days[-1]}).raise_for_status()

    found = assess(api, add(api, scenario, recalibrate_days=7))  # it waits for the days
    assert (found["status"], found["recalibrated"]) == ("failed", True)
    visits = real.visits.select(
        pl.when(stop="C")
        .then(pl.col("arrival") - pl.col("scheduled_arrival"))
        .otherwise(pl.col("departure") - pl.col("scheduled_departure"))
    )
    assert found["checks"][0]["found"][0] == pytest.approx(visits.mean().item(), abs=3)
    assert api.read(f"/studies/{found['recalibration']['study']}")["summary"]["days"] == 2
    assert "the recording has" in str(stored(api, recording, closed[0])["findings"])


def test_the_old_model_is_never_passed_off_as_recalibrated(planner, outside):
    api = planner.api
    scenario = with_recording(api, outside, line())
    assessment = add(api, scenario, recalibrate_days=7)

    def said():
        found = assess(api, assessment)
        assert (found["status"], found["version"], found["recalibrated"]) == ("passed", 1, False)
        assert "Passed (not recalibrated)" in words(planner.get("/assessments/"))
        return found["recalibration"]["message"]

    assert "No recorded day has ended yet" in said()
    add_day(api, scenario, 2, trips=3)
    assert "The calibration failed." in said()
    add_day(api, scenario, 1, run=900)
    assert "The calibration is unsound" in said()
    api.delete(f"{scenario}/recording").raise_for_status()
    assert "no recording" in said()


def test_a_client_that_does_not_know_the_option_leaves_it_alone(planner):
    api = planner.api
    assessment = add(api, api.upload(line().files()), recalibrate_days=7)
    body = {"name": "N", "schedule": NEVER, "thresholds": ON_TIME}
    assert api.put(assessment, json=body).json()["recalibrate_days"] == 7
    form = {"name": "N", "days": "cron", "schedule": NEVER, "time_zone": "UTC", "seed": 1}
    form |= {"replications": 2, "form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 1, "form-0-line": "*"}
    form |= {"form-0-kpi": "delay_mean", "form-0-bound": "at_most", "form-0-value": 5}
    for given, days in (({}, 7), ({"recalibrate_days": 3}, 3), ({"recalibrate_days": ""}, 0)):
        assert planner.send_form(f"{assessment}/change/", **form, **given).history
        assert api.read(assessment)["recalibrate_days"] == days
