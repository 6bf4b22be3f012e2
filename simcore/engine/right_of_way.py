"""At braking distance, a vehicle asks to pass its next signals, lights and junction."""

import math

from simcore.compiling.kernels import outer
from simcore.engine.deadlock_avoidance import is_on_tight_track, is_safe
from simcore.engine.dispatch_choices import choose_track, give_way
from simcore.engine.gates import clear_gates, find_closed_gate
from simcore.engine.interlocking import find_blocker, grant, lodge_request
from simcore.engine.kinematics import NEAR
from simcore.engine.state import HALTING, UNDECIDED, State
from simcore.engine.watching import arbiter, tell_watchers, wait_for, watch
from simcore.model.layout import FORK, Model
from simcore.model.records import NONE


@outer
def ask(model: Model, state: State, number: int, bar: float) -> tuple[bool, float]:
    """Asks to pass all that is at position `bar`. Returns whether it may, and when to retry."""
    movement = state.movements[number]
    if (
        model.gates[movement.gate].control == FORK
        and model.gates[movement.gate].position <= bar + NEAR
    ):
        return choose_track(model, state, number)
    had_room, is_junction = movement.has_room, model.passages[movement.passage].signal <= bar + NEAR
    needed_others = movement.needs_others
    has_gates = model.gates[movement.gate].position <= bar + NEAR
    blocker, position, opens = NONE, 0.0, math.inf
    movement.held_by = NONE
    if has_gates:
        blocker, position, opens = find_closed_gate(model, state, number, bar)
    if movement.held_by != NONE:
        movement.has_room = False
    else:
        if is_junction:
            if not movement.has_asked:
                lodge_request(model, state, number)
            blocker, position = find_blocker(model, state, number)
        if blocker == NONE and is_junction and model.orders_single_track:
            opens = give_way(model, state, number)
        if blocker == NONE and opens == math.inf and approve(model, state, number, bar):
            if has_gates:
                clear_gates(model, state, number, bar)
            if is_junction:
                grant(model, state, number)
                movement.chosen, movement.waits_since = UNDECIDED, math.inf
            return True, math.inf
    is_behind_halt = blocker != NONE and state.movements[blocker].phase == HALTING
    yields = (had_room and not movement.has_room) or (movement.needs_others and not needed_others)
    if yields or (is_behind_halt and movement.held_by == NONE):
        tell_watchers(model, state, number, False)
    return False, opens if blocker == NONE else wait_for(state, number, blocker, position)


@outer
def approve(model: Model, state: State, number: int, bar: float) -> bool:
    """Whether a free move also risks no deadlock. If it does, it waits for another's move."""
    if not is_on_tight_track(model, state.movements[number]):
        return True
    if is_safe(model, state, number, bar):
        tell_watchers(model, state, arbiter(model), False)
        return True
    state.movements[number].has_room = False
    watch(state, number, arbiter(model), False)
    return False
