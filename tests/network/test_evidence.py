"""Which way a feed's trips take, when shapes, tags, times and other trips all have a say."""

import pytest
from pytest import approx

from tests.inputs.feeds import with_column
from tests.maps import Feed, Map, calls, city_of, halts, metres, said

BOW = (300, 500 + 100j, 900 + 100j, 1100)
STRAIGHT, BOWED = 1200, 400 + 400 + 2 * abs(200 + 100j)


def fork(**straight):
    """Two ways from x = 300 to 1100. Ways 2 and 3 are the straight one and the bow."""
    return Map().way(0, 300).way(300, 1100, **straight).way(*BOW).way(1100, 1400)


def across():
    return Feed(A=100, B=1300, X=700 + 100j).trip("T", "AB")


def test_with_nothing_else_to_go_by_a_trip_takes_the_shortest_way():
    assert metres(city_of(fork(), across())) == {"T": approx(STRAIGHT, abs=1)}


def test_trips_with_the_same_stops_each_follow_their_own_shape():
    feed = across().along(100, *BOW, 1300).trip("U", "AB", at=30_000).along(100, 1300)
    assert metres(city_of(fork(), feed)) == approx({"T": BOWED, "U": STRAIGHT}, abs=1)


def test_a_shape_that_is_drawn_backwards_still_shows_the_way():
    feed = across().along(1300, *BOW[::-1], 100)
    assert metres(city_of(fork(), feed)) == {"T": approx(BOWED, abs=1)}


def test_a_shape_of_another_line_is_reported_and_not_followed():
    draft = city_of(fork(), across().along(100 + 90j, 1300 + 90j))
    assert metres(draft) == {"T": approx(STRAIGHT, abs=1)}
    assert "does not pass the stops" in said(draft, "route.off_shape")[0].message


@pytest.mark.parametrize(("line", "way"), [("1", BOWED), ("2", STRAIGHT)])
def test_a_line_follows_its_own_route_relation(line, way):
    track = fork()
    track.routes[line] = [1, 3, 4]
    assert metres(city_of(track, across())) == {"T": approx(way, abs=1)}


def test_a_shape_outranks_a_route_relation():
    track = fork()
    track.routes["1"] = [1, 2, 4]
    feed = across().along(100, *BOW, 1300)
    assert metres(city_of(track, feed)) == {"T": approx(BOWED, abs=1)}


@pytest.mark.parametrize(
    "tags", [{"service": "yard"}, {"railway__preferred_direction": "backward"}]
)
def test_a_trip_shuns_a_yard_or_an_unusual_direction_unless_there_is_no_other_way(tags):
    assert metres(city_of(fork(**tags), across())) == {"T": approx(BOWED, abs=1)}
    assert calls(city_of(Map().way(0, 1400, **tags), across())) == {"T": "AB"}


def test_a_trip_goes_by_a_stop_that_it_passes_without_a_halt():
    feed = Feed(A=100, X=700 + 100j, B=1300).trip("T", "AXB")
    for column in ("pickup_type", "drop_off_type"):
        with_column(feed, "stop_times", column, "010")
    draft = city_of(fork(), feed)
    assert (calls(draft), metres(draft)) == ({"T": "AB"}, {"T": approx(BOWED, abs=1)})


@pytest.mark.parametrize(
    ("time", "made"), [("8:02:00", {"T": "AB", "T (2)": "CD"}), ("8:11:00", {"T": "ABCD"})]
)
def test_a_long_way_round_is_driven_only_if_the_timetable_has_time_for_it(time, made):
    around = (2000, 2100 + 50j, 2150 + 150j, 2100 + 250j, 2000 + 300j)
    feed = Feed(A=100, B=500, C=500 + 300j, D=100 + 300j)
    feed.trip("T", "ABCD", times=["8:00:00", "8:01:00", time, time.replace(":00", ":59")])
    assert calls(city_of(Map().way(0, *around, 300j), feed)) == made


def test_one_odd_trip_is_broken_before_it_may_run_against_all_others():
    track = Map().way(0, 200, 5000).way(4j, 4800 + 4j, 5000 + 4j)
    track.way(-300j, 100 - 100j, 150 - 20j, 200).way(
        4800 + 4j, 4850 + 24j, 4900 + 104j, 5000 + 500j
    )
    feed = Feed(A=300, B=1700, C=3300, D=4700, S=50 - 200j, N=4975 + 400j)
    for number in range(10):
        feed.trip(f"East {number}", "ABCD", 28_800 + 600 * number)
        feed.trip(f"West {number}", "DCBA", 28_800 + 600 * number)
    draft = city_of(track, feed.trip("Odd", "NDCBAS", 30_000), network__fill_in=False)
    assert calls(draft)["Odd"] == "NDCBA"
    assert not any(conflict.is_two_way for conflict in draft.day.conflicts)


def test_a_station_with_one_id_is_called_at_on_each_of_its_levels():
    track = Map().way(0, 2000).way(1130 - 900j, 1130 + 900j, tunnel="yes", layer="-1")
    feed = Feed(A=100, X=1000 + 5j, B=1900, S=1130 - 800j, N=1130 + 800j)
    draft = city_of(track, feed.trip("Above", "AXB").trip("Below", "SXN", 30_000))
    assert (halts(draft, 0)[1], halts(draft, 1)[1]) == (1000, 1130 + 5j)
    assert "130 m from where the feed has it" in said(draft, "timetable.stop_moved")[0].message


@pytest.mark.parametrize("astray", [1000 + 250j, 1000 + 90_000j])
def test_a_stop_far_from_its_track_is_found_by_its_name(astray):
    track = Map().way(0, 800, 1000, 2000)
    track.node(800, railway="tram_stop", name="Avenue B")
    track.node(1000, railway="tram_stop", name="Avenue C")
    feed = Feed(A=100, C=astray, D=1900).trip("T", "ACD")
    feed.tables["stops"][2][1] = "Avenue C"
    draft = city_of(track, feed)
    assert halts(draft) == [100, 1000, 1900]
    assert len(said(draft, "timetable.stop_moved")) == 1


def test_a_tram_goes_on_over_a_main_line_where_its_own_track_ends():
    track = (
        Map().way(0, 900).way(900, 3000, railway="rail").way(5000j, 3000 + 5000j, railway="rail")
    )
    draft = city_of(track, Feed(A=100, B=700, C=1500, D=2900).trip("T", "ABCD"))
    assert calls(draft) == {"T": "ABCD"}
    assert said(draft, "map.railway_used")[0].calls == 2
    assert sum(edge.length for edge in draft.network.track.edges) == approx(3000, abs=1)


def test_a_main_line_is_no_short_cut():
    assert metres(city_of(fork(railway="rail"), across())) == {"T": approx(BOWED, abs=1)}
