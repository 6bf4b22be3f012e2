"""Alternative tracks, and deciding by nested simulation."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import simcore
from simcore.engine.simulation import Simulation
from simcore.examples.station import station
from simcore.experiments.budgeting import nesting_of, plan_dispatching
from simcore.experiments.options import RunOptions
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.building import (
    EIGHT,
    HALTING,
    VEHICLES,
    Plan,
    drive,
    kinematic_time,
    straight_line,
    with_passing_loop,
)
from tests.layouts import double_track, random_layout

TRACKS = "line,stop,alternative"


def two_tracks(halt, policy, kmh=5):
    """The first tram stands at P when the second comes. Q is on a track of its own, and slow."""
    plan = Plan().track(0, 2000).track(800, 840 + 4j, 1160 + 4j, 1200, kmh=kmh)
    plan.stops(A=100, P=1000, Q=1000 + 4j, B=1900).table("tracks", TRACKS, "*,P,Q")
    plan.table("halting", HALTING, f"P,first,constant,{halt}")
    plan.trip("First", "APB", line="first").trip("Second", "APB", at=EIGHT + 60)
    return plan.set(dispatch__policy=policy)


def track_of(motion, trip="Second"):
    return "Q" if motion.front(trip, motion.departure(trip, "P")).imag > 2 else "P"


@pytest.mark.parametrize(
    ("policy", "halt", "track"),
    [("planned", 900, "P"), ("priority", 10, "P"), ("priority", 60, "Q"), ("nested", 900, "Q")],
)
def test_a_policy_waits_for_the_planned_track_or_takes_a_free_one(policy, halt, track):
    motion = two_tracks(halt, policy).drive()
    assert track_of(motion) == track
    motion.assert_sound()


def test_nested_dispatching_waits_a_little_where_the_list_takes_a_slow_track(tmp_path):
    """Waiting costs under a minute. 430 m at 5 km/h cost over four."""
    plan = two_tracks(60, "nested")
    assert track_of(plan.drive()) == "P"
    plan.run(deterministic=True, out=tmp_path)
    log = pl.read_csv(tmp_path / "decisions.csv")
    assert log["trip", "choice", "picked"].rows() == [
        ("Second", "take Q", False),
        ("Second", "wait for P", True),
    ]
    later = two_tracks(60, "priority").drive().arrival("Second", "B") - plan.drive().arrival(
        "Second", "B"
    )
    assert log["cost"][0] - log["cost"][1] == approx(later, abs=0.01)
    assert later > 180


def test_a_trip_that_does_not_halt_passes_over_another_track():
    plan = two_tracks(900, "priority", kmh=50).set(network__curve_acceleration=0)
    motion = plan.trip("Through", "AB", at=EIGHT + 400).drive()
    assert motion.running_time("Through", "A", "B") == approx(kinematic_time(1800.4), abs=0.01)


def test_with_all_tracks_taken_a_vehicle_gets_the_first_that_is_free():
    plan = two_tracks(900, "priority", kmh=50).trip("Third", "APB", at=EIGHT + 70)
    motion = plan.drive()
    assert track_of(motion, "Third") == "Q"
    assert motion.arrival("Third", "B") < motion.departure("First", "P")


def test_at_a_terminus_the_next_trip_leaves_from_the_track_where_the_vehicle_stands():
    plan = double_track().track(1340, 1380 + 4j).track(1400 + 4j, 1440).stops(P=1490, Q=1490 + 4j)
    plan.table("tracks", TRACKS, "*,P,Q").set(
        operation__layover="on_track", dispatch__policy="priority"
    )
    for block, start, back in (("V", 0, 900), ("U", 120, 400)):
        plan.trip(f"{block} in", "CP", EIGHT + start, block=block)
        plan.trip(f"{block} out", "Pdc", EIGHT + back, block=block)
    motion = plan.drive()
    assert motion.rests("U out")[0] == approx(1460 + 4j, abs=0.01)
    assert motion.departure("U out", "P") == EIGHT + 400
    motion.assert_sound()


def test_nested_dispatching_lets_a_heavier_vehicle_into_single_track_first():
    def arrivals(policy):
        plan = straight_line(3000, A=100, B=2900)
        with_passing_loop(with_passing_loop(plan, 20, 400), 2600, 2980)
        plan.stops(a=150 + 4j, b=2850 + 4j).table(
            "vehicles", f"{VEHICLES},weight", "light,30,70,1,1.2,1", "heavy,30,70,1,1.2,5"
        )
        plan.trip("Light", "AB").trip("Heavy", "ba", at=EIGHT + 10, vehicle="heavy")
        motion = plan.set(dispatch__policy=policy).drive()
        motion.assert_sound()
        return motion.arrival("Light", "B"), motion.arrival("Heavy", "a")

    assert np.argmin(arrivals("priority")) == 0
    assert np.argmin(arrivals("nested")) == 1


def the_station(**dispatch):
    overrides = {f"dispatch.{key}": value for key, value in dispatch.items()}
    return draft_from_files("station", station(), overrides, Findings()).finish()


@pytest.fixture(scope="module")
def nested():
    return the_station(policy="nested", replications=5)


def started(scenario, **options):
    return Simulation(scenario.model, 1, 1, nesting=nesting_of(scenario.inputs.settings), **options)


def test_the_stations_timetable_has_46_trains_twice_and_no_conflict(nested):
    assert (len(nested.day.timetable.trips), nested.findings) == (2 * 46, ())
    day = started(nested, deterministic=True, hindrances=True)
    day.advance()
    assert len(day.hindrances) == 0
    assert simcore.run(nested, deterministic=True).kpis.filter(kpi="swdi")["mean"].max() == 0


def test_a_decision_does_not_change_when_only_the_runs_own_future_does(nested):
    whole = started(nested)
    whole.advance()
    for number in (0, 5, 10):
        decision, days = whole.dispatcher.log[number], []
        for future in (11, 12):
            days.append(day := started(nested))
            day.advance(np.nextafter(decision.time, 0))
            day.change_future(future)
            day.advance()
            again = day.dispatcher.log[number]
            assert (again.time, again.pick) == (decision.time, decision.pick)
            assert again.costs == approx(decision.costs, nan_ok=True)
        assert (days[0].arrivals != days[1].arrivals).any()


def test_nested_runs_leave_the_main_run_as_it_is():
    """The one decision agrees with the list, so the two runs must be the same."""

    def visits(policy):
        plan = two_tracks(900, policy).set(operation__speed_ratio__sd=0.05)
        return (
            plan.table("entry_delays", "probability,distribution,mean,max", "1,exponential,3,9")
            .drive(5)
            .visits
        )

    assert visits("nested").equals(visits("priority"))


def test_with_one_choice_the_result_is_that_of_the_plain_run():
    def visits(policy):
        files = {name: content for name, content in station().items() if name != "tracks.csv"}
        options = {"dispatch.policy": policy, "dispatch.order": "none"}
        return simcore.run(
            draft_from_files("", files, options, Findings()).finish(), replications=3
        ).visits

    assert visits("nested").equals(visits("planned"))


def test_a_choice_that_is_clearly_worse_is_not_sampled_to_the_end(tmp_path):
    two_tracks(60, "nested").run(replications=1, out=tmp_path)
    assert pl.read_csv(tmp_path / "decisions.csv")["samples"].to_list() == [5, 5]


@pytest.mark.parametrize(
    "dispatch",
    [
        {"levels": 2},
        {"levels": 2, "shrinking": False, "look_ahead": 600},
        {"criterion": "punctuality"},
    ],
)
def test_trains_never_touch_at_any_depth(dispatch):
    drive(the_station(policy="nested", replications=2, **dispatch), seed=2).assert_sound()


@pytest.mark.long
def test_nested_dispatching_lowers_swdi_at_the_station(nested):
    result = simcore.compare(the_station(), nested, replications=30)
    assert result.differences.filter(line="*", stop="*", kpi="swdi")["ci_high"].item() < 0


def test_a_larger_budget_buys_more_and_too_much_is_refused_with_the_estimate():
    def plan(replications=10, **dispatch):
        return plan_dispatching(the_station(policy="nested", **dispatch), RunOptions(replications))

    assert plan(budget=10**8, time_limit=10**8).levels == 3
    with pytest.raises(
        simcore.RailcastError, match=r"4 levels and 20 .* about [\d,]+ days.*time_limit"
    ):
        plan(1000, levels=4)


@pytest.mark.parametrize(
    ("row", "code"), [("*,P,R", "table.unknown_stop"), ("*,A,Q", "tracks.no_way")]
)
def test_an_alternative_that_cannot_be_taken_is_a_finding(row, code):
    findings = two_tracks(60, "priority").table("tracks", TRACKS, row).draft().findings
    assert [(each.code, each.row) for each in findings] == [(code, 2)]


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_deciding_the_order_on_single_track_locks_nobody_in(seed):
    plan = random_layout(seed).set(
        dispatch__policy="nested", dispatch__replications=2, dispatch__order="junctions"
    )
    plan.drive(seed + 1).assert_sound()
