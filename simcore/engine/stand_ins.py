"""Stand-ins for vehicles in a deadlock trial. They jump from one waiting place to the next."""

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.following import find_leader
from simcore.engine.interlocking import (
    find_blocker,
    grant,
    lodge_request,
    next_bar,
    next_signal,
)
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.signals import find_occupant, reserve_block
from simcore.engine.state import DONE, DUE, RUNNING, STANDING, MovementState, State
from simcore.engine.track_holds import add_hold, hold_links
from simcore.model.layout import Model
from simcore.model.records import NONE


@subroutine
def stand_in(model: Model, state: State, trial: State, number: int) -> None:
    """Puts a copy of the vehicle into the trial, with all that it has been granted."""
    movement = _copy(model, state, trial, number)
    course = model.courses[movement.course]
    movement.phase, movement.unheld_step = RUNNING, movement.step
    tail = movement.position - course.length - model.gap
    steps = model.steps
    while movement.unheld_step > course.first_step and steps[movement.unheld_step].start > tail:
        movement.unheld_step -= 1
    reach = max(model.passages[movement.passage].signal, movement.cleared_to, movement.position)
    hold_links(model, trial, number, reach)
    for granted in range(course.first_passage, movement.passage):
        passage = model.passages[granted]
        for index in range(passage.first_claim, passage.end_claim):
            claim = model.claims[index]
            if claim.clear > movement.position:
                add_hold(trial, claim.resource, number, 0.0, claim.clear, granted)


@subroutine
def roll_forward(model: Model, trial: State, number: int) -> bool:
    """Moves it as far as it may go, perhaps out of the trial. Returns whether it moved."""
    movement = trial.movements[number]
    if not model.passages[movement.passage].is_tight:
        movement.phase = DONE
        return True
    end = model.calls[movement.call].position
    reach = min(next_bar(model, movement), end)
    leader, shift, _ = find_leader(model, trial, number, reach)
    if leader != NONE:
        ahead = trial.movements[leader]
        reach = min(reach, ahead.position + shift - model.courses[ahead.course].length - model.gap)
    has_moved = reach > movement.position + NEAR
    movement.position = max(movement.position, reach)
    if movement.phase == RUNNING and movement.position >= end - NEAR:
        movement.phase, has_moved = STANDING if movement.stays else DONE, True
    return has_moved


@subroutine
def can_go_on(model: Model, state: State, trial: State, number: int) -> bool:
    movement = trial.movements[number]
    if movement.phase == STANDING:
        following = model.movements[number].next
        _copy(model, state, trial, following).phase = DUE
        return find_blocker(model, trial, following)[0] == NONE
    bar = next_bar(model, movement)
    if movement.phase == DONE or movement.position < bar - NEAR:
        return False
    gate = model.gates[movement.gate]
    is_signal = gate.position <= bar + NEAR
    if is_signal and find_occupant(model, trial, number, gate, gate.red_to)[0] != NONE:
        return False
    is_junction = model.passages[movement.passage].signal <= bar + NEAR
    return not is_junction or find_blocker(model, trial, number)[0] == NONE


@subroutine
def go_on(model: Model, trial: State, number: int, bar: float) -> None:
    movement = trial.movements[number]
    while model.gates[movement.gate].position <= bar + NEAR:
        reserve_block(model, trial, number, model.gates[movement.gate])
        movement.gate += 1
        movement.gate = next_signal(model, movement)
    if model.passages[movement.passage].signal <= bar + NEAR:
        lodge_request(model, trial, number)
        grant(model, trial, number)


@kernel
def _copy(model: Model, state: State, trial: State, number: int) -> MovementState:
    """Copies what a trial needs. Stops, lights and closures only cost time, and are skipped."""
    real, movement = state.movements[number], trial.movements[number]
    movement.course, movement.step, movement.passage = real.course, real.step, real.passage
    movement.position, movement.cleared_to = position_at(real, state.run[0].now), real.cleared_to
    movement.gate, movement.call = next_signal(model, real), model.courses[real.course].last_call
    movement.predecessor, movement.first_watcher = real.predecessor, NONE
    movement.stays = real.stays
    return movement
