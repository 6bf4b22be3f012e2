"""Single track and turn-backs are free of deadlock, however late everyone runs."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import simcore
from simcore.engine.simulation import Simulation
from tests.auditing import audit
from tests.building import drive
from tests.layouts import LAYOUTS, random_layout

REPLICATIONS = 200


@pytest.mark.parametrize("layover", ["on_track", "off_track"])
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.long
def test_every_trip_ends(layout, layover):
    scenario = LAYOUTS[layout]().set(operation__layover=layover).load()
    summary = simcore.run(scenario, replications=REPLICATIONS).summary
    assert summary["completed"] == REPLICATIONS * summary["trips"]
    drive(scenario, seed=1).assert_sound()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_audit_finds_no_faults(shared, layout, tmp_path):
    simcore.run(LAYOUTS[layout]().load(), replications=10, out=tmp_path, trajectories=True)
    assert audit(shared, tmp_path) == "no faults"


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(["wait", "off_track"]))
@example(171, "wait")  # a tram kept its turn behind one that waited at a signal for others
def test_on_any_layout_vehicles_never_touch_and_all_trips_end(seed, no_room):
    scenario = random_layout(seed).set(operation__no_room=no_room).load()
    for number in range(1, 20):
        day = Simulation(scenario.model, 1, number)
        day.advance()
        assert day.standstill() is None
    drive(scenario, seed + 1).assert_sound()


def test_a_run_on_single_track_resumes_from_a_snapshot():
    model = LAYOUTS["three loops"]().load().model
    whole, broken = Simulation(model, 1, 1), Simulation(model, 1, 1)
    whole.advance()
    broken.advance(8.5 * 3600)
    resumed = broken.snapshot()
    resumed.advance()
    assert (resumed.departures == whole.departures).all()
