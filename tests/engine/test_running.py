"""One tram on its own."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

from tests.building import (
    EIGHT,
    QUARTER_TURN,
    V50,
    VEHICLES,
    Plan,
    kinematic_time,
    straight_line,
)

CURVE_SPEED = math.sqrt(0.65 * 25)


def test_800_m_between_stops_at_50_kmh_take_70_33_s():
    motion = straight_line().trip("T", "AB").drive()
    assert motion.running_time("T", "A", "B") == approx(70.33, abs=0.005)
    assert motion.running_time("T", "A", "B") == approx(kinematic_time(800), abs=0.001)


def test_a_hop_too_short_for_the_limit_is_all_acceleration_and_braking():
    motion = straight_line(A=100, B=160).trip("T", "AB").drive()
    peak = math.sqrt(2 * 60 * 1.0 * 1.2 / (1.0 + 1.2))
    assert motion.running_time("T", "A", "B") == approx(peak / 1.0 + peak / 1.2, abs=0.001)


def test_the_number_of_events_does_not_grow_with_distance():
    near = straight_line().trip("T", "AB").drive()
    far = straight_line(50_000, A=100, B=49_000).trip("T", "AB").drive()
    assert far.events == near.events


def test_each_vehicle_type_has_its_own_speed_acceleration_and_braking():
    plan = straight_line().table("vehicles", VEHICLES, "old,20,36,0.5,0.8", "new,30,80,1.3,1.5")
    motion = plan.trip("O", "AB").trip("N", "AB", at=EIGHT + 900, vehicle="new").drive()
    assert motion.running_time("O", "A", "B") == approx(
        kinematic_time(800, 10, 0.5, 0.8), abs=0.001
    )
    assert motion.running_time("N", "A", "B") == approx(
        kinematic_time(800, V50, 1.3, 1.5), abs=0.001
    )


def test_a_lower_limit_is_reached_at_its_start_and_holds_until_the_tail_has_passed():
    plan = Plan().track(0, 400).track(400, 500, kmh=15).track(500, 1000).stops(A=100, B=900)
    slow = 15 / 3.6
    lost_braking, lost_starting = ((V50 - slow) ** 2 / (2 * rate * V50) for rate in (1.2, 1.0))
    crawl = (100 + 30) * (1 / slow - 1 / V50)
    expected = kinematic_time(800) + lost_braking + crawl + lost_starting
    assert plan.trip("T", "AB").drive().running_time("T", "A", "B") == approx(expected, abs=0.001)


def curve(points=None):
    plan = Plan().track(-500, 0).track(25 + 25j, 25 + 500j).stops(A=-400, B=25 + 400j)
    if points:
        return plan.track(*points).trip("T", "AB")
    return plan.track(0, 25 + 25j, bulges=[QUARTER_TURN]).trip("T", "AB")


def test_a_25_m_curve_is_taken_at_4_03_m_per_s():
    motion = curve().drive()
    arc = 25 * math.pi / 2
    distance, speed = motion.state("T", motion.times("T"))
    in_curve = (distance > 430) & (distance < 430 + arc + 30)
    assert speed[in_curve] == approx(4.03, abs=0.005)
    lost = sum((V50 - CURVE_SPEED) ** 2 / (2 * rate * V50) for rate in (1.2, 1.0))
    expected = kinematic_time(775 + arc) + lost + (arc + 30) * (1 / CURVE_SPEED - 1 / V50)
    assert motion.running_time("T", "A", "B") == approx(expected, abs=0.002)


@pytest.mark.parametrize("chords", [8, 18, 90])
def test_a_curve_drawn_as_short_lines_has_the_speed_of_the_arc(chords):
    points = [25j - 25j * cmath.exp(1j * math.pi / 2 * i / chords) for i in range(chords + 1)]
    motion = curve(points).drive()
    distance, speed = motion.state("T", motion.times("T"))
    assert speed[(distance > 435) & (distance < 490)] == approx(4.03, abs=0.02)


def test_a_kink_is_not_a_curve():
    bent = cmath.rect(1, math.radians(5))
    plan = Plan().track(-500, -0.5, 0, 0.5 * bent, 500 * bent).stops(A=-400, B=400 * bent)
    motion = plan.trip("T", "AB").drive()
    assert motion.running_time("T", "A", "B") == approx(kinematic_time(800), abs=0.001)


def test_curve_limits_can_be_turned_off():
    motion = curve().set(network__curve_acceleration=0).drive()
    expected = kinematic_time(775 + 25 * math.pi / 2)
    assert motion.running_time("T", "A", "B") == approx(expected, abs=0.001)


def test_an_intervals_speed_ratio_overrides_the_setting():
    plan = straight_line(2000, A=100, B=900, C=1700).set(operation__speed_ratio__mean=0.9)
    plan.table("running", "from_stop,to_stop,line,mean,sd", "B,C,*,0.6,0")
    motion = plan.trip("T", "ABC").drive()
    assert motion.running_time("T", "A", "B") == approx(kinematic_time(800, 0.9 * V50), abs=0.001)
    assert motion.running_time("T", "B", "C") == approx(kinematic_time(800, 0.6 * V50), abs=0.001)


def test_a_driver_keeps_one_z_score_along_the_trip_within_the_bounds():
    plan = straight_line(3000, A=100, B=1400, C=2700).table("vehicles", VEHICLES, "t,30,120,1,1.2")
    plan.table("running", "from_stop,to_stop,mean,sd", "A,B,1.0,0.05", "B,C,0.8,0.4")
    for number in range(200):
        plan.trip(f"T{number}", "ABC", at=EIGHT + 600 * number)
    pieces = plan.drive(seed=1).pieces
    first, second = (
        pieces.filter(leg).group_by("trip", maintain_order=True).max()["speed"].to_numpy() / V50
        for leg in (pieces["distance"] < 1330, pieces["distance"] > 1330)
    )
    z = (first - 1.0) / 0.05
    assert second == approx(np.clip(0.8 + 0.4 * z, 0.5, 1.5), abs=1e-3)
    assert (z.mean(), z.std()) == approx((0, 1), abs=0.2)
    assert (second.min(), second.max()) == approx((0.5, 1.5), abs=1e-4)
