"""Lets what the engine does not simulate, such as road traffic, keep a vehicle back."""

from simcore.engine.compiling import kernel
from simcore.engine.kinematics import NEAR
from simcore.engine.queue import wake_by
from simcore.engine.state import RUNNING, State


@kernel
def restrain(state: State, number: int, position: float, pace: float, now: float) -> None:
    """It must be able to stop at `position`. It brakes to `pace`. Infinity lifts either."""
    vehicle = state.vehicles[number]
    has_moved = vehicle.kept_at != position and not abs(vehicle.kept_at - position) < 0.1 * NEAR
    if has_moved or vehicle.pace != pace:
        vehicle.kept_at, vehicle.pace = position, pace
        if vehicle.phase == RUNNING:
            wake_by(state, number, now)
