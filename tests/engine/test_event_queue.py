"""Events leave the queue by time and then by number, however they were put in and moved."""

import math

import numpy as np
import pytest

from simcore.engine.event_queue import schedule, take_next_event
from simcore.engine.state import empty_state
from simcore.model.records import NONE
from tests.building import straight_line

# Ties, the same slot, the wheel's end, the past, and never.
WAITS = [0.0, 0.0, 0.001, 0.3, 7.0, 63.0, 63.999, 64.0, 65.0, 5000.0, -0.5, -200.0, math.inf]


def state_for(trips):
    plan = straight_line()
    for number in range(trips):
        plan = plan.trip(f"t{number}", "AB")
    return empty_state(plan.load().model)


@pytest.mark.parametrize("trips", [1, 9, 70])
def test_the_next_event_is_the_earliest(trips):
    state, random = state_for(trips), np.random.default_rng(trips)
    run, times, now = state.run[0], [math.inf] * trips, -100.0
    for _ in range(4000):
        if random.random() < 0.6:
            number = int(random.integers(trips))
            times[number] = now + random.choice(WAITS)
            schedule(state, number, times[number])
        elif min(times) < math.inf:
            now = min(times)
            assert (run.next_time, run.next_movement) == (now, times.index(now))
            times[run.next_movement] = math.inf
            take_next_event(state)
        assert run.next_time == min(times)


def test_more_ties_than_a_slot_lists_still_leave_in_order():
    trips = 40
    state = state_for(trips)
    run, order = state.run[0], []
    schedule(state, 0, 0.0)
    take_next_event(state)  # the wheel now covers the minute from here
    for number in [*range(0, trips, 2), *range(1, trips, 2)]:
        schedule(state, number, 5.0)
    assert 0 < np.count_nonzero(state.events["slot"][:trips] == NONE) < trips  # some in the tree
    while run.next_time < math.inf:
        order.append(int(run.next_movement))
        take_next_event(state)
    assert order == list(range(trips))
