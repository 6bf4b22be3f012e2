"""Driving on sight.

A driver keeps able to stop a gap behind the place where the vehicle ahead could have stopped, as
seen one reaction time ago. That place never moves back, so what was safe once stays safe.
"""

import math

from simcore.engine.compiling import kernel
from simcore.engine.holds import first_hold
from simcore.engine.kinematics import (
    EXACT,
    braking_distance,
    position_at,
    safe_speed,
    speed_at,
    time_to_braking_point,
)
from simcore.engine.state import State, Vehicle
from simcore.engine.watching import watch
from simcore.model.layout import Model
from simcore.model.records import NONE

_SETTLED = 0.3  # m/s; a driver this close to the speed of a cruising leader takes that speed


@kernel
def find_leader(model: Model, state: State, number: int, up_to: float) -> tuple[int, float, float]:
    """The nearest vehicle ahead on the links that start before `up_to`, or NONE.

    With it come what to add to its positions to get ours, and where it leaves our link.
    """
    vehicle, now = state.vehicles[number], state.run[0].now
    own = position_at(vehicle, now)
    while model.steps[vehicle.step + 1].start <= own:
        vehicle.step += 1
    leader, nearest, shift, clear = NONE, math.inf, 0.0, 0.0
    step = vehicle.step
    while leader == NONE and model.steps[step].start < up_to + model.gap:
        start = model.steps[step].start
        entry = first_hold(state, model.steps[step].resource)
        while entry != NONE:
            hold = state.holds[entry]
            into_link = position_at(state.vehicles[hold.vehicle], now) - hold.start
            is_other = hold.vehicle != number and hold.vehicle != vehicle.predecessor
            if is_other and into_link >= 0.0 and own < start + into_link < nearest:
                leader, nearest = hold.vehicle, start + into_link
                shift, clear = start - hold.start, hold.clear
            entry = hold.next
        step += 1
    return leader, shift, clear


@kernel
def sight_limit(model: Model, vehicle: Vehicle, leader: Vehicle, shift: float) -> float:
    """How far the vehicle may go. The harder brakes of the two keep them apart on the way, too."""
    ahead = model.courses[leader.course]
    braking = max(ahead.braking, model.courses[vehicle.course].braking)
    stopping = braking_distance(speed_at(leader, vehicle.time), braking)
    return position_at(leader, vehicle.time) + stopping + shift - ahead.length - model.gap


@kernel
def is_stopping(model: Model, vehicle: Vehicle) -> bool:
    """Whether it stands or brakes fully, so that the place where it can stop stays put."""
    standing = vehicle.speed == 0.0 and vehicle.acceleration == 0.0
    return standing or vehicle.acceleration <= EXACT - model.courses[vehicle.course].braking


@kernel
def follow(
    model: Model, state: State, number: int, leader: int, limit: float, wanted: float
) -> tuple[float, float]:
    """The acceleration behind a moving leader, up to `wanted`, and how long until the next look."""
    vehicle, ahead = state.vehicles[number], state.vehicles[leader]
    braking, reaction = model.courses[vehicle.course].braking, model.reaction_time
    speed, room = vehicle.speed, limit - vehicle.position
    slack = room - braking_distance(speed, braking)
    free_for = time_to_braking_point(slack, speed, wanted, braking)
    acceleration = wanted
    if free_for < reaction - EXACT:
        vehicle.has_queued = True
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
