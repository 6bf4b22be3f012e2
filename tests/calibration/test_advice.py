"""Running times and layovers that hold."""

import zipfile

import partridge
import pytest
from pytest import approx
from scipy.stats import norm

import simcore
from tests.building import EIGHT, HALTING, kinematic_time, kpi
from tests.layouts import double_track
from tests.maps import Feed, draft_of
from tests.network.test_feeds_on_track import double_track as mapped_track

RUN = kinematic_time(400)


def tight(block="V"):
    """A trip needs about 200 s and has 93 s. Two vehicles have 57 s to turn."""
    plan = double_track().table("halting", HALTING, "*,*,normal,40,10")
    for number in range(20):
        for vehicle in range(2):
            stops = ("ABCD", "dcba")[(number + vehicle) % 2]
            own = f"{block}{vehicle}" if block else ""
            plan.trip(f"T{vehicle}-{number}", stops, EIGHT + 150 * number, 31, block=own)
    return plan.set(observed__periods=[])


@pytest.fixture(scope="module")
def advice(tmp_path_factory):
    out = tmp_path_factory.mktemp("advice")
    return simcore.advise(tight().load(), percentile=85, out=out), out


def test_the_advice_raises_punctuality_where_running_times_are_too_tight(advice):
    gain = advice[0].summary["punctuality_gain"]
    assert 0 < gain["ci_low"] <= gain["mean"]
    assert kpi(advice[0].comparison.variant, "punctuality") > 0.99


def test_each_stop_is_timed_at_the_percentile_of_the_time_since_the_start(advice):
    times = advice[0].running_times.filter(route="ABCD")["advised"].cum_sum().to_list()
    spare = [norm.ppf(0.85) * 10 * halts**0.5 for halts in (1, 2, 2)]
    expected = [RUN + 40, 2 * RUN + 80, 3 * RUN + 80]
    assert times == approx([a + b for a, b in zip(expected, spare, strict=True)], abs=1.5)


def test_the_cost_is_given_in_trip_time_and_vehicles(advice):
    summary = advice[0].summary
    trip = 3 * RUN + 80 + norm.ppf(0.85) * 10 * 2**0.5
    assert summary["trip_hours"] == approx(
        {"planned": 40 * 93 / 3600, "advised": 40 * trip / 3600}, rel=0.01
    )
    # A trip and its layover take just under two headways, at each of two ends.
    assert summary["vehicles"] == {"planned": 2, "advised": 4}
    assert kpi(advice[0].comparison.variant, "late_starts") == 0


def test_blocks_that_follow_each_other_are_one_vehicle():
    plan = double_track().table("halting", HALTING, "*,*,normal,40,10")
    for block, at in (("morning", EIGHT), ("noon", EIGHT + 4 * 3600)):
        plan.trip(f"{block}-out", "ABCD", at, 90, block=block)
        plan.trip(f"{block}-back", "dcba", at + 900, 90, block=block)
    summary = simcore.advise(plan.load(), replications=2).summary
    assert summary["vehicles"] == {"planned": 1, "advised": 1}


def test_a_higher_share_of_on_time_starts_takes_a_longer_layover():
    usual, strict = (
        simcore.advise(tight("").load(), percentile=50, on_time_starts=share, replications=2)
        for share in (0.6, 0.99)
    )
    assert 60 <= usual.layovers["layover"].min() < strict.layovers["layover"].min() - 15


def test_the_advised_scenario_and_both_exports_hold_the_same_timetable(advice):
    result, out = advice
    trips = simcore.load_scenario(out / "scenario").day.timetable.trips
    assert (out / "timetable.csv").read_bytes() == (out / "scenario" / "timetable.csv").read_bytes()
    feed = partridge.load_feed(str(out / "gtfs.zip"))
    assert feed.stop_times["departure_time"].tolist() == [
        t for trip in trips for t in trip.departures
    ]
    assert feed.trips["block_id"].nunique() == result.summary["vehicles"]["advised"]


@pytest.mark.parametrize("has_map", [True, False])
def test_a_feed_stays_beside_its_advised_times_for_its_stops_and_shapes(tmp_path, has_map):
    feed = Feed(A=100, B=500, C=900).trip("East", "ABC").along(0, 1000)
    files = {"feed.zip": feed.zip()} | ({"map.osm": mapped_track().xml()} if has_map else {})
    scenario = draft_of(files).finish()
    result = simcore.advise(scenario, replications=2, out=tmp_path)
    advised = simcore.load_scenario(tmp_path / "scenario")
    assert zipfile.is_zipfile(tmp_path / "gtfs.zip")
    assert [p.metres for p in advised.network.paths] == [p.metres for p in scenario.network.paths]
    took = advised.timetable["arrival"][-1] - advised.timetable["departure"][0]
    assert took == result.running_times["advised"].sum() != result.running_times["planned"].sum()


@pytest.mark.parametrize(
    "options", [{"percentile": 0.85}, {"on_time_starts": 95}, {"replications": 0}]
)
def test_a_target_out_of_range_is_refused(options):
    with pytest.raises(simcore.RailcastError, match="must"):
        simcore.advise(tight().load(), **options)
