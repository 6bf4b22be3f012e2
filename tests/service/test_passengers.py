"""Runs with passengers, in the service."""

import io
import re
from datetime import timedelta
from urllib.parse import urlsplit

import numpy as np
import openpyxl
import pytest
from django.utils import timezone
from playwright.sync_api import expect

from railcast.runs.expiry import expire_old_results
from railcast.runs.models import ResultLink, Run
from railcast.runs.passengers import travels_of
from railcast.runs.size import RunSize
from tests.building import EIGHT
from tests.disrupting import disrupted
from tests.layouts import double_track, with_stubs
from tests.map_views import on_screen
from tests.passengers.travelling import HOUR, demand, one_tram_too_few, trams_at, with_places
from tests.service.installation import wait_for
from tests.service.visitor import figures, number_in, tile, words
from tests.streets import HOSTILE


def crowded_town():
    """Line 2 goes on from C, where line 1 ends."""
    plan = trams_at(range(0, HOUR + 1, 600), "ABC")
    plan = with_places(trams_at(range(300, HOUR + 901, 600), "CD", plan, line="2"), 60, 20)
    return demand(plan, ("A", "C", 200, 0, 3000), ("B", "D", 150, 0, 3000), ("D", "A", 5, 0, 60))


def test_the_results_equal_the_commands(planner, tmp_path):
    plan = crowded_town()
    run = planner.run(planner.upload(plan.files()))
    result = plan.run(replications=3, out=tmp_path)
    for name in ("kpis.csv", "stop_visits.csv"):
        assert planner.get(f"{run}downloads/{name}").content == (tmp_path / name).read_bytes()
    assert Run.objects.get(id=number_in(run)).passengers == result.summary["passengers"]
    assert Run.objects.get(id=number_in(run)).trust == result.trust
    assert planner.api.read(run.rstrip("/"))["passengers"] == result.summary["passengers"]
    for travels in travels_of(number_in(run), 3):
        assert list(travels.names[travels.origins]) == ["A", "B", "D"]
        assert (list(travels.started), travels.arrived[-1]) == ([200, 150, 5], 0)
        assert np.all(travels.times[-5:] == 0xFFFF)


def workbook_of(planner, run):
    return openpyxl.load_workbook(io.BytesIO(planner.get(f"{run}downloads/results.xlsx").content))


@pytest.fixture(scope="module")
def crowded(new_user):
    planner = new_user()
    scenario = planner.upload(one_tram_too_few().files())
    assert "Its demand is 130 journeys a day, from a table" in words(planner.get(scenario))
    return planner, planner.run(scenario, replications=2)


def test_the_page_opens_with_the_answer_and_follows_the_filters(crowded):
    planner, run = crowded
    text = words(planner.get(f"{run}passengers/"))
    assert "130 journeys a day, of" in text
    assert f"refuse {30 / 155:.1%} of boardings, worst at A. 5 a day ({5 / 130:.1%}) are" in text
    assert "The busiest stretch is A → B, with 115 passengers." in text
    assert "This rests on 180 journeys in the first 2 replications" in text

    page = planner.get(f"{run}passengers/?start=9:00&origin=A&destination=B")
    assert "From 09:00: 25 journeys first board here" in words(page)
    assert "This rests on 50 journeys" in words(page)
    assert figures(page)[1]["data"][0]["y"] == [25, 0, None]


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("origin=C", "From C to A: nobody arrives."),
        ("origin=B&destination=A", 'Nobody travels from there to "A"'),
        ("origin=<b>%00&way=99&hour=3", "so here is another journey"),
        ("start=9:00", "nobody travels then."),
        ("start=9:14", "No journey first boards here."),
        ("start=12:00", "No stop visits match"),
    ],
)
def test_a_choice_with_no_passengers_says_so(crowded, query, said):
    planner, run = crowded
    assert said in words(planner.get(f"{run}passengers/?{query}"))


def test_the_other_pages_and_the_files_have_the_passengers(crowded):
    planner, run = crowded
    assert tile(planner.get(run), "denied") == f"{30 / 155:.1%}"
    assert "journeys that first board here" in words(planner.get(f"{run}line/"))
    assert tile(planner.get(f"{run}stop/?stop=A"), "denied") == f"{30 / 145:.1%}"
    assert "60 30 left behind 0 60 of 60" in words(planner.get(f"{run}trip/?trip=1-ABC-0"))
    assert "A → B, with 115 passengers" in words(planner.get(f"{run}downloads/report.html"))
    book = workbook_of(planner, run)
    assert [*book["Loads"].values][1] == ("A → B", 115, 0.75, "08:00–09:00")
    assert [*book["Passengers at stops"].values][1][2:8:2] == (115, 0, 30)


