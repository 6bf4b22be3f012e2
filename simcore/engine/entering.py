"""Starts a movement: where the previous one ended, or by entering once the track is clear."""

import math

from simcore.compiling.kernels import kernel, outer
from simcore.engine.event_queue import wake_by
from simcore.engine.interlocking import behind_front, find_blocker, grant, lodge_request
from simcore.engine.kinematics import NEAR, braking_distance, position_at, speed_at
from simcore.engine.movement_lifecycle import entry_delay, leave
from simcore.engine.pieces import log_piece
from simcore.engine.right_of_way import approve
from simcore.engine.state import DUE, RUNNING, MovementState, State
from simcore.engine.track_holds import first_hold, hold_links
from simcore.engine.watching import arbiter, tell_watchers, wait_for, watch
from simcore.model.layout import Model
from simcore.model.records import NONE


@outer
def try_to_enter(model: Model, state: State, number: int) -> float:
    """Returns when to try again, if the vehicle has not entered."""
    movement = state.movements[number]
    movement.has_come = True
    bar, is_new = behind_front(movement), movement.predecessor == NONE
    delay = entry_delay(model, state, number)  # one that enters has waited it out by now
    start = model.movements[number].departure + (min(delay, 0.0) if is_new else delay)
    movement.rested_at = max(movement.rested_at, start)
    covers_conflict = model.passages[movement.passage].signal <= bar + NEAR
    blocker, position = _survey_site(model, state, number, False) if is_new else (NONE, 0.0)
    if blocker == NONE and covers_conflict:
        blocker, position = find_blocker(model, state, number)
    if blocker != NONE:
        if is_new and _queues_behind_twin(model, state, number):
            return math.inf
        return wait_for(state, number, blocker, position)
    if is_new:
        tell_watchers(model, state, number, False)
    if (is_new or covers_conflict) and not approve(model, state, number, bar):
        return math.inf
    if is_new:
        _survey_site(model, state, number, True)
    else:
        leave(model, state, movement.predecessor)
    movement.phase, movement.must_look, movement.started_at = RUNNING, True, state.run[0].now
    if covers_conflict:
        lodge_request(model, state, number)
        grant(model, state, number)
    hold_links(model, state, number, model.passages[movement.passage].signal)
    log_piece(state, number)
    return math.inf


@kernel
def _queues_behind_twin(model: Model, state: State, number: int) -> bool:
    """Waits behind the previous trip on this course, so only a queue's head is woken."""
    twin = model.movements[number].twin
    if twin == NONE:
        return False
    other = state.movements[twin]
    is_blocked = other.phase == DUE and other.watching not in (NONE, arbiter(model))
    is_alike = other.predecessor == NONE and other.course == state.movements[number].course
    if is_blocked and is_alike:
        watch(state, number, twin, False)
    return is_blocked and is_alike


@kernel
def _survey_site(model: Model, state: State, number: int, alert: bool) -> tuple[int, float]:
    """Finds a vehicle on or too near the entry place. `alert` wakes those that approach."""
    movement, now = state.movements[number], state.run[0].now
    front = movement.position + model.gap
    rear = movement.position - model.courses[movement.course].length - model.gap
    step = model.courses[movement.course].first_step  # `vehicle.step` may be past its tail's link
    while model.steps[step].start < front:
        entry = first_hold(state, model.steps[step].resource)
        while entry != NONE:
            hold = state.holds[entry]
            other, shift = state.movements[hold.movement], model.steps[step].start - hold.start
            past = min(front - shift + model.courses[other.course].length, hold.clear)
            if position_at(other, now) < past - NEAR:
                if _needs_track_to(model, other, now) + shift > rear + NEAR:
                    return hold.movement, past
                if alert and other.phase == RUNNING and other.authority + shift > rear:
                    other.must_look = True
                    wake_by(state, hold.movement, now)
            entry = hold.next
        step += 1
    return NONE, 0.0


@kernel
def _needs_track_to(model: Model, movement: MovementState, now: float) -> float:
    """How far ahead a vehicle needs the track. A queued one needs it up to its authority."""
    reach = movement.authority
    if not movement.has_queued:
        speed = speed_at(movement, now)
        stopping = braking_distance(speed, model.courses[movement.course].braking)
        reach = min(reach, position_at(movement, now) + speed * model.reaction_time + stopping)
    return max(reach, movement.promised, movement.cleared_to)
