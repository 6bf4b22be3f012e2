"""One vehicle runs a block's trips in turn."""

import polars as pl
import pytest
from pytest import approx

from tests.building import (
    EIGHT,
    HALTING,
    QUARTER_TURN,
    VEHICLES,
    Plan,
    kinematic_time,
    straight_line,
)
from tests.layouts import double_track, with_stubs

RUN = kinematic_time(800)
BOTH_KINDS = pytest.mark.parametrize("layover", ["off_track", "on_track"])


def out_and_back(back_at, layover, step=0, **options):
    """The first trip is due at B as it leaves A, so it arrives late by its running time."""
    plan = straight_line().set(operation__layover=layover)
    plan.trip("Out", "AB", step=step, block="V", **options)
    return plan.trip("Back", "BA", at=back_at, block="V", **options)


def codes(plan, severity="error"):
    return [finding.code for finding in plan.findings(severity)]


@BOTH_KINDS
def test_a_late_vehicle_starts_its_next_trip_after_the_minimum_layover(layover):
    motion = out_and_back(EIGHT + 100, layover).drive()
    assert motion.departure("Back", "B") == approx(EIGHT + RUN + 60, abs=0.002)
    assert motion.pieces["vehicle"].n_unique() == 1
    motion.assert_sound()


@BOTH_KINDS
def test_a_long_layover_takes_up_the_delay(layover):
    assert out_and_back(EIGHT + 300, layover).drive().departure("Back", "B") == EIGHT + 300


@pytest.mark.parametrize("gap", [1, 25, 50])
def test_the_scheduled_gap_is_enough_where_it_is_shorter(gap):
    motion = out_and_back(EIGHT + gap, "off_track").drive()
    assert motion.departure("Back", "B") == approx(EIGHT + RUN + gap, abs=0.002)


def test_without_blocks_each_trip_has_its_own_vehicle():
    plan = double_track().set(operation__use_blocks=False)
    motion = plan.trip("Out", "AD", block="V").trip("Back", "da", at=EIGHT + 5, block="V").drive()
    assert motion.departure("Back", "d") == EIGHT + 5
    assert motion.pieces["vehicle"].n_unique() == 2


def test_trips_of_a_block_that_overlap_get_a_second_vehicle_and_a_warning():
    plan = double_track().trip("Out", "AD", step=200, block="V")
    plan.trip("Back", "da", at=EIGHT + 100, block="V")
    assert plan.drive().departure("Back", "d") == EIGHT + 100
    assert "timetable.block_overlap" in codes(plan, "warning")


def test_a_stop_can_have_its_own_layover():
    plan = out_and_back(EIGHT + 200, "off_track")
    motion = plan.table("layovers", "stop,layover,min_layover", "B,on_track,150").drive()
    assert motion.departure("Back", "B") == approx(EIGHT + RUN + 150, abs=0.002)
    assert motion.of("Out")["time"][-1] == motion.of("Back")["time"][0]


def test_at_a_stub_the_tail_becomes_the_front():
    motion = out_and_back(EIGHT + 300, "on_track").drive()
    assert motion.rests("Back") == approx([870, 100], abs=0.001)
    assert motion.running_time("Back", "B", "A") == approx(kinematic_time(770), abs=0.002)


def test_a_second_vehicle_waits_outside_a_stub_until_the_first_has_left():
    plan = with_stubs(double_track()).set(operation__layover="on_track", operation__no_room="wait")
    for block, start in (("V", EIGHT), ("U", EIGHT + 60)):
        plan.trip(f"{block} in", "CDE", at=start, block=block)
        plan.trip(f"{block} out", "Edc", at=start + 600, block=block)
    motion = plan.drive()
    assert motion.rests("U in")[2].real < 1540
    assert motion.arrival("U in", "E") > motion.departure("V out", "E") == EIGHT + 600
    motion.assert_sound()


def with_tail(length):
    plan = double_track().track(1500 + 4j, 1540).track(1500, 1540, 1540 + length)
    plan.trip("In", "CD", step=60, block="V").trip("Out", "dc", at=EIGHT + 600, block="V")
    return plan.set(operation__layover="on_track")


def test_a_vehicle_turns_back_in_a_tail_track_just_clear_of_the_switch():
    motion = with_tail(60).drive()
    assert motion.rests("Out (empty 1)") == approx([1300, 1540 + 31], abs=0.001)
    changing_ends = motion.of("Out")["time"][0] - (
        motion.departure("In", "D") + kinematic_time(271)
    )
    assert changing_ends == approx(30, abs=0.002)
    assert motion.departure("Out", "d") == EIGHT + 600
    motion.assert_sound()


