"""Who is on, or heading for, each link and each side of a conflict.

Nobody releases a hold: it lapses when its vehicle has moved past, and whoever walks the list next
takes it out. So leaving a link or a conflict costs no event.
"""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.state import DONE, State
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def first_hold(state: State, resource: int) -> int:
    """The head of the resource's list, once the lapsed holds are out of it."""
    run = state.run[0]
    previous, number = NONE, int(state.first_holds[resource])
    while number != NONE:
        hold = state.holds[number]
        holder, following = state.movements[hold.movement], hold.next
        if holder.phase != DONE and position_at(holder, run.now) < hold.clear - NEAR:
            previous = number
        else:
            if previous == NONE:
                state.first_holds[resource] = following
            else:
                state.holds[previous].next = following
            hold.next, run.free_hold = run.free_hold, number
            run.free_hold_count += 1
        number = following
    return int(state.first_holds[resource])


@kernel
def add_hold(
    state: State, resource: int, movement: int, start: float, clear: float, passage: int
) -> None:
    following = first_hold(state, resource)
    run = state.run[0]
    number = run.free_hold
    hold = state.holds[number]
    run.free_hold = hold.next
    run.free_hold_count -= 1
    hold.movement, hold.passage, hold.next = movement, passage, following
    hold.start, hold.clear = start, clear
    state.first_holds[resource] = number


@kernel
def drop_links_ahead(model: Model, state: State, number: int) -> None:
    """Takes the vehicle off the lists of the links that it has not reached."""
    movement = state.movements[number]
    while model.steps[movement.unheld_step - 1].start > movement.position:
        movement.unheld_step -= 1
        step = model.steps[movement.unheld_step]
        entry = first_hold(state, step.resource)
        while entry != NONE:
            hold = state.holds[entry]
            if hold.movement == number and hold.start == step.start:
                hold.clear = -math.inf
            entry = hold.next


@kernel
def hold_links(model: Model, state: State, number: int, up_to: float) -> None:
    """Lists the vehicle on its links as far as `up_to`, each until its tail is a gap beyond."""
    movement = state.movements[number]
    margin = model.courses[movement.course].length + model.gap
    while model.steps[movement.unheld_step].start < up_to + model.gap:
        step = model.steps[movement.unheld_step]
        movement.unheld_step += 1
        clear = model.steps[movement.unheld_step].start + margin
        add_hold(state, step.resource, number, step.start, clear, NONE)
