"""Matching a feed's stops to the track, and cutting its trips to what there is."""

import pytest

from simcore.studies.inspection import describe
from tests.building import Plan
from tests.maps import CRS, ORIGIN, Feed, Map, calls, city_of, draft_of, halts, said


def double_track():
    return Map().way(0, 2000).way(4j, 2000 + 4j)


@pytest.mark.parametrize(
    ("zone", "east", "west"), [("Europe/Warsaw", 0, 4j), ("Europe/Dublin", 4j, 0)]
)
def test_a_stop_lands_on_the_track_of_its_direction_though_the_other_is_nearer(zone, east, west):
    feed = Feed(A=100 + 9j, B=500 - 6j, C=900 + 9j).trip("East", "ABC").trip("West", "CBA")
    feed.tables["agency"][1][1] = zone
    draft = city_of(double_track(), feed)
    assert halts(draft, 0) == [100 + east, 500 + east, 900 + east]
    assert halts(draft, 1) == [900 + west, 500 + west, 100 + west]


def test_a_stop_lands_on_the_branch_that_its_route_goes_on_along():
    track = Map().way(0, 500, 2000).way(500, 2000 + 150j)
    feed = Feed(A=100, B=700 + 2j, C=2000 + 150j).trip("T", "ABC")
    assert halts(city_of(track, feed))[1] == 698 + 20j


def test_a_mapped_stop_of_the_same_name_outranks_the_position_in_the_feed():
    track = Map().way(0, 130, 1000)
    track.node(130, railway="tram_stop", name="A Street 02")
    assert halts(city_of(track, Feed(A=100 - 5j, B=900).trip("T", "AB"))) == [130, 900]


def test_trips_are_cut_at_the_edge_of_the_map_and_all_are_accounted_for():
    feed = Feed(A=100, B=700, C=1300, D=1900, X=3000, Y=3000 + 2000j, Z=2000j)
    feed.trip("Whole", "ABCD").trip("Out", "CDXY").trip("Away", "XYZ").trip("Touch", "DX")
    draft = city_of(double_track(), feed.trip("Ring", "CDXYZAB"))
    assert calls(draft) == {"Whole": "ABCD", "Out": "CD", "Ring": "CD", "Ring (2)": "AB"}
    assert draft.day.timetable.trips[-1].departures[0] == 8 * 3600 + 5 * 180
    kept = {each["trip"]: (each["kept"], each["calls"]) for each in describe(draft)["cut_trips"]}
    assert kept == {"Out": (2, 4), "Away": (0, 3), "Touch": (0, 2), "Ring": (4, 7)}
    [summary] = said(draft, "timetable.cut_summary")
    assert summary.message == (
        "of 5 trips, 1 run whole, 2 are cut and 2 are left out. Each part of a cut trip runs by "
        "itself, which makes 4 trips. 10 of 20 calls are served (50%)."
    )
    ring = "from C Street to D Street and from A Street"
    assert [ring in each.message for each in said(draft, "timetable.trip_cut")].count(True) == 1


@pytest.mark.parametrize("astray", [700 + 200j, 700 + 503j, 20])
def test_a_stop_that_is_misplaced_is_passed_and_the_trip_goes_on(astray):
    track = double_track().way(500j, 2000 + 500j)
    feed = Feed(A=100, B=400, X=astray, C=1300, D=1900).trip("T", "ABXCD")
    draft = city_of(track, feed)
    assert calls(draft) == {"T": "ABCD"}
    assert "passing X Street" in said(draft, "timetable.trip_cut")[0].message


def test_a_trip_is_broken_at_a_gap_which_the_finding_shows():
    feed = Feed(A=100, B=500, C=1300, D=1900).trip("T", "ABCD")
    draft = city_of(Map().way(0, 980).way(1020, 2000), feed, network__fill_in=False)
    assert calls(draft) == {"T": "AB", "T (2)": "CD"}
    [broken] = said(draft, "route.broken")
    assert "40 m gap" in broken.message
    assert broken.x == pytest.approx(ORIGIN.real + 1000, abs=0.1)


def test_a_feed_of_another_city_is_an_error_that_says_how_far_off_it_is():
    draft = city_of(double_track(), Feed(A=-50_000, B=-51_000).trip("T", "AB"))
    assert "lies 50.0 km from it" in said(draft, "timetable.off_track")[0].message


def drawn(**stops):
    plan = Plan().track(ORIGIN, ORIGIN + 2000)
    for stop, (point, name) in stops.items():
        plan.sheet.stop(stop, ORIGIN + point, name)
    feed = Feed(A=100, B=700, C=1300).trip("T", "ABC")
    return {"network.dxf": plan.sheet.dxf(), "feed.zip": feed.zip()}


def test_a_feed_meets_a_drawing_through_names_ids_and_the_stop_map():
    files = drawn(B=(110, "A STREET"), n2=(720, "Town, B Street (1)"), n3=(1330, "C Stret"))
    draft = draft_of(files)
    assert halts(draft) == [110, 720]
    assert 'Did you mean "C Stret" (n3)?' in said(draft, "timetable.unmatched_stop")[0].message
    files["stop_map.csv"] = b"timetable_stop,network_stop\nC,n3\n"
    assert halts(draft_of(files)) == [110, 720, 1330]
    assert halts(draft_of(drawn(A=(110, ""), C=(1330, "")))) == [110, 1330]


def test_a_feed_meets_a_drawing_without_stops_through_its_coordinate_system():
    assert "network.crs" in said(draft_of(drawn()), "timetable.off_track")[0].message
    assert halts(draft_of(drawn(), network__crs=CRS)) == [100, 700, 1300]
    [error] = said(draft_of(drawn(), network__crs="EPSG:4326"), "settings.bad_value")
    assert "not a projected" in error.message
