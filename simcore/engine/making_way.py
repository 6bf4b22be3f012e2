"""A vehicle leaves the track for its layover if it would bar one that is late."""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.movement_lifecycle import put_on_course
from simcore.engine.state import DONE, State
from simcore.model.layout import Model
from simcore.model.records import NONE

_SHORT_STAY = 90.0  # s; others can wait for that long


@subroutine
def make_way(model: Model, state: State, number: int) -> None:
    """Called as a trip ends. The stands were given out for an order that delays may upset."""
    plan, now = model.movements[number], state.run[0].now
    if model.movements[plan.next].departure > now + _SHORT_STAY and _is_early(model, state, number):
        following = plan.next
        while model.movements[following].off_track_course == NONE:
            state.movements[following].phase = DONE
            following = model.movements[following].next
        movement, sequel = state.movements[number], state.movements[following]
        movement.stays, movement.next, sequel.predecessor = False, following, NONE
        put_on_course(model, sequel, following, model.movements[following].off_track_course)


@kernel
def _is_early(model: Model, state: State, number: int) -> bool:
    plan = model.movements[number]
    for row in range(plan.first_awaited, plan.end_awaited):
        awaited = model.awaited[row]
        passes = awaited.sent_off == NONE or state.movements[awaited.sent_off].predecessor == NONE
        if passes and math.isnan(state.arrivals[awaited.visit]):
            return True
    return False
