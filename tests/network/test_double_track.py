"""Whether one mapped line is a single track, or stands for two."""

import pytest
from pytest import approx

import simcore
from tests.auditing import audit
from tests.maps import Feed, Map, city_of, halts, said

EIGHT = 8 * 3600


def shuttle(feed, stops, offset, headway=1200, count=8):
    """A trip takes 3 minutes from stop to stop. Those back leave `offset` seconds later."""
    for number in range(count):
        feed.trip(f"{stops} {number}", stops, EIGHT + headway * number)
        feed.trip(f"{stops[::-1]} {number}", stops[::-1], EIGHT + headway * number + offset)
    return feed


def line(offset):
    return shuttle(Feed(A=100, B=1000, C=1900), "ABC", offset)


def two_way(draft):
    return [conflict.point for conflict in draft.day.conflicts if conflict.is_two_way]


@pytest.mark.parametrize(
    ("offset", "tags", "stated", "is_single"),
    [
        (0, {}, {}, False),
        (0, {}, {"network__double_lines": False}, True),
        (600, {}, {}, True),
        (600, {"tracks": "2"}, {}, False),
        (600, {}, {"network__double_lines": True}, False),
    ],
)
def test_a_line_is_double_if_stated_or_if_the_timetable_meets_on_it(
    offset, tags, stated, is_single
):
    draft = city_of(Map().way(0, 2000, **tags), line(offset), **stated)
    assert bool(two_way(draft)) == is_single
    assert len(said(draft, "track.single")) == is_single
    assert len(said(draft, "track.double_lines")) == (not (offset or stated))


def test_the_finding_names_the_stretch_and_counts_its_calls():
    [finding] = said(city_of(Map().way(0, 2000), line(0)), "track.double_lines")
    assert "2.0 km between A Street and C Street (line 1)" in finding.message
    assert finding.calls == 16 * 2


@pytest.mark.parametrize(("zone", "east"), [("Europe/Warsaw", -1.5), ("Europe/Dublin", 1.5)])
def test_the_two_tracks_lie_on_either_side_as_traffic_keeps(zone, east):
    feed = line(0)
    feed.tables["agency"][1][1] = zone
    draft = city_of(Map().way(0, 2000), feed)
    assert [halts(draft, trip)[1].imag for trip in (0, 1)] == [east, -east]


def test_each_stretch_is_decided_by_itself():
    track = Map().way(0, 2000).way(1000j, 2000 + 1000j, tracks="1")
    feed = shuttle(Feed(A=100, B=1000, C=1900, D=100 + 1000j, E=1900 + 1000j), "ABC", 0)
    draft = city_of(track, shuttle(feed, "DE", 600))
    assert [y for _, y in two_way(draft)] == [approx(5_551_000, abs=1)]


def test_trips_that_meet_just_where_two_stretches_join_need_two_tracks():
    track = Map().way(0, 1000, 2000).way(1000, 1100 + 30j, 1800 + 500j)
    feed = shuttle(Feed(A=100, B=990, C=1900, D=1700 + 433j), "ABC", 0)
    feed.trip("branch", "ABD", EIGHT + 600)
    assert two_way(city_of(track, feed)) == []


def test_a_map_of_single_lines_has_them_on_its_quiet_branches_too():
    track = Map().way(0, 2000).way(1000j, 2000 + 1000j)
    feed = shuttle(Feed(A=100, B=1000, C=1900, D=100 + 1000j, E=1900 + 1000j), "ABC", 0)
    assert two_way(city_of(track, shuttle(feed, "DE", 600))) == []


def test_trams_pass_and_cross_at_a_doubled_junction_without_touching(shared, tmp_path):
    track = Map().way(0, 1000, 2000).way(1000, 1100 + 30j, 1800 + 500j)
    feed = Feed(A=100, B=900, C=1900, D=1700 + 433j)
    shuttle(shuttle(feed, "ABC", 0, 300), "ABD", 30, 310)
    result = simcore.run(
        city_of(track, feed).finish(), deterministic=True, trajectories=True, out=tmp_path
    )
    assert audit(shared, tmp_path) == "no faults"
    assert (result.summary["completed"], result.summary["trust"]["level"]) == (32, "doubtful")
