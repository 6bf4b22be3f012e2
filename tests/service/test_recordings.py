"""Recordings of a GTFS-Realtime feed, which the real workers poll."""

import csv
import io
import itertools
import random
import threading
import zipfile
from datetime import datetime, timedelta
from functools import partial
from zoneinfo import ZoneInfo

import pytest
from django.db import connection
from django.utils import timezone

from railcast.jobs.models import Task
from railcast.jobs.works import STANDING
from railcast.observations.models import ObservedSet
from railcast.recordings.lifecycle import keep_polling
from railcast.recordings.models import Piece, Recording
from railcast.recordings.storing import store_ended_days
from railcast.recordings.timetables import version_of
from railcast.scenarios.models import Version
from railcast.scenarios.quotas import bytes_used
from tests.building import EIGHT, straight_line
from tests.realtime import message, moving
from tests.service.installation import wait_for
from tests.service.observing import line, record, upload_observed
from tests.service.visitor import number_in, words

ZONE = "Europe/Warsaw"
_PATHS = itertools.count()


@pytest.fixture(autouse=True)
def _nothing_goes_on_polling():
    yield
    Recording.objects.update(is_paused=True)


def start(api, outside, answer=moving, **fields):
    """Gives the recording's path. `answer(poll)` is what the feed says."""
    path, polls = f"/feed{next(_PATHS)}?key=s3cret", itertools.count(1)
    outside.web.pages[path] = lambda: answer(next(polls))
    recording = f"{api.upload(line().files())}/recording"
    body = {"address": outside.web.url + path, "seconds": 1, "time_zone": ZONE} | fields
    api.put(recording, json=body).raise_for_status()
    return recording


def today(api, recording, **least):
    def reached():
        day = api.read(recording)["today"]
        return day and all(day[key] >= value for key, value in least.items()) and day

    return wait_for(reached)


def reasons(api, recording):
    return [gap["reason"] for gap in api.read(f"{recording}/gaps")["items"]][::-1]


def stored(api, recording, day):
    def found():
        days = api.read(f"{recording}/days")["items"]
        return next(each for each in days if each["id"] == day["id"])["observed"]

    return api.ended(f"/observed/{wait_for(found)}")


def test_a_failing_feed_leaves_gaps_that_go_with_its_day(planner, outside):
    api, faults = planner.api, {2: 503, 3: b"<html>", 4: outside.forbidden.url}
    recording = start(api, outside, lambda poll: faults.get(poll, moving(poll)))
    assert today(api, recording, messages=2)["damaged"] == 1
    api.put(recording, json={"is_paused": True}).raise_for_status()
    assert (api.read(recording)["seconds"], outside.forbidden.requests) == (1, [])
    assert [each.split()[1] for each in reasons(api, recording)] == [
        "answered",
        "sent",
        "redirects",
    ]
    held = bytes_used(planner.user)

    day = api.add(f"{recording}/close")
    observed = stored(api, recording, day)
    assert (observed["name"], observed["time_zone"]) == (f"{day['date']}.zip", ZONE)
    archive = zipfile.ZipFile(io.BytesIO(api.get(f"/observed/{observed['id']}/download").content))
    assert sum(name.endswith(".pb.gz") for name in archive.namelist()) == day["messages"]
    gaps = list(csv.DictReader(archive.read(f"{day['date']}/gaps.csv").decode().splitlines()))
    assert [gap["reason"] for gap in gaps] == reasons(api, recording)
    assert bytes_used(planner.user) == held - day["size"] + observed["size"]
    assert not Piece.objects.filter(day=day["id"]).exists()
    assert api.post(f"{recording}/close").status_code == 409

    pages = [planner.get(f"{recording}/{more}") for more in ("", "change/", "../observed/")]
    assert "Not recording. The recording is paused." in words(pages[0])
    assert "503 Service Unavailable" in words(pages[0])
    assert not any("s3cret" in each.text for each in (*pages, api.get(recording)))
    planner.send_form(f"{recording}/resume/")
    since = datetime.fromisoformat(today(api, recording, messages=1)["began"])
    answer = f"Recording. Since {since.astimezone(ZoneInfo(ZONE)):%H:%M} it has recorded"
    assert answer in words(planner.get(f"{recording}/../observed/"))
    assert reasons(api, recording)[-1] == "The recording is paused."
    assert stored(api, recording, api.add(f"{recording}/close"))["name"].endswith(" part 2.zip")
    planner.send_form(f"{recording}/delete/")
    assert api.read(f"{recording.removesuffix('/recording')}/observed")["count"] == 2


