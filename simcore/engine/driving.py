"""Plans a running vehicle's next piece: for its signal, the vehicle ahead, its stop and limits."""

import math

from simcore.engine.asking import ask
from simcore.engine.compiling import kernel, outer
from simcore.engine.controls import reread_signal
from simcore.engine.following import find_leader, follow, is_stopping, sight_limit
from simcore.engine.halting import begin_halt, note_departure, rear_place
from simcore.engine.interlocking import next_bar
from simcore.engine.kinematics import EXACT, NEAR, braking_distance
from simcore.engine.motion import set_acceleration
from simcore.engine.speeds import braking_target, free_acceleration, piece_duration, present_limit
from simcore.engine.state import State, Vehicle
from simcore.engine.watching import watch
from simcore.model.layout import Model
from simcore.model.records import NONE


@outer
def drive(model: Model, state: State, number: int) -> float:
    """Returns the time of the vehicle's next event."""
    vehicle, now = state.vehicles[number], state.run[0].now
    if vehicle.cautions & 1:
        reread_signal(model, state, number)
    limit = present_limit(model, vehicle)
    vehicle.speed = min(vehicle.speed, limit)
    braking = model.courses[vehicle.course].braking
    stopping_point = vehicle.position + braking_distance(vehicle.speed, braking)

    halt_at = model.calls[vehicle.call].position
    bar, is_cleared, ask_again = next_bar(model, vehicle), True, math.inf
    while is_cleared and bar < min(halt_at, vehicle.kept_at) and stopping_point >= bar - NEAR:
        is_cleared, ask_again = ask(model, state, number, bar)
        if state.run[0].pending != NONE:
            return now
        bar, limit = next_bar(model, vehicle), present_limit(model, vehicle)
        halt_at = model.calls[vehicle.call].position
    rest_at = vehicle.authority = min(halt_at, bar)

    leader, sight = _look(model, state, number, stopping_point)
    if leader != NONE and is_stopping(model, state.vehicles[leader]):
        watch(state, number, leader, True)
        rest_at, is_place = _rest_behind(model, vehicle, stopping_point, sight)
        halt_at = rest_at if is_place else halt_at
        vehicle.has_queued |= rest_at - stopping_point <= NEAR
        leader = NONE
    if vehicle.speed == 0.0 and vehicle.position >= halt_at - NEAR:
        return begin_halt(model, state, number)

    limit = min(limit, max(vehicle.pace, vehicle.speed))
    bound, final_speed = braking_target(model, vehicle, limit, min(rest_at, vehicle.kept_at))
    slack = bound - stopping_point
    acceleration, look_in = free_acceleration(model, vehicle, limit, slack), math.inf
    if vehicle.speed > vehicle.pace + EXACT:
        acceleration = -braking
        ask_again = min(ask_again, now + (vehicle.speed - vehicle.pace) / braking)
    if leader != NONE:
        acceleration, look_in = follow(model, state, number, leader, sight, acceleration)
    if acceleration > 0.0:
        note_departure(model, state, vehicle)
    set_acceleration(model, state, number, acceleration)
    duration = piece_duration(model, vehicle, limit, slack, final_speed)
    return min(now + min(duration, look_in), ask_again)


@kernel
def _look(model: Model, state: State, number: int, stopping_point: float) -> tuple[int, float]:
    """The vehicle that is in the way before the next stop or signal, and how far it lets us go."""
    vehicle = state.vehicles[number]
    if vehicle.must_look:
        leader, shift, _ = find_leader(model, state, number, vehicle.authority)
        if leader != NONE:
            sight = max(sight_limit(model, vehicle, state.vehicles[leader], shift), stopping_point)
            if sight < vehicle.authority - NEAR:
                return leader, sight
        vehicle.must_look = False
    return NONE, math.inf


@kernel
def _rest_behind(
    model: Model, vehicle: Vehicle, stopping_point: float, sight: float
) -> tuple[float, bool]:
    """Where to come to rest behind a stopping vehicle, and whether to halt there."""
    place = rear_place(model, vehicle, sight)
    if place > -math.inf:
        return max(place, stopping_point), True
    # Nobody moves off just to close up by a few metres, unless others need the room.
    is_close = vehicle.speed == 0.0 and sight - vehicle.position < model.gap
    if is_close and vehicle.position >= vehicle.promised - NEAR:
        return vehicle.position, False
    return sight, False
