"""Lets an outside controller work signals, lights and switches, and hold vehicles at stops."""

import math

from simcore.compiling.kernels import entry_point, kernel
from simcore.engine.event_queue import event_time, wake_by
from simcore.engine.state import HALTING, RUNNING, MovementState, State
from simcore.model.layout import SWITCH, Model
from simcore.model.records import NONE


@kernel
def is_held(model: Model, state: State, movement: MovementState) -> bool:
    if len(state.held_platforms) == 0 or not model.calls[movement.call].is_stop:
        return False
    return bool(state.held_platforms[model.visits[movement.visit].platform])


@kernel
def is_set_against(model: Model, state: State, course: int, start: float, end: float) -> bool:
    """Whether a switch in this part of the course leads elsewhere."""
    row = model.courses[course].first_gate
    while model.gates[row].start < end:
        gate = model.gates[row]
        is_switch = gate.control >= 0 and model.controls[gate.control].kind == SWITCH
        if is_switch and gate.start >= start and state.open_until[gate.control] == -math.inf:
            return True
        row += 1
    return False


@entry_point
def release(state: State, control: int, now: float) -> None:
    """Wakes the vehicles that wait at `control`, or with NONE those held at a stop."""
    for number in range(len(state.movements) - 1):
        movement = state.movements[number]
        if control == NONE:
            waits = movement.phase == HALTING and event_time(state, number) == math.inf
        else:
            waits = movement.phase == RUNNING and movement.held_by == control
        if waits:
            wake_by(state, number, now)