def test_a_vehicle_turns_back_over_a_crossover():
    plan = double_track().track(1000, 960 + 4j).set(operation__layover="on_track")
    plan.set(operation__no_room="wait")
    plan.trip("In", "BC", step=60, block="V").trip("Out", "cb", at=EIGHT + 600, block="V")
    motion = plan.trip("Through", "ABCD", at=EIGHT + 30).trip("Oncoming", "dcba").drive()
    assert motion.rests("Out (empty 1)")[-1] == approx(1031, abs=0.001)
    motion.assert_sound()


def test_a_vehicle_too_long_for_its_turn_back_is_a_finding():
    [finding] = with_tail(25.5).findings()
    assert finding.code == "block.vehicle_too_long"
    assert "It is 30 m long, and the turn-back has room for 24 m" in finding.message


def test_a_vehicle_with_one_cab_cannot_turn_back():
    plan = with_tail(60).table("vehicles", f"{VEHICLES},bidirectional", "t,30,70,1,1.2,no")
    assert codes(plan) == ["block.cannot_reverse"]


def test_a_next_trip_that_no_track_leads_to_is_a_finding():
    plan = double_track().set(operation__layover="on_track").trip("In", "AD", block="V")
    [finding] = plan.trip("Out", "da", at=EIGHT + 600, block="V").findings()
    assert (finding.code, finding.row) == ("block.unreachable", 4)
    assert 'trip "In" cannot get from D to d for trip "Out"' in finding.message


def test_a_next_trip_that_is_too_far_away_for_the_time_is_a_warning():
    plan = straight_line(9000, A=100, B=8900).trip("One", "AB", step=900, block="V")
    assert codes(plan.trip("Two", "AB", at=EIGHT + 960, step=900, block="V"), "warning") == [
        "block.too_far"
    ]


def test_a_vehicle_with_one_cab_drives_round_the_loop():
    plan = Plan().track(0, 1000, 1025 + 25j, 1000 + 50j, 50j, bulges=[0, *[QUARTER_TURN] * 2])
    plan.stops(A=100, B=900, b=900 + 50j, a=100 + 50j).set(operation__layover="on_track")
    plan.table("vehicles", f"{VEHICLES},bidirectional", "t,30,70,1,1.2,no")
    motion = plan.trip("In", "AB", block="V").trip("Out", "ba", at=EIGHT + 600, block="V").drive()
    assert motion.rests("Out") == approx([900, 900 + 50j, 100 + 50j], abs=0.01)
    assert motion.arrival("Out", "b") < EIGHT + 200


def test_a_block_comes_from_its_depot_in_time_and_returns_there():
    plan = straight_line(3000, A=2000, B=2800).equip("depot", "Yard", 100)
    motion = plan.trip("Out", "AB", block="V").trip("Back", "BA", EIGHT + 600, block="V").drive()
    assert motion.rests("Out")[0] == approx(100)
    assert motion.departure("Out", "A") == EIGHT
    assert motion.rests("Back (empty 1)") == approx([2000, 100], abs=0.001)
    motion.assert_sound()


def test_a_depot_that_no_track_leads_from_is_a_finding():
    plan = double_track().equip("depot", "Yard", 50 + 4j).trip("T", "AB", block="V")
    assert codes(plan) == ["block.no_depot"] * 2


def test_a_trip_may_run_into_a_stub_and_out_again():
    plan = with_stubs(double_track()).table("halting", HALTING, "E,*,constant,45")
    plan.trip("T", "CDEdc")
    motion = plan.drive()
    assert motion.departure("T", "E") - motion.arrival("T", "E") == approx(45, abs=0.002)
    assert motion.pieces["trip"].unique().sort().to_list() == ["T", "T (part 2)"]
    assert motion.visits.filter(pl.col("arrival").is_not_nan()).height == 5
    assert codes(plan, "warning") == ["route.turns_back"]
    motion.assert_sound()


def test_a_vehicle_leaves_the_track_for_a_pause_of_more_than_an_hour():
    motion = out_and_back(EIGHT + 4000, "on_track").drive()
    assert motion.of("Out")["time"][-1] == approx(EIGHT + RUN + 20, abs=0.002)


def test_a_layover_that_keeps_another_vehicle_from_leaving_on_time_is_a_warning():
    plan = with_stubs(double_track()).set(operation__layover="on_track", operation__no_room="wait")
    plan.trip("V in", "DE", step=60, block="V").trip("V out", "Ed", at=EIGHT + 900, block="V")
    plan.trip("U in", "DE", EIGHT + 120, 60, block="U").trip("U out", "Ed", EIGHT + 300, block="U")
    assert codes(plan, "warning") == ["block.in_the_way"]
    assert plan.drive().departure("U out", "E") > EIGHT + 900