def test_a_planner_chooses_an_hour_and_a_journey_and_watches_a_full_tram(service, crowded, page):
    planner, run = crowded
    link = ResultLink.make(Run.objects.get(id=number_in(run)), planner.user)
    page.goto(f"{service.url}{urlsplit(link.url).path}")
    page.get_by_role("link", name="See the passengers").click()
    page.wait_for_load_state()  # a page shows before its scripts have run
    page.select_option("#hour", "9")
    expect(page.locator("#load-along")).to_have_attribute("aria-label", re.compile("09:00–10:00"))
    page.select_option("#origin", "B")
    expect(page.locator("#journey")).to_contain_text("From B to C: half of the journeys take")
    expect(page.locator("#journey .barlayer")).to_be_visible()
    expect(page.locator("#hour")).to_have_value("9")

    page.goto(f"{service.url}{urlsplit(link.url).path}replay/?at={EIGHT + 610}")
    expect(page.locator(".count")).to_have_text("1 running.")
    expect(page.locator(".gauges")).to_contain_text("95% or more")
    page.mouse.move(*on_screen(page, 100 + 1.0 * 10**2 / 2))
    expect(page.locator(".map-tip")).to_contain_text("60 on board, 100% of its 60 places")


def test_each_part_of_a_trip_that_turns_short_has_its_own_load_in_the_replay(planner):
    plan = with_stubs(double_track(3000), 3000).track(600, 560 + 4j).track(840, 800 + 4j)
    plan.trip("East", "WABCDE", step=90, line=HOSTILE, block="V")
    plan.trip("West", "EdcbaW", step=90, line=HOSTILE, block="U")
    demand(plan, ("E", "D", 7, -60, 0), ("D", "E", 3, -60, 0))
    disrupted(plan, "closure", x=700, y=2, response="short_turn")
    run = planner.run(planner.upload(plan.files()), replications=1)
    spans = [
        planner.get(f"{run}replay/motion.json?span={EIGHT // 600 + n}").json() for n in (-1, 0, 1)
    ]
    most = {}
    for movement, (_, loads, _) in (item for span in spans for item in span["loads"].items()):
        most[movement] = max([most.get(movement, 0), *loads])
    assert sorted(most.values()) == [0, 0, 3, 7]
    for name in ("passengers/", "downloads/report.html"):
        page = planner.get(run + name)
        assert HOSTILE in words(page)
        assert HOSTILE not in page.text


def test_an_expired_run_keeps_its_passengers_kpis(planner):
    run = planner.run(planner.upload(one_tram_too_few().files()), replications=1)
    Run.objects.filter(id=number_in(run)).update(ended=timezone.now() - timedelta(days=91))
    wait_for(lambda: expire_old_results() or Run.objects.get(id=number_in(run)).is_expired)
    assert "stop visits have expired" in words(planner.get(f"{run}passengers/"))
    assert f"5 a day ({5 / 130:.1%}) are stranded" in words(planner.get(run))
    assert ("Stranded a day", 5) in workbook_of(planner, run)["About"].values


def test_a_run_with_no_demand_offers_nothing_of_passengers(planner, shuttle):
    run = planner.run(planner.upload(shuttle.files()), replications=1)
    for name in ("", "line/", "stop/", "trip/", "replay/", "downloads/report.html"):
        assert not re.search(
            "Passengers|Left behind|Boarded|places fill", words(planner.get(run + name))
        )
    assert "has no passengers" in words(planner.get(f"{run}passengers/"))
    assert "Left behind" not in next(workbook_of(planner, run)["Lines"].values)
    answer = planner.api.read(run.rstrip("/"))
    assert (answer["passengers"], "load" in answer["headline"]) == (None, False)


def test_passengers_take_room_and_time():
    """Kraków stores 3.8 MB of them in each of the first five replications, and 2.1 MB later."""
    plain, busy = RunSize(105_000), RunSize(105_000, journeys=600_000, places=163)
    assert busy.stored_bytes(10) - plain.stored_bytes(10) == pytest.approx(29.5e6, rel=0.15)
    small = RunSize(1000, journeys=500_000, places=10)
    assert (RunSize(1000).replications_per_batch, small.replications_per_batch) == (200, 1)
