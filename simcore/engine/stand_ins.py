"""The vehicles of a trial. They jump from one place where they must wait to the next."""

from simcore.engine.compiling import kernel, subroutine
from simcore.engine.following import find_leader
from simcore.engine.holds import add_hold, hold_links
from simcore.engine.interlocking import (
    find_blocker,
    grant,
    lodge_request,
    next_bar,
    next_signal,
    stays_on_track,
)
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.signals import find_occupant, reserve_block
from simcore.engine.state import DONE, DUE, RUNNING, STANDING, State, Vehicle
from simcore.model.layout import Model
from simcore.model.records import NONE


@subroutine
def stand_in(model: Model, state: State, trial: State, number: int) -> None:
    """Puts a copy of the vehicle into the trial, with all that it has been granted."""
    vehicle = _copy(model, state, trial, number)
    course = model.courses[vehicle.course]
    vehicle.phase, vehicle.unheld_step = RUNNING, vehicle.step
    tail = vehicle.position - course.length - model.gap
    while vehicle.unheld_step > course.first_step and model.steps[vehicle.unheld_step].start > tail:
        vehicle.unheld_step -= 1
    reach = max(model.passages[vehicle.passage].signal, vehicle.cleared_to, vehicle.position)
    hold_links(model, trial, number, reach)
    for granted in range(course.first_passage, vehicle.passage):
        passage = model.passages[granted]
        for index in range(passage.first_claim, passage.end_claim):
            claim = model.claims[index]
            if claim.clear > vehicle.position:
                add_hold(trial, claim.resource, number, 0.0, claim.clear, granted)


@subroutine
def roll_forward(model: Model, trial: State, number: int) -> bool:
    """As far as it may, which can be out of the trial. Returns whether it has moved."""
    vehicle = trial.vehicles[number]
    if not model.passages[vehicle.passage].is_tight:
        vehicle.phase = DONE
        return True
    end = model.calls[vehicle.call].position
    reach = min(next_bar(model, vehicle), end)
    leader, shift, _ = find_leader(model, trial, number, reach)
    if leader != NONE:
        ahead = trial.vehicles[leader]
        reach = min(reach, ahead.position + shift - model.courses[ahead.course].length - model.gap)
    has_moved = reach > vehicle.position + NEAR
    vehicle.position = max(vehicle.position, reach)
    if vehicle.phase == RUNNING and vehicle.position >= end - NEAR:
        vehicle.phase, has_moved = STANDING if stays_on_track(model, number) else DONE, True
    return has_moved


@subroutine
def can_go_on(model: Model, state: State, trial: State, number: int) -> bool:
    vehicle = trial.vehicles[number]
    if vehicle.phase == STANDING:
        following = model.movements[number].next
        _copy(model, state, trial, following).phase = DUE
        return find_blocker(model, trial, following)[0] == NONE
    bar = next_bar(model, vehicle)
    if vehicle.phase == DONE or vehicle.position < bar - NEAR:
        return False
    gate = model.gates[vehicle.gate]
    is_signal = gate.position <= bar + NEAR
    if is_signal and find_occupant(model, trial, number, gate, gate.red_to)[0] != NONE:
        return False
    is_junction = model.passages[vehicle.passage].signal <= bar + NEAR
    return not is_junction or find_blocker(model, trial, number)[0] == NONE


@subroutine
def go_on(model: Model, trial: State, number: int, bar: float) -> None:
    vehicle = trial.vehicles[number]
    while model.gates[vehicle.gate].position <= bar + NEAR:
        reserve_block(model, trial, number, model.gates[vehicle.gate])
        vehicle.gate += 1
        vehicle.gate = next_signal(model, vehicle)
    if model.passages[vehicle.passage].signal <= bar + NEAR:
        lodge_request(model, trial, number)
        grant(model, trial, number)


@kernel
def _copy(model: Model, state: State, trial: State, number: int) -> Vehicle:
    """Stops, lights and closures only cost time, so it does without them."""
    real, vehicle = state.vehicles[number], trial.vehicles[number]
    vehicle.course, vehicle.step, vehicle.passage = real.course, real.step, real.passage
    vehicle.position, vehicle.cleared_to = position_at(real, state.run[0].now), real.cleared_to
    vehicle.gate, vehicle.call = next_signal(model, real), model.courses[real.course].last_call
    vehicle.predecessor, vehicle.first_watcher = real.predecessor, NONE
    return vehicle
