"""Extra running time for causes that the scenario does not model, spent by driving slower."""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.randomness import HOLD_UP, duration, key_for
from simcore.engine.state import State
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def meet_hold_ups(model: Model, state: State, number: int) -> None:
    """On leaving a stop, lowers the speed limit so that the run takes the drawn extra time."""
    movement = state.movements[number]
    call, visit = model.calls[movement.call], model.visits[movement.visit]
    if visit.hold_up == NONE or call.top_limit == 0.0:
        return
    lost = duration(model, state, visit.hold_up, key_for(model, state, number, visit.key, HOLD_UP))
    metres = call.position - model.calls[movement.call - 1].position
    course, ratio = model.courses[movement.course], movement.speed_ratio
    stopping = 0.5 / course.acceleration + 0.5 / course.braking
    reached = min(course.max_speed, math.sqrt(metres / stopping))
    top = min(call.top_limit, visit.limit, reached / ratio)
    # The driver's speed ratio scales the limit, but not what starting and braking cost.
    way, cost = metres / ratio, (call.speed_cost - stopping) / ratio + stopping * ratio
    time = way / top + cost * top + lost
    root = math.sqrt(max(time * time - 4.0 * cost * way, 0.0))
    movement.interval_limit = min(2.0 * way / (time + root), top)
