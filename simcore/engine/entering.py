"""Starts a movement: where its vehicle stands, or where and when it is in nobody's way."""

import math

from simcore.engine.asking import approve
from simcore.engine.compiling import kernel, outer
from simcore.engine.handing_over import entry_delay, leave
from simcore.engine.holds import first_hold, hold_links
from simcore.engine.interlocking import behind_front, find_blocker, grant, lodge_request
from simcore.engine.kinematics import NEAR, braking_distance, position_at, speed_at
from simcore.engine.motion import log_piece
from simcore.engine.queue import wake_by
from simcore.engine.state import DUE, RUNNING, State, Vehicle
from simcore.engine.watching import dispatcher, tell_watchers, wait_for, watch
from simcore.model.layout import Model
from simcore.model.records import NONE


@outer
def try_to_enter(model: Model, state: State, number: int) -> float:
    """Returns when to try again, if the vehicle has not entered."""
    vehicle = state.vehicles[number]
    vehicle.has_come = True
    start = model.movements[number].departure + min(entry_delay(model, state, number), 0.0)
    vehicle.rested_at = max(vehicle.rested_at, start)
    bar, is_new = behind_front(vehicle), vehicle.predecessor == NONE
    covers_conflict = model.passages[vehicle.passage].signal <= bar + NEAR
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
        leave(model, state, vehicle.predecessor)
    vehicle.phase, vehicle.must_look = RUNNING, True
    if covers_conflict:
        lodge_request(model, state, number)
        grant(model, state, number)
    hold_links(model, state, number, model.passages[vehicle.passage].signal)
    log_piece(state, number)
    return math.inf


@kernel
def _queues_behind_twin(model: Model, state: State, number: int) -> bool:
    """A twin that waits to enter goes first, so a long queue need not all watch what is ahead."""
    twin = model.movements[number].twin
    if twin == NONE:
        return False
    other = state.vehicles[twin]
    is_blocked = other.phase == DUE and other.watching not in (NONE, dispatcher(model))
    is_alike = other.predecessor == NONE and other.course == state.vehicles[number].course
    if is_blocked and is_alike:
        watch(state, number, twin, False)
    return is_blocked and is_alike


@kernel
def _survey_site(model: Model, state: State, number: int, alert: bool) -> tuple[int, float]:
    """Finds one who is on the site, or too close to it. With `alert`, warns those who approach."""
    vehicle, now = state.vehicles[number], state.run[0].now
    front = vehicle.position + model.gap
    rear = vehicle.position - model.courses[vehicle.course].length - model.gap
    step = model.courses[vehicle.course].first_step  # `vehicle.step` may be past its tail's link
    while model.steps[step].start < front:
        entry = first_hold(state, model.steps[step].resource)
        while entry != NONE:
            hold = state.holds[entry]
            other, shift = state.vehicles[hold.vehicle], model.steps[step].start - hold.start
            past = min(front - shift + model.courses[other.course].length, hold.clear)
            if position_at(other, now) < past - NEAR:
                if _needs_track_to(model, other, now) + shift > rear + NEAR:
                    return hold.vehicle, past
                if alert and other.phase == RUNNING and other.authority + shift > rear:
                    other.must_look = True
                    wake_by(state, hold.vehicle, now)
            entry = hold.next
        step += 1
    return NONE, 0.0


@kernel
def _needs_track_to(model: Model, vehicle: Vehicle, now: float) -> float:
    """How far a vehicle needs the track. One in a queue keeps its turn for all the way ahead."""
    reach = vehicle.authority
    if not vehicle.has_queued:
        speed = speed_at(vehicle, now)
        stopping = braking_distance(speed, model.courses[vehicle.course].braking)
        reach = min(reach, position_at(vehicle, now) + speed * model.reaction_time + stopping)
    return max(reach, vehicle.promised, vehicle.cleared_to)
