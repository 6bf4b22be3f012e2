"""Lets what the engine does not simulate, such as road traffic, keep a vehicle back."""

from simcore.compiling.kernels import kernel
from simcore.engine.event_queue import wake_by
from simcore.engine.kinematics import NEAR
from simcore.engine.state import RUNNING, State


@kernel
def restrain(state: State, number: int, position: float, pace: float, now: float) -> None:
    """Makes it stop by `position` and slow to the speed `pace`. Infinity lifts either limit."""
    movement = state.movements[number]
    has_moved = movement.kept_at != position and not abs(movement.kept_at - position) < 0.1 * NEAR
    if has_moved or movement.pace != pace:
        movement.kept_at, movement.pace = position, pace
        if movement.phase == RUNNING:
            wake_by(state, number, now)
