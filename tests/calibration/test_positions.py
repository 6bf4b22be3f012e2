"""Stop visits from positions, against the times of the simulated day that the positions are of."""

from functools import cache

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.observed.positions import runs
from simcore.results.trust.records import judge_records
from simcore.studies.observing import observations_in
from tests.building import EIGHT, HALTING, QUARTER_TURN, Plan, drive, straight_line
from tests.fixing import errors_of, positions_of

STOPS = {"A": 200, "B": 800, "C": 1400, "D": 2000, "E": 2600}
TRIPS = 12


def shuttle(start=EIGHT):
    """Out on one track and back on another 4 m from it. Trips take about 5 of their 10 minutes."""
    back = {name.lower(): x + 4j for name, x in STOPS.items()}
    plan = Plan().track(0, 2800).track(2800 + 4j, 4j).stops(**STOPS, **back)
    for number in range(TRIPS):
        stops = "edcba" if number % 2 else "ABCDE"
        plan.trip(f"T{number}", stops, at=start + 600 * number, step=75)
    return plan.table("halting", HALTING, "*,*,lognormal,20,7,8,60").set(operation__hold="first")


@cache
def day(start=EIGHT):
    scenario = shuttle(start).load()
    return scenario, drive(scenario, seed=1)


def bare(**how):
    """One vehicle makes all trips."""
    return positions_of(day()[1], **how).drop("trip").with_columns(vehicle=pl.lit("7"))


def read(rows, scenario=None):
    return observations_in("seen.csv", rows.write_csv().encode(), scenario or day()[0])


def said(observations, code):
    return " ".join(each.message for each in observations.findings if each.code.endswith(code))


def assert_found(observations, motion=None, share=1.0, day_number=0):
    errors = errors_of(observations, motion or day()[1], day_number)
    assert errors["is_found"].mean() >= share
    for name in ("arrival", "departure"):
        assert errors[name].abs().median() < 2
        assert errors[name].abs().max() < 15
    return errors


@pytest.mark.parametrize("how", [{}, {"every": 3.0}, {"noise": 0.0}, {"behind": 15.0}], ids=str)
def test_times_are_found_and_halts_have_no_bias(how):
    """Interpolation would be 10 s out for a halt: that is what braking and starting cost."""
    assert assert_found(read(bare(**how)))["halt"].mean() == approx(0, abs=1.5)


def test_stops_that_are_drawn_out_of_place_are_timed_where_the_vehicles_stand():
    plan = shuttle()
    plan.sheet = Plan().track(0, 2800).track(2800 + 4j, 4j).sheet
    plan.stops(**STOPS | {"C": 1450}, **{name.lower(): x + 4j for name, x in STOPS.items()})
    errors = assert_found(read(bare(), plan.load()))
    assert errors.filter(stop="C")["halt"].mean() == approx(0, abs=2)


def test_jumps_repeats_and_shuffled_rows_spoil_nothing():
    rows, number = bare(every=10.0), pl.int_range(pl.len())
    rows = rows.with_columns(
        x=pl.col("x") + 700 * (number % 23 == 5), y=pl.col("y") + 300 * (number % 31 == 7)
    )
    observations = read(pl.concat([rows, rows[::3]]).sample(fraction=1, shuffle=True, seed=1))
    assert_found(observations)
    assert f": {len(rows[::3])} of" in said(observations, "repeated")
    assert said(observations, "off_track")


def test_a_feed_that_is_polled_more_often_than_it_changes_has_the_same_visits():
    rows = bare()
    polled = pl.concat(rows.with_columns(pl.col("time") + later) for later in (0, 5, 10))
    assert read(polled).calls.equals(read(rows).calls)


def test_a_visit_inside_a_long_gap_gets_no_time():
    motion = day()[1]
    since, until = motion.departure("T2", "B") + 5, motion.arrival("T2", "D") - 5
    observations = read(bare().filter(~pl.col("time").is_between(since, until)))
    errors = assert_found(observations, share=0.9)
    assert errors.filter(~pl.col("is_found"))["trip", "stop"].rows() == [("T2", "C")]
    assert said(observations, "untimed").startswith("1 stop visit ")


def test_standing_and_moving_up_at_a_terminus_is_no_early_departure():
    """It stands at A for 5 minutes, and 60 m on for 3, and then leaves at 1 m/s² on time."""
    time = np.arange(-480.0, 70, 10)
    since = np.clip(time, 0, None)
    onward = np.where(since < 13.9, since**2 / 2, 13.9 * since - 96.6)
    x = np.minimum(200 + np.clip((time + 210) * 2, 0, 60) + onward, 800)
    noise = np.random.default_rng(1).normal(0, 3, (2, len(time)))
    rows = pl.DataFrame({"vehicle": "1", "time": EIGHT + time, "x": x + noise[0], "y": noise[1]})
    assert read(rows).calls["delay"][0] == approx(0, abs=4)


def test_a_vehicle_that_goes_round_a_ring_makes_a_trip_of_each_round():
    plan = Plan().track(400, 400j, -400, -400j, 400, bulges=[QUARTER_TURN] * 4)
    plan.stops(A=400, B=400j, C=-400, D=-400j)
    for number in range(4):
        plan.trip(f"T{number}", "ABCDA", at=EIGHT + 420 * number, step=80)
    scenario = plan.load()
    motion = drive(scenario)
    rows = positions_of(motion).drop("trip").with_columns(vehicle=pl.lit("1"))
    assert_found(read(rows, scenario), motion)


