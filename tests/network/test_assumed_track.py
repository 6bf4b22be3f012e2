"""Track that is laid from a feed's shapes, with no map or where the map lacks it."""

import pytest
from pytest import approx

import simcore
from simcore.studies.inspection import describe
from tests.auditing import audit
from tests.maps import Feed, Map, calls, city_of, draft_of, halts, metres, said


def alone(feed, **settings):
    return draft_of({"feed.zip": feed.zip()}, **settings)


def track_metres(draft):
    return sum(edge.length for edge in draft.network.track.edges)


def branching():
    """Two lines share a street for 1 km, though their shapes lie some metres apart."""
    feed = Feed(A=100, B=800, C=1900, D=1000 + 900j)
    feed.trip("East", "ABC").along(100, 1900).trip("West", "CBA").along(1900 + 5j, 100 + 5j)
    feed.trip("North", "ABD", 28_860).along(100 - 4j, 1000 - 4j, 1000 + 900j)
    return feed.trip("South", "DBA", 28_900).along(995 + 900j, 995 + 7j, 100 + 7j)


def test_lines_in_one_street_share_its_two_tracks_and_part_at_a_junction():
    draft = alone(branching())
    assert track_metres(draft) == approx(2 * (1800 + 900), rel=0.02)
    assert metres(draft) == approx(
        dict.fromkeys(("East", "West", "North", "South"), 1800), rel=0.02
    )
    assert halts(draft, 0)[1] == halts(draft, 2)[1]
    assert (describe(draft)["switches"], describe(draft)["diamonds"]) == (2, 1)


def test_a_feed_alone_runs_cleanly_and_says_that_its_track_is_assumed(shared, tmp_path):
    result = simcore.run(alone(branching()).finish(), trajectories=True, out=tmp_path)
    assert audit(shared, tmp_path) == "no faults"
    assert result.summary["trust"]["level"] == "doubtful"


def test_shapes_that_cross_meet_on_the_level():
    feed = Feed(A=0, B=1000, S=500 - 500j, N=500 + 500j)
    feed.trip("T", "AB").along(0, 1000).trip("U", "SN").along(500 - 500j, 500 + 500j)
    assert describe(alone(feed))["diamonds"] == 1


def test_a_shape_that_starts_where_another_ends_goes_on_from_its_track():
    feed = Feed(A=0, B=1000, C=2000).trip("T", "AB").along(0, 1000)
    assert len(alone(feed.trip("U", "BC", 30_000).along(1000, 2000)).network.track.edges) == 1


def test_a_trip_with_no_shape_takes_the_track_of_others():
    feed = branching().trip("Short", "BD", 31_000)
    assert metres(alone(feed))["Short"] == approx(1100, rel=0.02)


def test_a_spike_out_to_a_stop_is_not_driven():
    feed = Feed(A=0, B=500 - 12j, C=1000).trip("T", "ABC").along(0, 500, 500 - 12j, 501, 1000)
    assert metres(alone(feed)) == {"T": approx(1000, abs=3)}


@pytest.mark.parametrize(("stop", "trips"), [(500, 1), (500 + 200j, 2)])
def test_a_shape_that_turns_back_is_followed_only_to_a_stop(stop, trips):
    feed = Feed(A=0, B=300, C=stop, D=800, E=1000).trip("T", "ABCDE")
    made = calls(alone(feed.along(0, 490, 500 + 200j, 510, 1000)))
    assert (len(made), "".join(made.values())) == (trips, "ABCDE")


def test_a_trip_that_ends_beyond_a_loop_drives_round_it():
    loop = (1100, 1160 - 30j, 1200, 1160 + 30j, 1100)
    feed = Feed(A=0, B=1000).trip("T", "AB").along(0, *loop, 1000)
    way = 1100 + 2 * abs(60 + 30j) + 2 * abs(40 + 30j) + 100
    assert metres(alone(feed)) == {"T": approx(way, rel=0.03)}


@pytest.mark.parametrize(("time", "kmh"), [("8:06:00", 50), ("8:02:30", 80)])
def test_track_from_a_shape_allows_the_speed_that_the_timetable_needs(time, kmh):
    feed = Feed(A=0, B=2400).trip("T", "AB", times=["8:00:00", time]).along(0, 2400)
    [edge] = alone(feed).network.track.edges
    assert edge.limits * 3.6 == approx(kmh)


def test_a_feed_with_neither_map_nor_shapes_is_an_error_that_says_what_to_add():
    [error] = said(alone(Feed(A=0, B=900).trip("T", "AB")), "scenario.missing_file")
    assert "no shapes" in error.message


@pytest.mark.parametrize(("fill_in", "made"), [(True, "ABCD"), (False, "AB")])
def test_a_shape_gives_the_extension_that_an_older_map_lacks(fill_in, made):
    feed = Feed(A=100, B=900, C=1500, D=2000 + 500j).trip("T", "ABCD")
    feed.along(100, 2000, 2000 + 500j)
    draft = city_of(Map().way(0, 1000), feed, network__fill_in=fill_in)
    assert calls(draft) == {"T": made}
    assert [
        ("1.5 km between B Street and D Street" in each.message, each.calls)
        for each in said(draft, "track.assumed")
    ] == [(True, 2)] * fill_in


def test_a_shape_that_runs_against_a_one_way_tag_opens_it_and_says_so():
    feed = Feed(A=100, B=900).trip("T", "AB").along(100, 900)
    draft = city_of(Map().way(1000, 0, oneway="yes"), feed)
    assert calls(draft) == {"T": "AB"}
    assert said(draft, "map.one_way_ignored")[0].calls == 1


@pytest.mark.parametrize(
    ("track", "end", "way"),
    [
        (Map().way(0, 980).way(1020, 2000), 1900, 1800),
        (Map().way(0, 1000, 2000).way(1000 - 900j, 1000, 1000 + 1000j), 1000 + 900j, 1794),
    ],
)
def test_a_small_gap_or_a_missing_curve_is_guessed_with_no_shape(track, end, way):
    draft = city_of(track, Feed(A=100, B=500, C=end).trip("T", "ABC"))
    assert metres(draft) == {"T": approx(way, abs=3)}
    assert len(said(draft, "track.assumed")) == 1


def test_a_wide_gap_is_not_guessed():
    feed = Feed(A=100, B=500, C=1500, D=1900).trip("T", "ABCD")
    assert calls(city_of(Map().way(0, 900).way(1100, 2000), feed)) == {"T": "AB", "T (2)": "CD"}