def test_a_feed_that_hangs_holds_up_no_other_and_doubled_ticks_add_no_polls(planner, outside):
    api, is_over = planner.api, threading.Event()
    start(api, outside, lambda _: is_over.wait(9) and 503)
    recording = start(api, outside)

    def tick():
        keep_polling()
        connection.close()

    for each in [threading.Thread(target=tick) for _ in range(4)]:
        each.start()
    day = today(api, recording, messages=3)
    is_over.set()
    times = Piece.objects.filter(day=day["id"]).order_by("time").values_list("time", flat=True)
    assert 1 < (times[2] - times[0]).total_seconds() < 5
    assert Task.objects.filter(work=STANDING).count() == 1
    third = {"address": outside.web.url, "time_zone": ZONE}
    assert api.put(f"{api.upload(line().files())}/recording", json=third).status_code == 409
    api.delete(recording.removesuffix("/recording")).raise_for_status()
    assert not Piece.objects.filter(day=day["id"]).exists()


def test_downtime_is_a_gap_and_the_day_ends_by_itself(planner, outside):
    api = planner.api
    recording = start(api, outside)
    day = today(api, recording, messages=1)
    api.put(recording, json={"is_paused": True}).raise_for_status()
    row = Recording.objects.get(scenario=number_in(recording))
    began, polled, ends = (timezone.now() - timedelta(hours=h) for h in (5, 4, 1))
    row.days.update(began=began, ends=ends)
    row.stored_listener["polled"], row.saved = polled.isoformat(), began
    row.is_paused, row.rested_for = False, ""
    assert row.standing[0] == "failing"
    row.save()
    store_ended_days()
    stored(api, recording, day)
    assert api.read(f"{recording}/days")["items"][-1]["recorded_share"] == pytest.approx(0.25, 0.01)
    assert reasons(api, recording) == ["Railcast was not running, or had no worker."]


def test_a_day_and_a_quota_have_their_limits(new_user, outside):
    def large(poll):
        name = random.Random(poll).randbytes(400_000).hex()
        made = message(poll, tram=(50, poll))
        made.entity[0].vehicle.vehicle.label = name
        return made.SerializeToString()

    roomy, cramped = new_user(), new_user(quota_mb=1)
    cramped.api.upload(line().files() | {"notes.txt": b"-" * 300_000})
    one, other = (start(user.api, outside, large) for user in (roomy, cramped))
    for user, recording, why in ((roomy, one, "limit of 1 MB"), (cramped, other, "nearly used up")):
        wait_for(partial(reasons, user.api, recording))
        page = words(user.get(f"{recording}/"))
        assert ("Nothing is being recorded." in page, why in page) == (True, True)
        assert 0 < today(user.api, recording)["size"] < 2**20
    assert bytes_used(cramped.user) < 2**20


def ended_day(recording, back, observed=None, **fields):
    began = timezone.now() - timedelta(days=back)
    fields = {"messages": int(bool(observed)), "is_stored": True} | fields
    times = {"date": began.date(), "began": began, "ends": began + timedelta(hours=20)}
    return recording.days.create(observed_id=observed, is_closed=True, **times, **fields)


