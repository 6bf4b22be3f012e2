"""Free running: as fast as the limits allow, braking as late as they allow."""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.kinematics import (
    EXACT,
    NEAR,
    braking_distance,
    time_to_braking_point,
    time_to_cover,
)
from simcore.engine.state import MovementState
from simcore.model.layout import Model


@kernel
def present_limit(model: Model, movement: MovementState) -> float:
    while model.zones[movement.zone + 1].start <= movement.position + NEAR:
        movement.zone += 1
    return _limit(model, movement, movement.zone)


@kernel
def braking_target(
    model: Model, movement: MovementState, limit: float, rest_at: float
) -> tuple[float, float]:
    """The first thing to brake for: where that braking would reach rest, and the target speed.

    Braking for a lower limit is extended to rest, so that it can be compared with a stop.
    """
    braking = model.courses[movement.course].braking
    bound, final_speed = rest_at, 0.0
    horizon = model.zones[movement.zone + 1].start + braking_distance(limit, braking)
    zone = _next_to_heed(model, movement, movement.zone)
    while model.zones[zone].start < min(bound, horizon):
        lower = _limit(model, movement, zone)
        rest = model.zones[zone].start + braking_distance(lower, braking)
        if lower < limit and rest < bound:
            bound, final_speed = rest, lower
        zone = _next_to_heed(model, movement, zone)
    return bound, final_speed


@kernel
def free_acceleration(model: Model, movement: MovementState, limit: float, slack: float) -> float:
    """`slack` is how far the vehicle's stopping point still is from its braking target."""
    course = model.courses[movement.course]
    if movement.speed == 0.0:
        return course.acceleration if slack > NEAR else 0.0
    if slack <= EXACT:
        return -course.braking
    return course.acceleration if movement.speed < limit - EXACT else 0.0


@kernel
def piece_duration(
    model: Model, movement: MovementState, limit: float, slack: float, final_speed: float
) -> float:
    """How long the vehicle can keep its acceleration."""
    speed, acceleration = movement.speed, movement.acceleration
    braking = model.courses[movement.course].braking
    if speed == 0.0 and acceleration == 0.0:
        return math.inf
    if slack <= EXACT:
        return (speed - final_speed) / braking
    to_next_zone = model.zones[movement.zone + 1].start - movement.position
    duration = min(
        time_to_cover(to_next_zone, speed, acceleration),
        time_to_braking_point(slack, speed, acceleration, braking),
    )
    if acceleration == 0.0:
        return duration
    return min(duration, ((limit if acceleration > 0.0 else 0.0) - speed) / acceleration)


@kernel
def _next_to_heed(model: Model, movement: MovementState, zone: int) -> int:
    """Braking for a limit also serves all later ones that are no lower."""
    return zone + 1 if movement.cautions else model.zones[zone].next_lower


@kernel
def _limit(model: Model, movement: MovementState, zone: int) -> float:
    """A zone's limit for this driver. Yellow signals and restrictions ignore the speed ratio."""
    top_speed, start = model.courses[movement.course].max_speed, model.zones[zone].start
    cautions, number = movement.cautions, movement.gate - 1
    while cautions:
        gate = model.gates[number]
        if cautions & 1 and gate.start - NEAR <= start < gate.slow_to - NEAR:
            top_speed = min(top_speed, model.controls[gate.control].speed)
        cautions, number = cautions >> 1, number - 1
    limit = min(model.zones[zone].limit, movement.interval_limit)
    return min(limit * movement.speed_ratio, top_speed)
