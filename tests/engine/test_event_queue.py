"""Events leave the queue by time and then by number, however they were put in and moved."""

import math

import numpy as np
import pytest

from simcore.engine.event_queue import schedule, take_next_event
from simcore.engine.state import empty_state
from tests.building import straight_line

# Ties, the same slot, the wheel's end, the past, and never.
WAITS = [0.0, 0.0, 0.001, 0.3, 7.0, 63.0, 63.999, 64.0, 65.0, 5000.0, -0.5, -200.0, math.inf]


@pytest.mark.parametrize("trips", [1, 9, 70])
def test_the_next_event_is_the_earliest(trips):
    plan = straight_line()
    for number in range(trips):
        plan = plan.trip(f"t{number}", "AB")
    state, random = empty_state(plan.load().model), np.random.default_rng(trips)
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
