"""`railcast capacity` and `measure_capacity`: their files, their words and their refusals."""

import json
from functools import cache

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.capacity.headroom import Headroom, Step
from simcore.charts.depot_use import depot_chart
from simcore.results.capacity_wording import headroom_in_words
from simcore.studies.measuring_capacity import report_of
from tests.building import EIGHT, straight_line
from tests.capacity.surveys import MOVING_UP, busy_stop
from tests.commands import railcast
from tests.engine.test_depots import with_depots
from tests.layouts import double_track, terminal_loop, turning, with_stubs
from tests.maps import Feed, Map, city_of, said
from tests.road.test_coupling import high_street

COLUMNS = "kind,name,x,y,peak_hour,trams,occupancy,queue,capacity,ci_low,ci_high"


@cache
def usual():
    return simcore.measure_capacity(busy_stop(90).load(), level=90)


def test_the_command_writes_every_place_and_opens_with_the_bottleneck(tmp_path):
    busy_stop(90).write(tmp_path / "in")
    done = railcast("capacity", tmp_path / "in", "--out", tmp_path / "out", "--level", "0.9")
    assert done.exit_code == 0
    assert "The stop M towards B is the bottleneck, at 83% of its capacity." in done.stdout
    assert "90 trams in its peak hour, 08:00–09:00, and can take 108." in done.stdout
    assert (tmp_path / "out" / "capacity.csv").read_text().splitlines()[0] == COLUMNS
    kind, name, x, y, hour, trams, *_, capacity, low, high = pl.read_csv(
        tmp_path / "out" / "capacity.csv"
    ).row(0)
    assert (kind, name, x, y, hour, trams) == ("stop", "M", 1500, 0, 8, 90)
    assert capacity == low == high == approx(3600 / (20 + MOVING_UP), rel=0.001)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (summary["trust"], summary["replications"]) == ({"level": "sound", "reasons": []}, 1)
    assert summary["headroom"] == usual().summary["headroom"]
    assert "Double halting is the cause" in (tmp_path / "out" / "report.html").read_text()


def test_the_edits_of_a_remedy_give_the_capacity_that_it_promises():
    [remedy] = [
        each
        for each in usual().summary["remedies"]
        if (each["name"], each["remedy"]) == ("M", "shorter_halts")
    ]
    variant = simcore.measure_capacity(busy_stop(90).load().with_edits(remedy["edits"]))
    assert remedy["verdict"] == "better"
    assert variant.places["capacity"][0] == remedy["capacity"]
    assert remedy["capacity"] == approx(3600 / (16 + MOVING_UP), rel=0.001)


def test_one_random_replication_has_no_interval_and_so_no_clear_gain():
    scenario = busy_stop(halt="lognormal,20,8").load()
    result = simcore.measure_capacity(scenario, replications=1)
    assert result.places["ci_low"].null_count() == len(result.places)
    assert {each["verdict"] for each in result.summary["remedies"]} == {"no clear gain"}


def test_a_notebook_shows_the_answer():
    assert "The stop M towards B is the bottleneck" in usual()._repr_html_()


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"line": "9"}, 'line "9" does not run. Use one of: 1.'),
        ({"level": 0}, "like 0.8 or 80, not 0"),
        ({"level": 101}, "like 0.8 or 80, not 101"),
        ({"level": float("nan")}, "not nan"),
        ({"replications": 0}, "replications must be 1 or more"),
    ],
)
def test_bad_options_are_refused(options, complaint):
    with pytest.raises(simcore.RailcastError, match=complaint):
        simcore.measure_capacity(busy_stop().load(), **options)


def test_roads_alone_have_no_capacity(tmp_path):
    simcore.write_example("grid", tmp_path, sections=88)
    with pytest.raises(simcore.RailcastError, match="capacity is about trams"):
        simcore.measure_capacity(simcore.load_scenario(tmp_path))


def test_with_roads_the_result_says_that_capacities_leave_them_out():
    trust = simcore.measure_capacity(high_street(trams=2, cars=100).load(), replications=1).trust
    assert (trust.level, trust.reasons[-1].code) == ("doubtful", "trust.without_roads")


def test_one_trip_has_no_bottleneck_terminus_or_depot(tmp_path):
    scenario = straight_line(1000, A=100, B=900).trip("T", "AB", EIGHT, 120).load()
    result = simcore.measure_capacity(scenario, out=tmp_path)
    assert report_of(result).answer.count("is the fullest place, at only") == 1
    assert sorted(result.places["name"]) == ["A", "B"]
    report = (tmp_path / "report.html").read_text()
    assert "no terminus to measure" in report
    assert "The scenario has no depots" in report


@pytest.mark.parametrize("layover", ["on_track", "off_track"])
def test_a_terminus_is_measured_as_if_layovers_were_on_the_track(layover):
    """The second vehicle is to leave before the first, which stands in its way."""
    plan = terminal_loop(1)
    turning(plan, "V1", 5, 25)
    turning(plan, "V2", 10, 15)
    result = simcore.measure_capacity(plan.set(operation__layover=layover).load())
    [lacking] = result.summary["termini_without_room"]
    assert (lacking["layovers"], lacking["without_room"]) == (2, 1)
    assert result.places["kind"][-1] == "terminus"
    assert report_of(result).lays_over_off_track == (layover == "off_track")


