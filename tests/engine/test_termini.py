"""A terminus's tracks go by the order of departure, and only a layover with no room leaves them."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from simcore.engine.simulation import Simulation
from tests.building import EIGHT, HALTING, straight_line
from tests.layouts import delayed, double_track, terminal_loop, turning, with_stubs


def warnings(plan):
    return {finding.code: finding.message for finding in plan.findings("warning")}


def stays_on_track(motion, block):
    """Its first trip ends as its next movement begins."""
    after = motion.pieces.filter(motion.pieces["trip"].str.starts_with(f"{block} out"))
    return after["time"].min() == motion.of(f"{block} in")["time"][-1]


def assert_on_time(motion, **minutes):
    for block, (arrives, leaves) in minutes.items():
        assert motion.arrival(f"{block} in", "C") <= EIGHT + 60 * arrives
        assert motion.departure(f"{block} out", "c") == approx(EIGHT + 60 * leaves, abs=0.002)
    motion.assert_sound()


def day(tracks, **minutes):
    plan = terminal_loop(tracks)
    for block, times in minutes.items():
        turning(plan, block, *times)
    return plan


def test_a_second_track_lets_a_short_layover_overtake_a_long_one():
    minutes = {"Long": (0, 20), "Short": (5, 10)}
    plan = day(2, **minutes)
    motion = plan.drive()
    assert_on_time(motion, **minutes)
    assert stays_on_track(motion, "Long")
    assert stays_on_track(motion, "Short")
    assert not warnings(plan)


def test_on_one_track_the_layover_that_would_be_in_the_way_is_spent_off_it():
    minutes = {"Long": (0, 20), "Short": (5, 10)}
    plan = day(1, **minutes)
    motion = plan.drive()
    assert_on_time(motion, **minutes)
    assert stays_on_track(motion, "Short")
    assert not stays_on_track(motion, "Long")
    assert warnings(plan)["terminus.no_room"].startswith(
        "C has no room for 1 of its 2 layovers, first for line Long from 08:00:00 to 08:20:00."
    )


def test_the_others_wait_if_that_is_asked_for():
    plan = day(1, Long=(0, 20), Short=(5, 10)).set(operation__no_room="wait")
    assert plan.drive().departure("Short out", "c") > EIGHT + 1200
    assert [*warnings(plan)] == ["block.in_the_way"]


def test_vehicles_that_leave_in_the_order_of_arrival_queue_on_one_track():
    minutes = {"U": (0, 10), "V": (2, 12), "W": (4, 14)}
    plan = day(1, **minutes)
    motion = plan.drive()
    assert_on_time(motion, **minutes)
    assert all(stays_on_track(motion, block) for block in minutes)
    assert not warnings(plan)


def test_a_queue_never_reaches_back_over_the_platform_to_set_down_at():
    """From C to c are 394 m, which hold ten trams 37 m apart, and a row has at most six."""
    minutes = {f"V{n}": (2 * n, 30 + 2 * n) for n in range(14)}
    plan = day(1, **minutes)
    motion = plan.drive()
    assert_on_time(motion, **minutes)
    assert 6 <= sum(stays_on_track(motion, block) for block in minutes) <= 10


def test_a_vehicle_makes_way_for_one_that_is_late_and_leaves_before_it():
    plan = day(1, Late=(0, 10), Next=(3, 20))
    plan.table("entry_delays", "line,stop,probability,distribution,mean", "Late,A,1,constant,360")
    motion = plan.drive(seed=1)
    assert motion.arrival("Late in", "C") > motion.arrival("Next in", "C")
    assert motion.departure("Late out", "c") == approx(EIGHT + 600, abs=0.002)
    assert motion.departure("Next out", "c") == approx(EIGHT + 1200, abs=0.002)
    assert stays_on_track(motion, "Late")
    assert not stays_on_track(motion, "Next")
    motion.assert_sound()


def test_a_stub_has_room_for_one():
    plan = with_stubs(double_track()).set(operation__layover="on_track")
    for block, start, leaves in (("V", 0, 900), ("U", 180, 600)):
        plan.trip(f"{block} in", "CDE", EIGHT + start, 90, block=block)
        plan.trip(f"{block} out", "Edc", EIGHT + leaves, 90, block=block)
    motion = plan.drive()
    assert motion.departure("U out", "E") == EIGHT + 600
    assert motion.departure("V out", "E") == EIGHT + 900
    assert stays_on_track(motion, "U")
    assert not stays_on_track(motion, "V")


def test_nobody_lays_over_in_the_way_of_a_through_line():
    plan = double_track().track(1000, 960 + 4j).set(operation__layover="on_track")
    plan.trip("V in", "BC", step=60, block="V").trip("V out", "cb", EIGHT + 900, 60, block="V")
    plan.trip("Up", "ABCD", EIGHT + 200, 90).trip("Down", "dcba", EIGHT + 300, 90)
    motion = plan.drive()
    assert motion.departure("Up", "C") == EIGHT + 380
    assert motion.departure("Down", "c") == EIGHT + 390


@pytest.mark.parametrize("layover", ["off_track", "on_track"])
def test_a_late_start_does_not_depend_on_where_the_layover_was_spent(layover):
    plan = day(1, V=(0, 10)).set(operation__layover=layover)
    plan.table("entry_delays", "stop,probability,distribution,mean", "c,1,constant,50")
    assert plan.drive(seed=1).departure("V out", "c") == approx(EIGHT + 650, abs=0.002)


def test_a_long_way_round_to_turn_is_a_warning():
    plan = straight_line(3000, A=100, B=500).track(3000, 2960 + 4j, 4j).stops(b=470 + 4j, a=70 + 4j)
    plan.trip("In", "AB", step=60, block="V").trip("Out", "ba", EIGHT + 1800, 60, block="V")
    plan.track(3000, 3100).set(operation__layover="on_track")
    assert "vehicles drive 5.1 km empty to turn at B" in warnings(plan)["block.long_way_round"]


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_whatever_the_delays_every_trip_ends_and_no_vehicles_touch(seed):
    chance = random.Random(seed)
    plan = terminal_loop(chance.randint(1, 2))
    for number in range(chance.randint(2, 12)):
        arrives = chance.randrange(30)
        turning(plan, f"V{number}", arrives, arrives + chance.randrange(15))
    motion = delayed(plan, no_room="off_track").drive(seed)
    assert motion.visits["arrival"].is_not_nan().all()
    motion.assert_sound()
    motion.assert_one_place_at_a_time()


def test_a_second_halt_can_be_short():
    plan = straight_line().stops(places=2, M=500).table("halting", HALTING, "M,*,constant,60")
    plan.trip("First", "AMB").trip("Second", "AMB", EIGHT + 30)
    full, short = plan.drive(), plan.set(operation__second_halt=5).drive()
    assert full.departure("Second", "M") - short.departure("Second", "M") == approx(55, abs=0.002)


def test_a_short_second_halt_stays_short_in_another_future():
    plan = straight_line().stops(places=2, M=500).table("halting", HALTING, "M,*,constant,60")
    plan.trip("First", "AMB").trip("Second", "AMB", EIGHT + 30).set(operation__second_halt=5)
    leaves = plan.drive().departure("Second", "M")
    day = Simulation(plan.load().model, 1, 1)
    day.advance(leaves - 2)
    day.change_future(2)
    day.advance()
    assert day.departures[4] == approx(leaves, abs=0.002)
