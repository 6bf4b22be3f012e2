"""Advice on a feed can be published, and keeps its promise."""

import numpy as np
import pytest

import simcore
from simcore.clock import format_clock
from simcore.operations.feasibility import least_running_times
from tests.building import kinematic_time
from tests.maps import draft_of
from tests.publishing.feeds import (
    EIGHT,
    column,
    errors_in,
    members,
    rows,
    scenario_of,
    town,
    with_column,
)


def advised(given, **options):
    result = simcore.advise(given, replications=2, **options)
    return result, result.published.files["gtfs.zip"]


def shuttles():
    """Three vehicles with 45 s for each leg and each turn."""
    feed = town()
    for number in range(12):
        stops, start = ("WABCDE", "EDCBAW")[number % 2], number // 4 * 2 + number % 4 * 6
        times = [format_clock(EIGHT + 45 * (start + call)) for call in range(6)]
        feed.trip(f"T{number}", stops, times=times, block=f"V{number // 4}")
    return feed


def test_the_scenario_and_the_feed_in_its_place_give_the_figures_of_the_check(tmp_path):
    source = shuttles().zip()
    result, feed = advised(scenario_of(source), out=tmp_path)
    assert not errors_in(feed)
    kept = {name for name, content in members(feed).items() if content == members(source)[name]}
    assert members(source).keys() - kept == {"stop_times.txt", "trips.txt"}
    assert column(feed, "T0", "stop_id") == [*"WABCDE"]

    files = {file.name: file.read_bytes() for file in (tmp_path / "scenario").iterdir()}
    del files["variant_trips.csv"]
    exported = draft_of(files | {"feed.zip": (tmp_path / "gtfs.zip").read_bytes()}).finish()
    for scenario in (simcore.load_scenario(tmp_path / "scenario"), exported):
        assert simcore.run(scenario, replications=2, seed=2).kpis.equals(
            result.comparison.variant.kpis
        )
    assert "keep the tables and settings" in (tmp_path / "report.html").read_text()


def test_a_halt_that_is_given_for_a_station_stays(tmp_path):
    feed = town().trip("T", "ABC")
    feed.tables["stops"][3][-1] = "SB"
    feed.add("stops", "SB", *feed.tables["stops"][3][1:-1], "")
    with_column(feed, "stops", "location_type", "00000001")
    advised(
        scenario_of(feed, {"halting.csv": b"stop,distribution,mean\nSB,constant,60\n"}),
        out=tmp_path,
    )
    visits = simcore.run(simcore.load_scenario(tmp_path / "scenario"), deterministic=True).visits
    at_b = visits.filter(stop="B")
    assert (at_b["departure"] - at_b["arrival"]).item() >= 60


def test_a_timepoint_of_0_stays_0():
    feed = with_column(
        town().trip("T", "ABCD", times=["8:00:00"] * 4), "stop_times", "timepoint", "0000"
    )
    result, published = advised(scenario_of(feed, operation__hold="timing_points"))
    assert [row["timepoint"] for row in rows(published, "stop_times")] == [*"0000"]
    assert column(published, "T") != column(feed.zip(), "T")
    assert result.summary["percentile"] == 50  # no tram is held, so spare time would not help


@pytest.mark.parametrize(("step", "least"), [(60, 60), (15, 60), (6, 48), (1, 47)])
def test_the_least_running_time_is_the_time_flat_out_in_whole_steps(step, least):
    given = scenario_of(town().trip("T", "AB"), network__untagged_speed_kmh=50)
    [trip] = given.day.timetable.trips
    assert round(kinematic_time(480)) == 47
    assert least_running_times(given.network, trip, given.inputs.vehicle_of(trip), step) == [least]


def test_rounding_gives_no_run_less_than_a_tram_needs():
    """With no halts C is reached after 90 s and D after 139 s, which are both nearest to 2 min."""
    halting = {"halting.csv": b"stop,distribution,mean\n*,constant,1\n"}
    result, _ = advised(
        scenario_of(town().trip("T", "ABCD"), halting, network__untagged_speed_kmh=50)
    )
    assert np.diff(result.scenario.timetable["departure"]).tolist() == [60, 60, 60]


def test_a_trip_that_leaves_the_map_keeps_its_time_away():
    halting = {"halting.csv": b"stop,distribution,mean\n*,constant,1\n"}
    given = scenario_of(town().trip("T", "ABEYCD"), halting)
    _, feed = advised(given)
    assert len(given.day.timetable.trips) == 2
    assert column(feed, "T") == ["08:00", "08:01", "08:04", "08:07", "08:10", "08:11"]


def test_advice_from_a_doubtful_and_uncalibrated_model_says_so_first(tmp_path):
    result, _ = advised(scenario_of(shuttles()), out=tmp_path)
    assert result.trust.level == "doubtful"
    opening = "The model is doubtful and uncalibrated. On time"
    assert f"<h1>{opening}" in (tmp_path / "report.html").read_text()
