"""When a vehicle would get somewhere, with nothing in its way."""

from simcore.compiling.kernels import subroutine
from simcore.engine.kinematics import NEAR, braking_distance, catch_up, time_to_cover
from simcore.engine.speeds import braking_target, free_acceleration, piece_duration, present_limit
from simcore.engine.state import MovementState
from simcore.model.layout import Model


@subroutine
def free_time_to(
    model: Model, movement: MovementState, ghost: MovementState, position: float
) -> float:
    """Drives a copy of the vehicle there by the same rules, or to its next stop if nearer."""
    ghost.course, ghost.zone, ghost.gate = movement.course, movement.zone, movement.gate
    ghost.speed_ratio, ghost.cautions = movement.speed_ratio, movement.cautions
    ghost.interval_limit = movement.interval_limit
    ghost.time, ghost.position, ghost.speed = 0.0, movement.position, movement.speed
    stop, braking = model.calls[movement.call].position, model.courses[movement.course].braking
    while ghost.position < position - NEAR:
        limit = present_limit(model, ghost)
        ghost.speed = min(ghost.speed, limit)
        bound, final_speed = braking_target(model, ghost, limit, stop)
        slack = bound - ghost.position - braking_distance(ghost.speed, braking)
        ghost.acceleration = free_acceleration(model, ghost, limit, slack)
        if ghost.speed == 0.0 and ghost.acceleration == 0.0:
            break
        there = time_to_cover(position - ghost.position, ghost.speed, ghost.acceleration)
        lasts = piece_duration(model, ghost, limit, slack, final_speed)
        catch_up(ghost, ghost.time + min(lasts, there))
    return ghost.time
