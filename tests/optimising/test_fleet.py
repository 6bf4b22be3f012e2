"""Blocks, running times and the limits on vehicles."""

import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from simcore.experiments.options import OptionError
from simcore.optimising.limits import Connection
from simcore.optimising.trials import edited
from tests.building import EIGHT, HALTING
from tests.layouts import double_track
from tests.optimising.towns import OFFSETS, optimised, trunk

BLOCKS = frozenset({"blocks", "layovers"})


def shuttles(vehicles=4, layover=14, step=120, trips=6):
    """A tram leaves each end every 10 min, and takes three steps to the other."""
    plan = double_track()
    for vehicle in range(vehicles):
        for number in range(trips):
            at = EIGHT + 600 * vehicle + number * (3 * step + 60 * layover)
            plan.trip(
                f"{vehicle}-{number}", ("ABCD", "dcba")[number % 2], at, step, block=f"V{vehicle}"
            )
    return plan


def by_matching(trips):
    ends = {"D": "d", "a": "A"}
    follows = [
        [ends[a.stops[-1]] == b.stops[0] and a.arrivals[-1] + 60 <= b.departures[0] for b in trips]
        for a in trips
    ]
    return len(trips) - (maximum_bipartite_matching(csr_array(follows)) >= 0).sum()


def blocks_of(scenario):
    return {trip.block for trip in scenario.day.timetable.trips}


@pytest.mark.parametrize("has_blocks", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_fleet_equals_the_optimum_of_a_matching(seed, has_blocks):
    chance, plan = random.Random(seed), double_track()
    for number in range(12):
        at, block = EIGHT + 240 * number + 60 * chance.randrange(4), f"V{number}" * has_blocks
        plan.trip(f"out{number}", "ABCD", at, 120, block=block)
        plan.trip(
            f"back{number}",
            "dcba",
            at + 60 * chance.randrange(8, 12),
            120,
            block=f"V{number - 4}" * has_blocks,
        )
    outcome, best = optimised(plan, levers=BLOCKS)
    assert (
        len(blocks_of(best))
        == outcome.chosen.scores.vehicles
        == by_matching(best.day.timetable.trips)
    )


def test_no_more_vehicles_than_today_are_taken_unless_that_is_allowed():
    """The trips need 5 min more than they have, which their layovers of 4 min cannot give."""
    plan = shuttles(2, layover=4).table(
        "halting", HALTING, "*,*,lognormal,20,5", "B,*,constant,380", "c,*,constant,380"
    )
    outcome, _ = optimised(plan)
    assert outcome.chosen is None or outcome.chosen.scores.vehicles <= 2
    roomy = outcome.choices[-1]
    assert roomy.more_vehicles > 0
    assert roomy.scores.mean("punctuality") > 0.9 > outcome.today.mean("punctuality")
    assert optimised(plan, most_vehicles=5)[0].chosen.scores.mean("punctuality") > 0.9


def test_running_times_grow_where_the_trams_lose_time_and_the_departures_stay():
    plan = shuttles().table("halting", HALTING, "*,*,constant,20", "B,*,constant,260")
    outcome, best = optimised(plan, levers=frozenset({"running_times", "layovers"}))
    trip = best.day.timetable.trips[0]
    # From A to leaving B are 41.5 s of running and the halt, which round to 5 min.
    assert (trip.departures[:2] - EIGHT).tolist() == [0, 300]
    assert blocks_of(best) == {"V0", "V1", "V2", "V3"}
    assert outcome.chosen.scores.mean("punctuality") == 1


def test_no_run_is_cut_to_less_than_a_tram_can_drive():
    plan = shuttles(step=240).table("halting", HALTING, "*,*,constant,0")
    _, best = optimised(plan, levers=frozenset({"running_times"}))
    runs = {run for trip in best.day.timetable.trips for run in np.diff(trip.departures).tolist()}
    assert runs == {60}


def test_timing_points_are_added_where_trams_run_early():
    plan = double_track().stops(E=300, F=700, G=1100).set(operation__hold="timing_points")
    for number in range(6):
        plan.trip(f"T{number}", "AEBFCGD", EIGHT + 600 * number, 120)
    outcome, best = optimised(plan, levers=frozenset({"timing_points"}))
    assert best.day.timetable.trips[0].timing_points.nonzero()[0].tolist() == [3]
    assert outcome.chosen.scores.mean("punctuality") > outcome.today.mean("punctuality")


def test_with_the_layovers_off_none_gets_shorter():
    plan = shuttles()
    for number in range(8):
        plan.trip(f"Other{number}", "ABCD", EIGHT + 60 + 600 * number, 120, line="2")
    _, best = optimised(plan, levers=OFFSETS, fixed_lines=frozenset("2"))
    own = [trip for trip in best.day.timetable.trips if trip.block == "V0"]
    assert own[0].departures[0] != EIGHT
    assert min(b.departures[0] - a.arrivals[-1] for a, b in pairwise(own)) >= 14 * 60


def test_the_variant_runs_the_timetable_that_was_judged():
    plan = shuttles().table("halting", HALTING, "*,*,lognormal,70,30")
    outcome, best = optimised(plan)
    judged = edited(plan.load(), [change.edit for change in outcome.chosen.changes])

    def rows(trips):
        return {t.name: (t.departures.tolist(), t.block) for t in trips}

    assert rows(best.day.timetable.trips) == rows(judged)


def test_any_one_change_can_be_taken_back():
    plan = shuttles().table("halting", HALTING, "*,*,lognormal,70,30")
    scenario, edits = plan.load(), [change.edit for change in optimised(plan)[0].chosen.changes]
    assert len(edits) > 1
    for edit in edits:
        variant = scenario.with_edits([each for each in edits if each is not edit])
        assert not [f for f in variant.findings if f.code == "timetable.block_overlap"]


def test_a_limit_under_todays_fleet_is_met():
    outcome, best = optimised(shuttles(), most_vehicles=3)
    assert (outcome.today.vehicles, outcome.chosen.scores.vehicles) == (4, 3)
    assert by_matching(best.day.timetable.trips) == 3


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"largest_shift": 0.5}, ["largest shift (0.5 min)", "whole minutes"]),
        ({"levers": frozenset({"blocks"})}, ["can change nothing"]),
        ({"minutes": 0}, ["minutes must be"]),
        ({"fixed_lines": frozenset("1")}, ["all lines are fixed"]),
        ({"fixed_lines": frozenset({"11"})}, ['line "11"', "not in the timetable"]),
        ({"fixed_connections": (Connection("X", "1", "1"),)}, ["does not call there"]),
        ({"most_vehicles": 1}, ["most vehicles (1)", "frequencies", "are 3"]),
        (
            {"most_vehicles": 3, "levers": OFFSETS},
            ["most vehicles (3)", "layovers and blocks", "are 4"],
        ),
    ],
)
def test_limits_that_clash_are_refused_by_name(limits, words):
    with pytest.raises(OptionError) as refusal:
        optimised(shuttles(), **limits)
    assert all(word in str(refusal.value) for word in words)


def test_a_single_trip_has_nothing_to_gain():
    assert optimised(trunk((0, 120, "AB")), levers=OFFSETS)[0].chosen is None


def test_a_trip_with_much_time_to_spare_loses_some():
    """Its aim is below zero, as the ride gets shorter and nobody waits."""
    outcome, best = optimised(trunk((0, 120, "ABC"), step=300))
    assert outcome.chosen.scores.mean("aim") < 0
    assert best.day.timetable.trips[0].duration < 600
