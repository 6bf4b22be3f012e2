"""When a vehicle would get somewhere, with nothing in its way."""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.kinematics import NEAR, braking_distance, catch_up, time_to_cover
from simcore.engine.metering import meter
from simcore.engine.speeds import braking_target, free_acceleration, piece_duration, present_limit
from simcore.engine.state import MovementState
from simcore.model.layout import Model


@subroutine
def free_time_to(
    model: Model, movement: MovementState, ghost: MovementState, position: float
) -> float:
    """Drives a copy of the vehicle there by the same rules, or to its next stop if nearer."""
    _copy(movement, ghost)
    while ghost.position < position - NEAR and _drive_piece(model, ghost, position):
        pass
    return ghost.time


@subroutine
def drive_freely(model: Model, movement: MovementState, ghost: MovementState) -> None:
    """Leaves the ghost at the vehicle's next stop, with the time from now and the work in all."""
    _copy(movement, ghost)
    ghost.metered_to, ghost.metered_squared = movement.metered_to, movement.metered_squared
    ghost.traction, ghost.braking = movement.traction, movement.braking
    meter(model, ghost)
    while _drive_piece(model, ghost, math.inf):
        meter(model, ghost)


@kernel
def _copy(movement: MovementState, ghost: MovementState) -> None:
    ghost.course, ghost.zone, ghost.gate = movement.course, movement.zone, movement.gate
    ghost.speed_ratio, ghost.cautions = movement.speed_ratio, movement.cautions
    ghost.interval_limit, ghost.call = movement.interval_limit, movement.call
    ghost.time, ghost.position, ghost.speed = 0.0, movement.position, movement.speed


@kernel
def _drive_piece(model: Model, ghost: MovementState, position: float) -> bool:
    """Returns whether it has moved."""
    stop, braking = model.calls[ghost.call].position, model.courses[ghost.course].braking
    limit = present_limit(model, ghost)
    ghost.speed = min(ghost.speed, limit)
    bound, final_speed = braking_target(model, ghost, limit, stop)
    slack = bound - ghost.position - braking_distance(ghost.speed, braking)
    ghost.acceleration = free_acceleration(model, ghost, limit, slack)
    if ghost.speed == 0.0 and ghost.acceleration == 0.0:
        return False
    there = time_to_cover(position - ghost.position, ghost.speed, ghost.acceleration)
    lasts = piece_duration(model, ghost, limit, slack, final_speed)
    catch_up(ghost, ghost.time + min(lasts, there))
    return True