def test_the_oldest_days_go_but_not_for_a_feed_that_has_died(planner, outside):
    api = planner.api
    path = start(api, outside, days_kept=2, is_paused=True)
    scenario, recording = path.removesuffix("/recording"), Recording.objects.latest("id")
    sets = [upload_observed(api, scenario, record(days=1, run=90 + n))["id"] for n in range(4)]
    for back, observed in zip((9, 8, 7), sets, strict=False):
        ended_day(recording, back, observed)
    for back in (4, 3, 2):
        ended_day(recording, back, is_stored=back > 2)
    store_ended_days()
    wait_for(lambda: not recording.days.filter(is_stored=False).exists())
    statuses = [day["status"] for day in api.read(f"{path}/days")["items"]]
    assert statuses == ["empty", "empty", "stored", "stored"]
    assert sorted(ObservedSet.objects.filter(id__in=sets).values_list("id", flat=True)) == sets[1:]


def test_a_day_stays_with_the_timetable_that_ran(planner, outside):
    api = planner.api
    path = start(api, outside, is_paused=True)
    scenario, recording = path.removesuffix("/recording"), Recording.objects.latest("id")
    renamed = straight_line(2000, A=100, B=900, C=1700).trip("New", "ABC")

    def change(plan):
        file = ("timetable.csv", plan.files()["timetable.csv"])
        api.post(f"{scenario}/files", files={"files": file}).raise_for_status()
        api.ended(scenario)

    def ran(day, *trips):
        version, doubt = version_of(day, set(trips))
        return version.number, "version 3" in doubt

    ended_day(recording, 2, upload_observed(api, scenario, record(days=1))["id"])
    Version.objects.filter(scenario=number_in(scenario)).update(created="2020-01-01T00:00Z")
    day = ended_day(recording, 0)
    change(renamed)
    assert (ran(day, "T1", "T2"), ran(day, "New")) == ((1, False), (2, False))
    assert ran(ended_day(recording, 0), "T1") == (1, False)  # the new one does not hold yet
    change(line(EIGHT + 60))
    assert ran(day, "T1") == (1, True)


def test_only_an_allowed_host_and_a_known_time_zone_are_taken(planner, outside):
    api, feed = planner.api, {"address": f"{outside.web.url}/s3cret", "is_paused": True}
    plain = api.upload(line().files())
    for body, field in (
        ({"time_zone": ZONE}, "address"),
        (feed | {"address": f"{outside.forbidden.url}/s3cret", "time_zone": ZONE}, "address"),
        (feed | {"time_zone": "Mars"}, "time_zone"),
        (feed | {"seconds": 0}, "seconds"),
        (feed, "time_zone"),
    ):
        answer = api.put(f"{plain}/recording", json=body)
        assert (answer.status_code, field in answer.json()["detail"][0]["loc"]) == (422, True)
        assert "s3cret" not in answer.text
    form = {"address": feed["address"], "seconds": 20, "days_kept": 7, "is_paused": "on"}
    assert "states no time zone" in words(planner.send_form(f"{plain}/recording/change/", **form))
    zoned = api.upload(line().files() | {"scenario.toml": b'observed.time_zone = "Asia/Tokyo"'})
    planner.send_form(f"{zoned}/recording/change/", **form)
    planner.send_form(f"{zoned}/recording/change/", **form | {"address": "", "seconds": 30})
    saved = Recording.objects.get(scenario=number_in(zoned))
    assert (saved.time_zone, saved.address, saved.seconds) == ("Asia/Tokyo", feed["address"], 30)

    # As after the administrator has taken its host off the list.
    Recording.objects.filter(id=saved.id).update(address=outside.forbidden.url, is_paused=False)
    keep_polling()
    assert "is not allowed" in wait_for(lambda: reasons(api, f"{zoned}/recording"))[0]
    assert outside.forbidden.requests == []
    api.patch(zoned, json={"is_archived": True}).raise_for_status()
    assert api.read(f"{zoned}/recording")["reason"] == "The scenario is archived."
    wait_for(lambda: not Task.objects.filter(work=STANDING).exists())
