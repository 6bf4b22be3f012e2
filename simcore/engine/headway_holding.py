"""Holds a vehicle at a stop, so that it does not follow the one before too closely."""

from simcore.compiling.kernels import kernel
from simcore.engine.state import State
from simcore.model.layout import Model, Visit


@kernel
def held_for_headway(model: Model, state: State, visit: Visit, ready: float) -> float:
    """When a vehicle that is `ready` may leave. It is held for at most `longest_hold`."""
    spaced = state.last_departures[visit.platform] + visit.held_headway
    if visit.held_headway > 0.0 and spaced > ready:
        return min(spaced, ready + model.longest_hold)
    return ready
