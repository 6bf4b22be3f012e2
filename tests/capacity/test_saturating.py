"""Capacities agree with blocking times, and with what a denser timetable does."""

import math

import numpy as np
import pytest
from pytest import approx

from simcore.examples.tunnel import tunnel
from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files
from tests.building import EIGHT, HALTING, V50, Plan, crossing, drive, kinematic_time
from tests.capacity.surveys import MOVING_UP, busy_stop, capacity_of, from_rest_to_rest

NO_HALTS = "*,*,constant,0"


@pytest.mark.parametrize("halt", [10, 20, 45])
def test_a_stop_passes_a_tram_for_each_halt_and_moving_up(halt):
    capacity = capacity_of(busy_stop(halt=f"constant,{halt}").load(), "stop", "M")
    assert capacity == approx(3600 / (halt + MOVING_UP), rel=0.001)


@pytest.mark.parametrize(("green", "trams"), [(20, 1), (50, 2), (80, 3)])
def test_a_light_lets_through_the_trams_that_are_ready_in_its_green_time(green, trams):
    """One waits for green, and another is ready every 33.3 s."""
    plan = busy_stop().equip("light", "L", 1500, cycle=120, green=green)
    assert trams == 1 + green // (20 + MOVING_UP)
    assert capacity_of(plan.load(), "stop", "M") == approx(trams * 3600 / 120, rel=0.002)


def test_a_light_keeps_the_green_time_of_the_peak_hour():
    plan = busy_stop()
    plan.equip("light", "L", 1500, cycle=120, green=80, green_by_period="08:00-09:00=20")
    assert capacity_of(plan.load(), "stop", "M") == approx(30, rel=0.002)


def test_a_second_place_gains_nothing_if_trams_halt_twice_in_full():
    """Each halts at the rear, moves up by a place's 37 m, and halts again."""
    capacity = capacity_of(busy_stop(places=2).load(), "stop", "M")
    assert capacity == approx(3600 / (20 + 2 + from_rest_to_rest(37)), rel=0.01)


def test_with_a_short_second_halt_two_places_pass_trams_in_pairs():
    """The rear one halts a reaction later, moves up, and halts for 5 s. Then the next two come."""
    pair = 2 + 20 + from_rest_to_rest(37) + 5 + MOVING_UP
    plan = busy_stop(places=2).set(operation__second_halt=5)
    assert capacity_of(plan.load(), "stop", "M") == approx(2 * 3600 / pair, rel=0.05)


def diamond(per_hour, hours=1, shares=(1, 1)):
    plan = crossing().table("halting", HALTING, NO_HALTS).set(operation__hold="first")
    for stops, share in zip(("WE", "SN"), shares, strict=True):
        own = per_hour * share / sum(shares)
        for number in range(round(own * hours)):
            plan.trip(f"{stops}{number}", stops, EIGHT + round(number * 3600 / own, 3), line=stops)
    return plan


def test_a_diamond_passes_a_tram_for_each_time_that_one_blocks_it():
    """They take turns. Each starts 2.4 m before the other track, and clears it by as much."""
    blocking = math.sqrt(2 * (30 + 2 * 2.4) / 1.0)
    assert capacity_of(diamond(20).load(), "junction") == approx(3600 / blocking, rel=0.01)


def single_track(per_hour, hours=1, shares=(1, 1)):
    """Double track runs into one from 0 to 600."""
    plan = Plan().track(-900, 0, 600, 1500).track(-900 + 4j, -40 + 4j, 0)
    plan.track(600, 640 + 4j, 1500 + 4j).stops(A=-800, B=1400, b=1400 + 4j, a=-800 + 4j)
    plan.table("halting", HALTING, NO_HALTS).set(operation__hold="first")
    for stops, share in zip(("AB", "ba"), shares, strict=True):
        own = per_hour * share / sum(shares)
        for number in range(round(own * hours)):
            plan.trip(f"{stops}{number}", stops, EIGHT + round(number * 3600 / own), line=stops)
    return plan


def test_a_single_track_passes_a_tram_for_each_time_that_one_blocks_it():
    """From rest, over 600 m and the 24 m at each switch in which the tracks part by 2.4 m."""
    blocking = (600 + 2 * 24 + 30) / V50 + V50 / 2
    capacity = capacity_of(single_track(20).load(), "single_track")
    assert capacity == approx(3600 / blocking, rel=0.01)


def test_trams_that_follow_each_other_raise_a_single_tracks_capacity():
    even, uneven = (single_track(20, shares=shares).load() for shares in ((1, 1), (4, 1)))
    assert capacity_of(uneven, "single_track") > 1.3 * capacity_of(even, "single_track")


def the_tunnel(per_hour):
    files = tunnel(per_hour) | {
        "halting.csv": f"{HALTING}\n{NO_HALTS}\nstop,*,constant,40".encode()
    }
    del files["entry_delays.csv"]
    return draft_from_files("tunnel", files, {}, Findings()).finish()


def test_the_hague_tunnel_passes_what_its_least_headway_allows():
    """That is the mean headway at the exit while a queue stands before the signal."""
    leaving = drive(the_tunnel(150)).visits.filter(stop="exit")["arrival"].to_numpy()
    least_headway = (leaving[-1] - leaving[-201]) / 200
    assert 40 / 2 < least_headway < 40 + kinematic_time(239, 45 / 3.6)
    assert capacity_of(the_tunnel(40), "stop", "stop") == approx(3600 / least_headway, rel=0.005)


def waits(plan, seed=None):
    """The mean delay at the last stop in each quarter of the trips."""
    visits = plan.drive(seed).visits.group_by("trip", maintain_order=True).last()
    visits = visits.sort("scheduled_arrival")
    delays = (visits["arrival"] - visits["scheduled_arrival"]).to_numpy()
    return [part.mean() for part in np.array_split(delays, 4)]


def with_light(per_hour, hours=1):
    return busy_stop(per_hour, hours=hours).equip("light", "L", 1510, cycle=90, green=30)


@pytest.mark.parametrize(
    ("build", "kind", "name"),
    [
        (busy_stop, "stop", "M"),
        (with_light, "stop", "M"),
        (single_track, "single_track", None),
        (lambda rate, hours=1: single_track(rate, hours, (3, 1)), "single_track", None),
        (diamond, "junction", None),
    ],
)
def test_the_queue_is_bounded_just_under_the_capacity_and_grows_just_over_it(build, kind, name):
    """10% too many add 6 min of waiting in each hour.

    The trams start a little irregularly. Like clockwork, more could pass a junction, at speed.
    """
    capacity = capacity_of(build(20).load(), kind, name)
    late = "entry_delays", "probability,distribution,mean", "1,exponential,30"
    under, over = (waits(build(f * capacity, hours=8).table(*late), seed=1) for f in (0.95, 1.1))
    assert under[3] == approx(under[1], abs=20)
    assert over[3] - over[1] == approx(4 * 360, rel=0.15)


def test_random_halts_count_with_their_mean():
    capacity = capacity_of(busy_stop(halt="lognormal,20,8").load(), "stop", "M")
    assert capacity == approx(3600 / (22 + from_rest_to_rest(35)), rel=0.03)
