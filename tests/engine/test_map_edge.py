"""A vehicle whose trip leaves the map drives on out there: the edge is no terminus."""

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.capacity.more_service import extra_trips
from simcore.studies.advising import report_of
from tests.building import EIGHT, HALTING, kinematic_time, kpi
from tests.maps import ORIGIN, Feed, Map, draft_of, said

STOPS = {"A": 100, "B": 900, "C": 1700, "X": 4000, "Y": 6000}  # the map ends at 2,000 m
RUN = kinematic_time(800)


def city(feed, halt_at_b=0, tables=(), **settings):
    """One track, for trams that change ends anywhere. Each call is 180 s after the last."""
    files = {
        "city.osm": Map().way(0, 2000, maxspeed="50").xml(),
        "feed.zip": feed.zip(),
        "halting.csv": f"{HALTING}\n*,*,constant,0,,,\nB,*,constant,{halt_at_b},,,".encode(),
        "vehicles.csv": b"vehicle_type,length,max_speed_kmh,acceleration,braking,bidirectional\n"
        b"tram,30,70,1,1.2,yes",
    }
    return draft_of(files | dict(tables), operation__assume="plain", **settings)


def there_and_back(way="ABCX", layover=180):
    feed = Feed(**STOPS).trip("Out", way, EIGHT, block="V")
    return feed.trip("Back", way[::-1], EIGHT + 180 * (len(way) - 1) + layover, block="V")


def run(scenario):
    return simcore.run(scenario, deterministic=True)


def delay(result, trip, stop, event="departure"):
    visit = result.visits.filter(pl.col("trip") == trip, stop=stop).row(0, named=True)
    return visit[event] - visit[f"scheduled_{event}"]


def stays(scenario):
    return [each.name for each in scenario.day.movements if each.starts_in_place]


@pytest.mark.parametrize("no_room", ["off_track", "wait"])
def test_a_vehicle_beyond_the_map_is_in_nobodys_way(no_room):
    feed = there_and_back(layover=1200).trip("Next", "ABCX", EIGHT + 600)
    draft = city(feed, operation__layover="on_track", operation__no_room=no_room)
    assert (stays(draft.finish()), draft.day.termini) == ([], [])
    assert delay(run(draft.finish()), "Next", "C", "arrival") == approx(RUN - 180, abs=1)


def test_a_terminus_on_the_map_still_has_its_layover_on_the_track():
    feed = there_and_back().trip("Again", "ABCX", EIGHT + 1500, block="V")
    assert stays(city(feed, operation__layover="on_track").finish()) == ["Again"]


def test_a_trip_that_an_edit_ends_on_the_map_turns_there():
    scenario = city(there_and_back(), operation__layover="on_track").finish()
    shorter = scenario.with_edits([{"kind": "reroute", "line": "1", "stops": ["A", "B"]}])
    assert stays(shorter) == ["Back"]


def test_a_line_that_an_edit_ends_on_the_map_needs_no_vehicles_beyond_it():
    """Every 900 s, a round takes 2 * 720 s or 2 * 180 s, and the layover of 60 s at each end."""
    feed = Feed(**STOPS)
    for at in range(EIGHT, EIGHT + 3600, 900):
        feed.trip(f"Out{at}", "ABCXY", at).trip(f"Back{at}", "YXCBA", at - 120)
    scenario = city(feed).finish()
    shorter = scenario.with_edits([{"kind": "reroute", "line": "1", "stops": ["A", "B"]}])
    assert [kpi(run(each), "vehicles") for each in (scenario, shorter)] == [2, 1]


def test_the_copies_that_measure_headroom_leave_the_map_too():
    scenario = city(there_and_back(), operation__layover="on_track").finish()
    copies = extra_trips(scenario.day.timetable.trips, 1.0, None)
    assert len(copies) == 2
    assert stays(scenario.replanned(scenario.inputs, copies)) == []