def test_vehicles_that_queue_for_one_stand_have_a_row_each():
    plan = terminal_loop(1)
    turning(plan, "V1", 5, 20)
    turning(plan, "V2", 10, 25)
    [terminus] = report_of(simcore.measure_capacity(plan.load())).termini
    assert terminus["chart"]["layout"]["yaxis"]["ticktext"] == ["Stand 1", "Stand 1 (2)"]


@pytest.mark.parametrize(("layover", "warnings"), [("on_track", 1), ("off_track", 0)])
def test_a_terminus_on_doubled_track_is_named_as_not_measured(layover, warnings, tmp_path):
    feed = Feed(A=100, B=1000, C=1900)
    for number in range(2):
        feed.trip(f"Out{number}", "ABC", EIGHT + 600 * number, block=f"V{number}")
        feed.trip(f"Back{number}", "CBA", EIGHT + 600 * number + 720, block=f"V{number}")
    draft = city_of(Map().way(0, 2000, tracks="2"), feed, operation__layover=layover)
    assert len(said(draft, "terminus.unmapped")) == warnings
    result = simcore.measure_capacity(draft.finish(), replications=1, out=tmp_path)
    assert result.summary["termini_not_measured"] == [{"name": "C Street", "layovers": 2}]
    assert report_of(result).sentences[-1].startswith("1 terminus is not measured")
    report = (tmp_path / "report.html").read_text()
    assert "C Street, with 2 layovers" in report
    assert "No vehicle turns" not in report


def stub(*stays):
    """Each stay is when a vehicle is due at E and away from it, in minutes after eight."""
    plan = with_stubs(double_track())
    for number, (arrives, leaves) in enumerate(stays):
        plan.trip(f"In{number}", "CDE", EIGHT + 60 * arrives - 180, 90, block=f"V{number}")
        plan.trip(f"Out{number}", "Edc", EIGHT + 60 * leaves, 90, block=f"V{number}")
    return report_of(simcore.measure_capacity(plan.load()))


def test_the_headroom_names_a_terminus_that_is_full_sooner_and_a_turn_counts_twice():
    report = stub(*((5 + 10 * number, 10 + 10 * number) for number in range(4)))
    # As in the survey's test of this stub, the way out and back in takes 14 s and 19 s.
    assert f"the terminus E is full with {3600 / 333 / 4 - 1:.0%} more." in report.headroom
    assert "more. It has 4 trams in its peak hour, 08:" in report.headroom
    [stop] = [each for each in report.places if each["title"].startswith("E")]
    assert stop["trams"] == 8
    assert "4 trips end here, and 4 start" in stop["causes"][0]
    assert stop["causes"][0].endswith("only 4 trams.")


def test_a_lack_of_room_has_its_cause():
    [cause] = stub((5, 20), (10, 25)).termini[0]["causes"]
    assert cause.endswith("more vehicles are there at once than it holds.")
    plan = terminal_loop(1)
    turning(plan, "V1", 5, 25)
    turning(plan, "V2", 10, 15)
    report = report_of(simcore.measure_capacity(plan.load()))
    assert "For 1, there is space, but" in report.termini[0]["causes"][0]
    assert report.lack_of_room.endswith("C (1 of 2 layovers).")


@pytest.mark.parametrize(
    ("fullest", "words"), [(0.5, "grow most at M."), (0.6, "gives way first.")]
)
def test_no_place_gives_way_that_stays_well_under_its_capacity(fullest, words):
    """A quarter more makes them 62.5% and 75% full."""
    steps = [Step(0, 0, (0.9, None)), Step(0.5, 1, (0.7, None))]
    headroom = Headroom(None, 0.8, steps, 0.25, None, None, "M")
    assert headroom_in_words(headroom, fullest).endswith(words)


def test_a_depot_is_charted_through_the_day_with_its_capacity():
    present, capacity = depot_chart(with_depots("Near,100,0,5").load().day.depot_uses)["data"]
    assert present["y"] == [2, 1, 0, 1, 2, 1, 2, 2]
    assert capacity["y"] == [5, 5]


@pytest.mark.parametrize(
    ("punctualities", "share", "interval", "words"),
    [
        ([0.9, 0.7], 0.25, (0.2, 0.3), "takes 25% more service (20% to 30%) before punctuality"),
        ([0.9, 0.7], 0.25, (0.2, None), "(20% or more, on so few replications)"),
        ([0.9, 0.9], None, None, "even with 50% more service, the most that was tried."),
        ([0.9, None], 0.0, None, "before it locks up, which it does with 50% more."),
        ([0.7], 0.0, None, "no headroom: 70.0% are on time today, which is under 80.0%."),
        ([float("nan")], None, None, "no call counts for its punctuality"),
    ],
)
def test_the_headroom_in_words(punctualities, share, interval, words):
    steps = [Step(n / 2, n, each and (each, None)) for n, each in enumerate(punctualities)]
    assert words in headroom_in_words(Headroom("4", 0.8, steps, share, interval, None, "M"))