def test_a_run_through_two_trips_is_cut_although_another_trip_goes_the_whole_way():
    plan = straight_line(2800, **STOPS).trip("whole", "ABCDE", at=EIGHT + 3600, step=80)
    scenario = plan.trip("in", "ABC", step=80).trip("on", "CDE", at=EIGHT + 240, step=80).load()
    motion = drive(scenario)
    rows = positions_of(motion).drop("trip").with_columns(vehicle=pl.lit("1"))
    assert_found(read(rows, scenario), motion)


def test_ids_tell_a_delay_of_over_half_a_headway_and_times_alone_say_that_they_cannot():
    late = positions_of(day()[1]).filter(trip="T2").with_columns(pl.col("time") + 1150)
    named, nameless = read(late), read(late.drop("trip"))
    assert named.calls["delay"][0] == approx(1150, abs=5)
    assert nameless.calls["delay"][0] == approx(1150 - 1200, abs=5)
    assert "half a headway" in said(nameless, "matched_by_time")
    assert not said(named, "matched_by_time")


def test_an_added_trip_counts_for_running_times_and_takes_no_planned_trips_place():
    rows = positions_of(day()[1]).with_columns(pl.col("trip").replace("T2", "ADDED-1"))
    observations = read(rows)
    added = observations.calls.filter(pl.col("visit").is_null())
    assert (len(added), added["running"].count(), added["halting"].count()) == (5, 4, 3)
    assert said(observations, "no_trip").startswith(f"1 of {TRIPS} runs")


def test_a_feed_with_ids_of_its_own_is_matched_by_time():
    assert_found(read(positions_of(day()[1]).with_columns(trip="run " + pl.col("trip"))))


@pytest.mark.parametrize("has_lines", [True, False])
def test_buses_in_the_trams_street_are_left_out(has_lines):
    """They turn off after C, or else they are known by their line."""
    trams = bare().with_columns(line=pl.lit("1"))
    buses = trams.with_columns(pl.col("time") + 30, vehicle=pl.lit("bus"), line=pl.lit("152"))
    if not has_lines:
        buses = buses.with_columns(x=pl.col("x").clip(0, 1600), y=(pl.col("x") - 1600).clip(0))
    rows = pl.concat([trams, buses])
    observations = read(rows if has_lines else rows.drop("line"))
    assert observations.calls.equals(read(trams).calls)
    assert said(observations, "other_vehicles").startswith("1 vehicle ")


def test_ids_of_routes_that_are_the_lines_names_by_chance_cost_no_tram():
    plan = shuttle()
    plan.rows = [row.replace(",1,edcba", ",2,edcba") for row in plan.rows]
    is_outward = pl.col("trip").str.slice(1).cast(int) % 2 == 0
    rows = positions_of(day()[1]).with_columns(line=pl.when(is_outward).then(2).otherwise(9))
    assert_found(read(rows.drop("trip"), plan.load()))


def test_a_trip_that_is_lost_and_found_again_stays_one(monkeypatch):
    monkeypatch.setattr(runs, "_LONGEST_CHAIN", 100)
    assert_found(read(bare(every=5.0)))


def test_two_cars_that_report_the_same_trip_count_once():
    rows = positions_of(day()[1])
    both = pl.concat([rows, rows.with_columns(vehicle=pl.col("vehicle") + "b")])
    assert len(read(both).calls) == 5 * TRIPS


def test_runs_at_random_times_are_not_trusted():
    plan = straight_line(2800, **STOPS)
    for number in range(60):
        plan.trip(f"T{number}", "ABCDE", at=EIGHT + 240 * number, step=75)
    scenario = plan.load()
    rows = positions_of(drive(scenario))
    assert judge_records(read(rows.drop("trip"), scenario)).level == "sound"
    shifts = dict(zip(rows["trip"].unique(maintain_order=True), range(0, 6000, 100), strict=True))
    rows = rows.with_columns(pl.col("time") + pl.col("trip").replace_strict(shifts) % 240)
    reasons = judge_records(read(rows.drop("trip"), scenario)).reasons
    assert "trust.guessed_trips" in [reason.code for reason in reasons]


@pytest.mark.long
def test_a_scenario_is_calibrated_from_positions(tmp_path):
    slow = shuttle().table("halting", HALTING, "*,*,constant,35,,,").load()
    for number in range(3):
        rows = positions_of(drive(slow, number + 1), seed=number).drop("trip")
        rows.with_columns(date=pl.lit(f"2025-03-0{number + 3}")).write_csv(tmp_path / f"{number}")
    simcore.calibrate(day()[0], tmp_path, out=tmp_path / ".out")
    visits = drive(simcore.load_scenario(tmp_path / ".out" / "scenario"), 1).visits
    inner = visits.filter(pl.col("stop").str.contains("[B-Db-d]"))
    assert (inner["departure"] - inner["arrival"]).mean() == approx(35, abs=1.5)