def test_a_vehicle_is_away_for_the_trips_that_the_map_has_nothing_of():
    feed = Feed(**STOPS).trip("Out", "ABC", EIGHT, block="V")
    feed.trip("On", "CXY", EIGHT + 360, block="V").trip("In", "YXC", EIGHT + 900, block="V")
    feed.trip("Back", "CBA", EIGHT + 1260, block="V")
    scenario = city(feed, operation__layover="on_track").finish()
    assert stays(scenario) == []
    assert scenario.day.movements[0].layover == 2 * 360 + 60


@pytest.mark.parametrize("layover", ["off_track", "on_track"])
def test_only_the_layover_beyond_the_map_takes_up_a_delay(layover):
    """Of its 540 s from C back to C, it drives for 360 s and must rest for 60 s."""
    result = run(city(there_and_back(), 600, operation__layover=layover).finish())
    late = 2 * RUN + 600 - 360
    assert delay(result, "Out", "C", "arrival") == approx(late, abs=1)
    assert delay(result, "Back", "C") == approx(late - 120, abs=1)


@pytest.mark.parametrize(("way", "layover"), [("ABCX", 600), ("ABCXY", 600), ("ABCXY", 3300)])
def test_vehicle_hours_have_the_layover_beyond_the_map_and_not_the_driving(way, layover):
    result = run(city(there_and_back(way, layover)).finish())
    assert kpi(result, "vehicle_hours") * 3600 == approx(360 + layover + 180 + RUN, abs=2)
    assert (kpi(result, "vehicles"), kpi(result, "vehicle_km")) == approx((1, 3.2), rel=0.01)


def test_no_vehicle_drives_between_a_depot_and_the_edge_of_the_map():
    feed = Feed(**STOPS).trip("In", "XCBA", EIGHT, block="V")
    feed.trip("Out", "ABCX", EIGHT + 900, block="V")
    depots = f"depot,x,y\nYard,{ORIGIN.real + 500},{ORIGIN.imag}".encode()
    draft = city(feed, tables={"depots.csv": depots})
    assert [each.name for each in draft.finish().day.movements] == ["In", "Out"]
    assert draft.day.depot_uses[0].changes == [(EIGHT, -1), (EIGHT + 900 + 540, 1)]
    assert "lacks 2 runs" in said(draft, "depot.no_runs")[0].message


def changing_lines():
    """Between two trips of line 1, a round on line 2: 2 * 180 s of driving, 3 * 120 s of rest."""
    feed = Feed(**STOPS).add("routes", "r2", "2", "0").trip("Out", "ABC", EIGHT, block="V")
    feed.trip("On", "CB", EIGHT + 480, route="r2", block="V")
    feed.trip("In", "BC", EIGHT + 780, route="r2", block="V")
    return feed.trip("Back", "CBA", EIGHT + 1080, block="V")


def test_a_vehicle_on_a_line_that_is_not_selected_does_not_stand_at_its_terminus():
    scenario = city(changing_lines(), timetable__lines=["1"], operation__layover="on_track")
    assert stays(scenario.finish()) == []


def test_the_trips_of_a_line_that_is_not_selected_take_up_no_delay():
    """Of its 720 s from C back to C, it drives for 360 s and must rest for 60 s."""
    result = run(city(changing_lines(), 600, timetable__lines=["1"]).finish())
    assert delay(result, "Back", "C") == approx(2 * RUN + 600 - 360 - 300, abs=1)


def test_vehicle_hours_leave_out_the_trips_of_other_lines_and_their_layovers():
    result = run(city(changing_lines(), timetable__lines=["1"]).finish())
    assert kpi(result, "vehicle_hours") * 3600 == approx(360 + 120 + 180 + RUN, abs=2)


def test_advice_gives_a_layover_where_the_trip_really_ends():
    """The trip comes back onto the map and leaves it again, and has just one layover."""
    scenario = city(there_and_back("ABXBCY"), observed__periods=[]).finish()
    result = simcore.advise(scenario)
    assert result.layovers["stop", "trips"].sort("stop").rows() == [("A", 1), ("Y", 1)]
    names = [row[1] for row in report_of(result, scenario).layovers]
    assert names == ["A Street", "Y Street (beyond the map)"]
