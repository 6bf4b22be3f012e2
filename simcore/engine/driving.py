"""Plans a running vehicle's next piece: for its signal, the vehicle ahead, its stop and limits."""

import math

from simcore.compiling.kernels import kernel, outer
from simcore.engine.following import find_leader, follow, is_stopping, sight_limit
from simcore.engine.gates import reread_signal
from simcore.engine.halting import begin_halt, is_about_to_leave, note_departure, rear_place
from simcore.engine.interlocking import next_bar
from simcore.engine.kinematics import EXACT, NEAR, braking_distance
from simcore.engine.pieces import set_acceleration
from simcore.engine.right_of_way import ask
from simcore.engine.speeds import braking_target, free_acceleration, piece_duration, present_limit
from simcore.engine.state import MovementState, State
from simcore.engine.watching import watch
from simcore.model.layout import Model
from simcore.model.records import NONE


@outer
def drive(model: Model, state: State, number: int) -> float:
    """Returns the time of the vehicle's next event."""
    movement, now = state.movements[number], state.run[0].now
    movement.runs_freely = False
    if movement.cautions & 1:
        reread_signal(model, state, number)
    limit = present_limit(model, movement)
    movement.speed = min(movement.speed, limit)
    braking = model.courses[movement.course].braking
    stopping_point = movement.position + braking_distance(movement.speed, braking)

    halt_at = model.calls[movement.call].position
    bar, is_cleared, ask_again = next_bar(model, movement), True, math.inf
    while is_cleared and bar < min(halt_at, movement.kept_at) and stopping_point >= bar - NEAR:
        is_cleared, ask_again = ask(model, state, number, bar)
        if state.run[0].pending != NONE:
            return now
        bar, limit = next_bar(model, movement), present_limit(model, movement)
        halt_at = model.calls[movement.call].position
    rest_at = movement.authority = min(halt_at, bar)

    leader, sight = _look(model, state, number, stopping_point)
    if leader != NONE and is_stopping(model, state.movements[leader]):
        watch(state, number, leader, True)
        rest_at, is_place = _rest_behind(
            model, movement, state.movements[leader], stopping_point, sight
        )
        halt_at = rest_at if is_place else halt_at
        movement.has_queued |= rest_at - stopping_point <= NEAR
        leader = NONE
    if movement.speed == 0.0 and movement.position >= halt_at - NEAR:
        return begin_halt(model, state, number)

    limit = min(limit, max(movement.pace, movement.speed))
    bound, final_speed = braking_target(model, movement, limit, min(rest_at, movement.kept_at))
    slack = bound - stopping_point
    acceleration, look_in = free_acceleration(model, movement, limit, slack), math.inf
    if movement.speed > movement.pace + EXACT:
        acceleration = -braking
        ask_again = min(ask_again, now + (movement.speed - movement.pace) / braking)
    if leader != NONE:
        acceleration, look_in = follow(model, state, number, leader, sight, acceleration)
    is_alone = (not movement.must_look) & (movement.pace == math.inf)
    brakes_for_a_bar = (slack <= NEAR) & (final_speed == 0.0) & (bound < halt_at)
    movement.runs_freely = is_alone & (not brakes_for_a_bar)
    if acceleration > 0.0:
        note_departure(model, state, movement)
    set_acceleration(model, state, number, acceleration)
    duration = piece_duration(model, movement, limit, slack, final_speed)
    return min(now + min(duration, look_in), ask_again)


@kernel
def _look(model: Model, state: State, number: int, stopping_point: float) -> tuple[int, float]:
    """The vehicle ahead, if it is in the way before the next stop or signal, and our limit."""
    movement = state.movements[number]
    if movement.must_look:
        leader, shift, _ = find_leader(model, state, number, movement.authority)
        if leader != NONE:
            sight = sight_limit(model, movement, state.movements[leader], shift)
            sight = max(sight, stopping_point)
            if sight < movement.authority - NEAR:
                return leader, sight
        movement.must_look = False
    return NONE, math.inf


@kernel
def _rest_behind(
    model: Model,
    movement: MovementState,
    leader: MovementState,
    stopping_point: float,
    sight: float,
) -> tuple[float, bool]:
    """Where to come to rest behind a stopping vehicle, and whether to halt there."""
    place = rear_place(model, movement, sight)
    if place > -math.inf and not is_about_to_leave(model, leader, movement.time):
        return max(place, stopping_point), True
    # Nobody moves off just to close up by a few metres, unless others need the room.
    is_close = movement.speed == 0.0 and sight - movement.position < model.gap
    if is_close and movement.position >= movement.promised - NEAR:
        return movement.position, False
    return sight, False
