"""The search spaces lines evenly, keeps trams apart, and makes connections."""

import random
from itertools import product

import numpy as np
import pytest
from pytest import approx

import simcore
from simcore.optimising.limits import Connection, Limits
from simcore.optimising.searching import search
from simcore.optimising.trials import judge
from tests.building import EIGHT, HALTING, Plan, kpi
from tests.optimising.towns import OFFSETS, gaps_at, minutes_at, optimised, trunk


def test_two_lines_a_minute_apart_come_out_five_apart():
    outcome, best = optimised(trunk((0, 10, "ABCD"), (1, 10, "ABCD"), hours=3))
    assert set(gaps_at(best, "A")) == set(gaps_at(best, "C")) == {5}
    # (1 + 81) / 20 minutes before, over 35 gaps of which 18 are the short one.
    before = 60 * (18 + 17 * 81) / (2 * (18 + 17 * 9))
    assert outcome.chosen.differences["combined_wait"][0] == approx(150 - before, abs=0.1)


def test_a_change_is_said_in_a_planners_words():
    plan = trunk((0, 10, "ABCD"), (1, 10, "ABCD"))
    outcome, best = optimised(plan, levers=OFFSETS, fixed_lines=frozenset("1"))
    [change] = outcome.chosen.changes
    assert change.in_words(best) == "Line 2 leaves 4 minutes later, which evens out the trams at B"
    assert change.gain == approx(-outcome.chosen.differences["combined_wait"][0], abs=0.1)


def test_three_lines_come_out_as_evenly_as_whole_minutes_allow():
    _, best = optimised(trunk((0, 10, "ABCD"), (1, 10, "ABCD"), (2, 10, "ABCD")))
    assert set(gaps_at(best, "A")) == {3, 4}
    assert all(set(gaps_at(best, "A", line)) == {10} for line in "123")


def test_without_whole_minutes_they_come_out_more_evenly():
    plan = trunk((0, 10, "ABCD"), (1, 10, "ABCD"), (2, 10, "ABCD"))
    _, best = optimised(plan, levers=OFFSETS, whole_minutes=False)
    assert set(gaps_at(best, "A")) == {3.25, 3.5}


def combined_wait(lines, shifts):
    waits, counts = [], []
    for stop in "ABC":
        times = [
            minute + shift + headway * np.arange(120 // headway)
            for (minute, headway, stops), shift in zip(lines, shifts, strict=True)
            if stop in stops[:-1]
        ]
        if times:
            gaps = np.diff(np.sort(np.concatenate(times)))
            waits.append(30 * (gaps**2).sum() / gaps.sum())
            counts.append(len(gaps) + 1)
    return np.average(waits, weights=counts)


@pytest.mark.parametrize("seed", range(8))
def test_it_comes_within_one_per_cent_of_the_best_of_all_offsets(seed):
    chance = random.Random(seed)
    routes = ["ABCD", *chance.choices(["ABC", "BCD", "ABCD", "AB", "CD"], k=3)]
    lines = [(chance.randrange(6), chance.choice([10, 10, 12, 15, 20]), each) for each in routes]
    reaches = [range(-((headway + 1) // 2), (headway + 1) // 2 + 1) for _, headway, _ in lines[1:]]
    lowest = min(combined_wait(lines, (0, *shifts)) for shifts in product(*reaches))
    plan = trunk(*lines, step=60).table("halting", HALTING, "*,*,constant,5")
    _, best = optimised(plan, levers=OFFSETS, most_vehicles=99)
    assert kpi(simcore.run(best), "combined_wait") <= 1.01 * lowest


def test_an_even_timetable_is_left_alone():
    outcome, _ = optimised(trunk((0, 10, "ABCD"), (5, 10, "ABCD")), levers=OFFSETS)
    assert outcome.chosen is None


def test_the_largest_shift_holds():
    plan = trunk((0, 20, "ABCD"), (1, 20, "ABCD"))
    _, best = optimised(plan, levers=OFFSETS, largest_shift=2)
    assert (minutes_at(best, "A", "1")[0], minutes_at(best, "A", "2")[0]) == (-2, 3)


def test_lines_with_a_fixed_connection_move_together():
    plan = trunk((0, 12, "ABCD"), (1, 12, "ABCD"), (2, 12, "ABCD"))
    _, best = optimised(plan, levers=OFFSETS, fixed_connections=(Connection("B", "1", "2"),))
    assert set(minutes_at(best, "B", "2") - minutes_at(best, "B", "1")) == {1}
    assert set(gaps_at(best, "B")) == {1, 5, 6}


def test_trams_are_kept_from_meeting_on_single_track():
    plan = Plan().track(-900, 0, 1500, 2400).track(-900 + 4j, -40 + 4j, 0)
    plan.track(1500, 1540 + 4j, 2400 + 4j).stops(A=-800, B=2300, b=2300 + 4j, a=-800 + 4j)
    for number, stops in product(range(12), ("AB", "ba")):
        plan.trip(f"{stops}{number}", stops, EIGHT + 600 * number, 240, line="1")
    outcome, best = optimised(plan, levers=OFFSETS, most_vehicles=9)
    assert outcome.today.mean("delay_mean") > 20
    assert outcome.chosen.scores.mean("delay_mean") < 0
    assert "keeps trams from meeting at the single track" in outcome.chosen.ranked[0].in_words(best)


def test_with_demand_a_connection_is_made():
    """All change at H, where line 2 leaves a minute before line 1 arrives."""
    plan = Plan().track(0, 1000).track(1000 + 30j, 2000 + 30j).stops(A=100, B=1900 + 30j)
    plan.sheet.stop("H1", 990, "H")
    plan.sheet.stop("H2", 1040 + 30j, "H")
    for number in range(9):
        plan.trip(f"1-{number}", ["A", "H1"], EIGHT + 1200 * number, 120, line="1")
        plan.trip(f"2-{number}", ["H2", "B"], EIGHT + 1200 * number + 60, 120, line="2")
    plan.table("demand", "origin,destination,from,to,passengers", "A,B,08:00,10:00,300")
    outcome, best = optimised(plan, levers=OFFSETS, most_vehicles=99)
    change = (minutes_at(best, "H2")[4] - minutes_at(best, "H1")[4]) % 20
    assert 1 <= change <= 2
    assert outcome.chosen.differences["journey_time"][0] < -15 * 60
    assert "shortens the wait to change at H" in outcome.chosen.ranked[0].in_words(best)


def test_the_check_meets_other_random_numbers_than_the_search():
    scenario = (
        trunk((0, 10, "ABCD"), (1, 10, "ABCD"))
        .table("halting", HALTING, "*,*,lognormal,20,9")
        .load()
    )
    seeds = []

    def noting(trials):
        seeds.append({trial.seed for trial in trials})
        return [judge(scenario, trial, 1) for trial in trials]

    outcome = search(scenario, Limits(levers=OFFSETS), seed=7, judge=noting)
    assert seeds[-1] == {8}
    assert all(each == {7} for each in seeds[:-1])
    mean, half_width = outcome.chosen.differences["combined_wait"]
    assert mean + half_width < -80


def test_a_search_that_is_stopped_keeps_the_best_so_far():
    told = []
    outcome = search(
        trunk((0, 10, "ABCD"), (1, 10, "ABCD")).load(),
        Limits(),
        progress=told.append,
        should_stop=lambda: any(each.best for each in told),
    )
    assert (outcome.was_stopped, outcome.tried) == (True, 1)
    assert outcome.chosen.scores.mean("combined_wait") == approx(150, abs=0.1)
