"""No field of the state is left out of a snapshot, or of the copy that a nested run starts from."""

import numpy as np
import pytest

from simcore.compiling.kernels import entry_point
from simcore.engine.copying import copy_state, trial_state
from simcore.engine.state import State, Trial, empty_state
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin
from tests.building import EIGHT, straight_line
from tests.road.test_coupling import high_street, with_lights

# Logs, scratch space, and the orders of an external controller.
NOT_INHERITED = {
    "uses",
    "journeys",
    "pieces",
    "hindrances",
    "work",
    "leads",
    "ghost",
    "trial",
    "open_until",
    "held_platforms",
}


def filled_state(byte):
    """Every table has three rows, and all their bytes are this one."""

    def filled(table):
        return np.full(3 * table.dtype.itemsize, byte, np.uint8).view(table.dtype)

    *tables, trial = empty_state(straight_line().trip("t", "AB").load().model)
    return State(*map(filled, tables), Trial(*map(filled, trial)))


@entry_point
def compiled_copy(source, target):
    copy_state(source, target)


def arrays_in(value, shared=(), path=()):
    """Every array that can be reached from the value, by its path, but for those in `shared`."""
    if any(value is each for each in shared):
        return {}
    if isinstance(value, np.ndarray):
        return {path: value}
    if isinstance(value, tuple | list):
        parts = zip(getattr(value, "_fields", range(len(value))), value, strict=True)
    else:
        parts = getattr(value, "__dict__", {}).items()
    found = (arrays_in(part, shared, (*path, name)) for name, part in parts)
    return {name: array for each in found for name, array in each.items()}


def test_a_nested_run_inherits_all_but_logs_scratch_space_and_commands():
    source, target = filled_state(1), filled_state(0)
    compiled_copy(source, target)
    originals = arrays_in(source)
    left_out = {
        path[0] for path, copy in arrays_in(target).items() if (copy != originals[path]).any()
    }
    assert left_out == NOT_INHERITED


def test_a_trial_works_on_its_own_tables_and_sees_the_rest_of_the_state():
    state = filled_state(0)
    seen = trial_state(state)
    own = {name for name in State._fields if getattr(seen, name) is not getattr(state, name)}
    assert own == {"run", "movements", "events", "first_holds", "holds"}
    assert all(getattr(seen, name) is getattr(state.trial, name) for name in own)


@pytest.mark.parametrize("policy", ["planned", "nested"])
def test_a_snapshot_has_its_own_copy_of_every_array_of_the_trams_and_the_roads(policy):
    scenario = with_lights(high_street(3, 300)).set(dispatch__policy=policy).load()
    day = begin(scenario, RunOptions(trajectories=True), 1, hindrances=True)
    day.advance(EIGHT + 200)
    twin, shared = day.snapshot(), (scenario.model, scenario.roads, scenario.roads.model)
    originals, copies = arrays_in(day, shared), arrays_in(twin, shared)
    assert {path[1] for path in copies if path[0] == "_state"} == set(State._fields)
    assert ("roads", "traffic", "queues") in copies
    assert copies.keys() == originals.keys()
    for path, original in originals.items():
        assert copies[path] is not original, path
        assert not np.shares_memory(copies[path], original), path
        assert repr(copies[path].tolist()) == repr(original.tolist()), path  # NaN equals NaN
