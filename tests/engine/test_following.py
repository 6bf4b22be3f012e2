"""Driving on sight."""

import numpy as np
from pytest import approx

from tests.building import EIGHT, HALTING, VEHICLES, straight_line


def queue_at_b():
    plan = straight_line(3000, A=100, B=900, C=2900)
    plan.table("halting", HALTING, "B,slow,constant,200")
    return plan.trip("T1", "ABC", line="slow").trip("T2", "AC", at=EIGHT + 60).drive()


def test_a_tram_stops_5_m_behind_the_one_ahead():
    assert queue_at_b().rests("T2").real == approx([100, 900 - 30 - 5, 2900 - 35, 2900], abs=0.001)


def test_a_waiting_tram_moves_off_2_s_after_the_one_ahead_and_repeats_its_motion():
    motion = queue_at_b()
    start = motion.departure("T1", "B")
    times = start + np.arange(0, 100, 0.5)
    behind = motion.front("T1", times) - motion.front("T2", times + 2)
    assert behind.real[times < start + 12] == approx(35, abs=0.01)
    assert behind.real.min() > 34.99
    assert motion.state("T2", start + 1.99)[1] == 0


def behind_a_slow_tram(length):
    plan = straight_line(length, A=100, B=length - 100)
    plan.table("vehicles", VEHICLES, "fast,30,70,1,1.2", "slow,30,18,1,1.2")
    return plan.trip("S", "AB", vehicle="slow").trip("F", "AB", at=EIGHT + 100).drive()


def test_a_fast_tram_settles_2_s_and_5_m_behind_a_slow_one():
    motion = behind_a_slow_tram(5000)
    times = EIGHT + np.arange(400.0, 900.0)
    gap = (motion.front("S", times) - motion.front("F", times)).real - 30
    assert motion.state("F", times)[1] == approx(5.0, abs=1e-5)
    assert gap.min() >= 5 + 2 * 5.0 - 0.001
    assert gap.max() < 5 + 2 * 5.0 + 2
    motion.assert_sound()


def test_steady_following_costs_no_events():
    assert behind_a_slow_tram(20_000).events == behind_a_slow_tram(5000).events


def test_weak_brakes_behind_strong_ones_and_the_reverse_never_touch():
    plan = straight_line(3000, A=100, B=700, C=800, D=1900, E=2900)
    plan.table("vehicles", VEHICLES, "weak,45,70,1.4,0.5", "strong,15,60,0.6,2.8")
    plan.table("halting", HALTING, "*,*,exponential,15")
    for number in range(12):
        stops = ("ABCDE", "AE", "ACE")[number % 3]
        plan.trip(f"T{number}", stops, at=EIGHT + number, vehicle=("weak", "strong")[number % 2])
    motion = plan.drive(seed=3)
    motion.assert_sound(acceleration=1.4, braking=2.8)
    assert motion.near_pairs(apart=4.99) == set()
