"""Exact motion under constant acceleration."""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.state import MovementState

EXACT = 1e-6  # m or m/s: what is left of rounding
NEAR = 1e-3  # m: a position this close counts as reached; above the model's own rounding


@kernel
def position_at(movement: MovementState, time: float) -> float:
    elapsed = time - movement.time
    return movement.position + (movement.speed + 0.5 * movement.acceleration * elapsed) * elapsed


@kernel
def speed_at(movement: MovementState, time: float) -> float:
    return movement.speed + movement.acceleration * (time - movement.time)


@kernel
def catch_up(movement: MovementState, time: float) -> None:
    speed = speed_at(movement, time)
    movement.position = position_at(movement, time)
    movement.speed = speed if speed > EXACT else 0.0
    movement.time = time


@kernel
def braking_distance(speed: float, braking: float) -> float:
    return speed * speed / (2.0 * braking)


@kernel
def time_to_cover(distance: float, speed: float, acceleration: float) -> float:
    """Infinite if the vehicle comes to rest first."""
    if distance <= 0.0:
        return 0.0
    if distance == math.inf:
        return math.inf
    final_squared = speed * speed + 2.0 * acceleration * distance
    if final_squared <= 0.0:
        return math.inf
    return 2.0 * distance / (speed + math.sqrt(final_squared))


@kernel
def time_to_braking_point(slack: float, speed: float, acceleration: float, braking: float) -> float:
    """How long until the place where the vehicle could stop has moved on by `slack`."""
    if acceleration <= -braking:
        return math.inf
    return time_to_cover(slack * braking / (braking + acceleration), speed, acceleration)


@kernel
def safe_speed(room: float, speed: float, braking: float, reaction: float) -> float:
    """The speed to reach evenly within the reaction time, and then still stop inside `room`."""
    lag = 0.5 * braking * reaction
    return math.sqrt(max(lag * lag + braking * (2.0 * room - speed * reaction), 0.0)) - lag
