"""Driving on sight.

A driver keeps able to stop a gap behind the place where the vehicle ahead could have stopped, as
seen one reaction time ago. That place never moves back, so what was safe once stays safe.
"""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.kinematics import (
    EXACT,
    braking_distance,
    position_at,
    safe_speed,
    speed_at,
    time_to_braking_point,
)
from simcore.engine.state import MovementState, State
from simcore.engine.track_holds import first_hold
from simcore.engine.watching import watch
from simcore.model.layout import Model
from simcore.model.records import NONE

_SETTLED = 0.3  # m/s; a driver this close to the speed of a cruising leader takes that speed


@kernel
def find_leader(model: Model, state: State, number: int, up_to: float) -> tuple[int, float, float]:
    """The nearest vehicle ahead on the links that start before `up_to`, or NONE.

    Also returns the offset from its positions to ours, and where it clears the shared link.
    """
    movement, now = state.movements[number], state.run[0].now
    own = position_at(movement, now)
    while model.steps[movement.step + 1].start <= own:
        movement.step += 1
    leader, nearest, shift, clear = NONE, math.inf, 0.0, 0.0
    step = movement.step
    while leader == NONE and model.steps[step].start < up_to + model.gap:
        start = model.steps[step].start
        entry = first_hold(state, model.steps[step].resource)
        while entry != NONE:
            hold = state.holds[entry]
            into_link = position_at(state.movements[hold.movement], now) - hold.start
            is_other = hold.movement != number and hold.movement != movement.predecessor
            if is_other and into_link >= 0.0 and own < start + into_link < nearest:
                leader, nearest = hold.movement, start + into_link
                shift, clear = start - hold.start, hold.clear
            entry = hold.next
        step += 1
    return leader, shift, clear


@kernel
def sight_limit(
    model: Model, movement: MovementState, leader: MovementState, shift: float
) -> float:
    """How far it may go behind the leader, who is assumed to brake as hard as either can."""
    ahead = model.courses[leader.course]
    braking = max(ahead.braking, model.courses[movement.course].braking)
    stopping = braking_distance(speed_at(leader, movement.time), braking)
    return position_at(leader, movement.time) + stopping + shift - ahead.length - model.gap


@kernel
def is_stopping(model: Model, movement: MovementState) -> bool:
    """Whether it stands or brakes fully, so that the place where it can stop stays put."""
    standing = movement.speed == 0.0 and movement.acceleration == 0.0
    return standing or movement.acceleration <= EXACT - model.courses[movement.course].braking


@kernel
def follow(
    model: Model, state: State, number: int, leader: int, limit: float, wanted: float
) -> tuple[float, float]:
    """The acceleration behind a moving leader, up to `wanted`, and how long until the next look."""
    movement, ahead = state.movements[number], state.movements[leader]
    braking, reaction = model.courses[movement.course].braking, model.reaction_time
    speed, room = movement.speed, limit - movement.position
    slack = room - braking_distance(speed, braking)
    free_for = time_to_braking_point(slack, speed, wanted, braking)
    acceleration = wanted
    if free_for < reaction - EXACT:
        movement.has_queued = True
        if speed > 0.0 and room <= 0.5 * speed * reaction:
            return max(-speed * speed / (2.0 * max(room, EXACT)), -braking), reaction
        target = safe_speed(room, speed, braking, reaction)
        if ahead.acceleration == 0.0 and ahead.speed - EXACT < target < ahead.speed + _SETTLED:
            target = ahead.speed
        change = target - speed if abs(target - speed) > EXACT else 0.0
        acceleration = max(min(change / reaction, wanted), -braking)
    if acceleration == 0.0 and ahead.acceleration == 0.0 and speed <= ahead.speed + EXACT:
        watch(state, number, leader, True)
        return 0.0, math.inf
    return acceleration, max(free_for - reaction, reaction)
