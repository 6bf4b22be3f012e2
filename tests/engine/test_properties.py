"""What must hold on any network."""

import math
import random

from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from simcore.engine.simulation import Simulation
from tests.building import EIGHT, HALTING, VEHICLES, straight_line, with_passing_loop
from tests.towns import random_town, redrawn

seeds = st.integers(1, 10**6)


@settings(max_examples=40)
@given(seeds)
def test_in_a_busy_town_vehicles_never_touch_and_all_trips_end(seed):
    random_town(seed).drive(seed).assert_sound(acceleration=1.4, braking=2.0)


@settings(max_examples=20)
@given(seeds)
@example(58)  # a trip appeared tail to tail with one that was leaving the other way
def test_on_single_track_vehicles_never_touch_and_all_trips_end(seed):
    single_track(seed).drive(seed).assert_sound()


@settings(max_examples=25)
@given(seeds, st.booleans(), st.booleans(), st.sampled_from([0, 1, math.pi / 2, 4]), st.booleans())
def test_shuffling_reversing_rotating_or_mirroring_a_drawing_changes_no_time(
    seed, shuffle, reverse, angle, mirror
):
    plan = random_town(seed)
    other = redrawn(plan, seed, shuffle, reverse, angle, mirror)
    for run_seed in (None, seed):
        one, two = (each.drive(run_seed).visits["arrival", "departure"] for each in (plan, other))
        assert two.to_numpy() == approx(one.to_numpy(), abs=0.002)


@settings(max_examples=20)
@given(seeds)
def test_nothing_cuts_a_halt_short(seed):
    day = Simulation(random_town(seed).load().model, seed, 1, hindrances=True)
    day.advance()
    assert (day.departures - day.arrivals >= day.halts - 1e-6).all()


def single_track(seed):
    """Stops fall anywhere but in the loops, so trips also start and end inside a section."""
    chance = random.Random(seed)
    sections = chance.randint(1, 4)
    names = "ABCDEFGH"[: 2 * sections]
    stops = {
        name: 700 * (i // 2) + 200 * (i % 2) + chance.uniform(50, 200)
        for i, name in enumerate(names)
    }
    plan = straight_line(700 * sections, **stops)
    for section in range(1, sections):
        start = 700 * section - 280
        with_passing_loop(plan, start, start + chance.uniform(90, 280), chance.choice([4j, -4j]))
    plan.table("vehicles", VEHICLES, "a,30,70,1,1.2", "b,45,40,0.8,1")
    plan.table("halting", HALTING, "*,*,exponential,25")
    for number in range(14):
        first, last = sorted(chance.sample(range(len(names)), 2))
        calls = names[first : last + 1][:: chance.choice([1, -1])]
        plan.trip(
            f"T{number}", calls, at=EIGHT + chance.randrange(600), vehicle=chance.choice("ab")
        )
    return plan
