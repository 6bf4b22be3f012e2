"""Whatever a planner draws gives a result or a finding, and never a crash or unsound motion."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import simcore
from simcore.engine.simulation import Simulation
from tests.building import drive
from tests.design.random_edits import random_designs
from tests.towns import random_town


def designed(scenario, chance, tries):
    for _ in range(tries):
        edits = random_designs(scenario, chance)
        kind = chance.choice([*edits, "add_track", "add_track", "single_track"])
        try:
            scenario = scenario.with_edits([edits[kind]])
        except simcore.ScenarioError as error:
            assert all(f.file and f.message for f in error.findings)
    return scenario


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_random_edits_of_a_town_give_only_results_or_findings(seed):
    scenario = designed(random_town(seed).load(), random.Random(seed), 8)
    for trip in scenario.day.timetable.trips:
        assert (np.diff(np.column_stack([trip.arrivals, trip.departures]).ravel()) >= 0).all()
    day = Simulation(scenario.model, seed, 1)
    day.advance()
    assert day.standstill() is None
    drive(scenario, seed).assert_sound(acceleration=1.4, braking=2)
