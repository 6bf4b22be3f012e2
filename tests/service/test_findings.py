"""A scenario's findings on its page and in the API."""

from pytest import approx

from railcast.scenarios.models import Version
from simcore.findings import Finding
from tests.building import Plan
from tests.map_views import west_and_east
from tests.service.visitor import words

FOUND = [
    Finding("warning", "route.broken", "no way to <b>B</b>.", x=900, y=0, calls=30),
    Finding("warning", "timetable.stops_off_track", "Zoo is far.", x=100, y=80, calls=20),
    Finding("warning", "timetable.stops_off_track", "Park is far.", x=1700, y=0, calls=25),
    Finding("info", "timetable.cut_summary", "five of six trips run whole."),
]


def with_findings(planner, plan):
    path = planner.upload(plan.files())
    versions = Version.objects.filter(scenario=int(path.strip("/").rpartition("/")[2]))
    versions.update(findings=[finding.as_dict() for finding in FOUND])
    return path


def test_errors_come_before_warnings_and_notes(planner):
    plan = Plan().track(0, 1000).track(200, 300).stops(A=100, B=900).trip("T", "AQ")
    text = words(planner.get(planner.upload(plan.files() | {"notes.txt": b"Winter"})))
    order = [
        *("Stops that are not in the drawing To mend", 'stop "Q" is not'),
        *("Doubled strokes read as one track Repaired", "on top of each other for 100 m"),
        *("Files that are not used Left out", "notes.txt: this file is not used"),
    ]
    assert sorted(order, key=text.index) == order


def test_the_page_and_the_api_give_totals_and_then_groups_by_their_calls(planner, shuttle):
    path = with_findings(planner, shuttle)
    text = words(planner.get(path))
    order = ["Five of six trips", "2 findings, up to 45 calls", "Park is", "Zoo is", "30 calls"]
    assert sorted(order, key=text.index) == order
    assert "<b>B</b>" not in planner.get(path).text
    found = planner.api.read(path.rstrip("/"))["grouped_findings"]
    assert found == planner.api.read(f"{path}versions/1")["grouped_findings"]
    assert found["totals"] == [FOUND[3].as_dict()]
    assert [(g["title"], g["calls_at_least"], g["calls_at_most"]) for g in found["groups"]] == [
        ("Stops far from any track", 25, 45),
        ("Places where trips cannot go on", 30, 30),
    ]
    assert found["groups"][0]["findings"] == [FOUND[2].as_dict(), FOUND[1].as_dict()]


def test_a_finding_and_a_group_show_their_places_on_the_map(signed_in, planner, service, shuttle):
    signed_in.goto(service.url + with_findings(planner, shuttle))
    signed_in.get_by_role("link", name="x=100 y=80").click()
    assert sum(west_and_east(signed_in)) / 2 == approx(100, abs=0.5)
    signed_in.get_by_role("link", name="Show these places on the map").click()
    west, east = west_and_east(signed_in)
    assert ((west + east) / 2, west < 100) == (approx(900, abs=4), True)
