"""What a nested run has cost by the time that it ends."""

import math

from simcore.engine.compiling import kernel, subroutine
from simcore.engine.forecast import free_time_to
from simcore.engine.kinematics import catch_up
from simcore.engine.punctuality import Window, is_on_time
from simcore.engine.state import DONE, HALTING, RUNNING, State
from simcore.model.layout import Model

SWDI, DELAY, UNPUNCTUAL = range(3)


@subroutine
def cost_of(model: Model, start: State, state: State, criterion: int, window: Window) -> float:
    """Sums the criterion over trips not done at `start`. Unfinished ones keep their delay."""
    total = 0.0
    for number in range(len(model.movements)):
        movement, plan = state.movements[number], model.movements[number]
        course = model.courses[movement.course]
        is_trip = model.calls[course.first_call].is_stop
        if not is_trip or movement.phase < RUNNING or start.movements[number].phase == DONE:
            continue
        ahead = _coming_delay(model, state, number) if movement.phase <= HALTING else 0.0
        for call in range(course.first_call, course.last_call + 1):
            visit = plan.first_visit + model.calls[call].visit
            is_last = call == course.last_call
            times = state.arrivals if is_last else state.departures
            delay = times[visit] - model.visits[visit].due
            delay = ahead if math.isnan(delay) else delay
            if criterion == DELAY:
                total += delay
            elif criterion == UNPUNCTUAL:
                total += not is_on_time(delay, window)
            elif is_last or call == course.first_call:
                total += plan.weight * max(delay, 0.0) * (1.0 if is_last else -1.0)
    return total


@kernel
def _coming_delay(model: Model, state: State, number: int) -> float:
    """The delay at its next stop on an empty track. It changes the state, so call it last."""
    movement, now = state.movements[number], state.run[0].now
    catch_up(movement, now)
    there = now + free_time_to(model, movement, state.ghost[0], math.inf)
    return max(there - model.visits[movement.visit].arrival, 0.0)
