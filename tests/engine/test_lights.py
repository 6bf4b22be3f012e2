"""Traffic lights."""

import numpy as np
import pytest
from pytest import approx

from tests.building import EIGHT, V50, crossing, kinematic_time, straight_line

FREE = kinematic_time(800)
TO_THE_LIGHT = 400 / V50 + V50 / 2  # s from A, at full speed
BRAKES = TO_THE_LIGHT - V50 / (2 * 1.2)


def lit(offset, green=30, **more):
    return straight_line().equip("light", "L", 500, cycle=120, green=green, offset=offset, **more)


def test_a_green_light_costs_no_time():
    assert lit(20).trip("T", "AB").drive().running_time("T", "A", "B") == approx(FREE, abs=0.002)


def test_a_tram_waits_at_a_red_light_until_it_turns_green():
    motion = lit(80).trip("T", "AB").drive()
    assert motion.rests("T") == approx([100, 500, 900], abs=0.001)
    assert motion.arrival("T", "B") == approx(EIGHT + 80 + kinematic_time(400), abs=0.002)


def test_a_tram_stops_for_a_light_that_would_turn_red_before_it_gets_there():
    motion = lit(TO_THE_LIGHT - 31).trip("T", "AB").drive()
    green = EIGHT + TO_THE_LIGHT - 31 + 120
    assert motion.arrival("T", "B") == approx(green + kinematic_time(400), abs=0.002)


def test_no_tram_passes_at_red():
    plan = lit(0)
    for number in range(12):
        plan.trip(f"T{number}", "AB", at=EIGHT + 37 * number)
    motion = plan.drive()
    passing = np.array([motion.time_at(f"T{number}", 500.05) for number in range(12)])
    assert ((passing - EIGHT) % 120 < 30).all()


def test_a_light_is_only_for_its_direction():
    motion = lit(80, direction="W").trip("T", "AB").drive()
    assert motion.running_time("T", "A", "B") == approx(FREE, abs=0.002)


@pytest.mark.parametrize("offset", [80, TO_THE_LIGHT - 31])
def test_priority_turns_a_light_green_or_keeps_it_so(offset):
    motion = lit(offset, priority="yes").trip("T", "AB").drive()
    assert motion.running_time("T", "A", "B") == approx(FREE, abs=0.002)


def test_priority_leaves_the_other_traffic_its_shortest_time():
    red_since = BRAKES - 1
    plan = lit(red_since - 30, priority="yes").set(operation__shortest_red=40)
    arrival = plan.trip("T", "AB").drive().arrival("T", "B")
    assert arrival == approx(EIGHT + red_since + 40 + kinematic_time(400), abs=0.002)


def test_a_tram_at_a_red_light_does_not_hold_the_junction_behind_it():
    plan = crossing().equip("light", "L", -10, cycle=600, green=30, offset=300)
    motion = plan.trip("Waiting", "WE").trip("Across", "SN", at=EIGHT + 60).drive()
    assert motion.rests("Waiting")[1] == approx(-10, abs=0.001)
    assert motion.running_time("Across", "S", "N") == approx(FREE, abs=0.001)


def test_a_green_time_longer_than_the_cycle_is_a_finding_at_the_block():
    [finding] = lit(0, green=200).trip("T", "AB").findings()
    assert (finding.code, finding.x) == ("table.contradiction", 500)


def test_a_row_in_the_table_takes_the_place_of_a_block():
    plan = lit(80).table("lights", "light,x,y,cycle,green,offset", "L,500,0,120,30,20")
    assert plan.trip("T", "AB").drive().running_time("T", "A", "B") == approx(FREE, abs=0.002)


def test_a_light_has_another_green_time_in_a_period():
    plan = straight_line().trip("Peak", "AB").trip("Noon", "AB", at=12 * 3600)
    header = "light,x,y,cycle,green,green_by_period"
    motion = plan.table("lights", header, "L,500,0,120,90,07:00-09:00=10").drive()
    assert motion.arrival("Noon", "B") == approx(12 * 3600 + kinematic_time(800), abs=0.01)
    assert motion.arrival("Peak", "B") == approx(EIGHT + 120 + kinematic_time(400), abs=0.01)


@pytest.mark.parametrize("cell", ["07:00=10", "07:00-09:00", "07:00-09:00=121"])
def test_green_times_by_period_are_checked(cell):
    plan = straight_line().trip("T", "AB")
    plan.table("lights", "light,x,y,cycle,green,green_by_period", f"L,500,0,120,90,{cell}")
    assert [(each.file, each.row) for each in plan.findings()] == [("lights.csv", 2)]


def test_two_lights_at_one_place_that_are_never_green_together_are_passed_in_turn():
    plan = straight_line().trip("T", "AB")
    plan.table("lights", "light,x,y,cycle,green,offset", "K,500,0,120,20,50", "L,500,0,120,20,90")
    assert plan.drive().arrival("T", "B") == approx(EIGHT + 90 + kinematic_time(400), abs=0.01)
