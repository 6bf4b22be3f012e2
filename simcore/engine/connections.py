"""Holds a tram at a planned connection, until the passengers of its feeders can be there."""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.state import State
from simcore.model.layout import Model

_LOOK_AGAIN = 1.0  # s, while a feeder has not come


@kernel
def awaited_until(model: Model, state: State, visit: int) -> float:
    """When to look again. It is no later than now if the tram may leave."""
    firsts, now = model.connections.first_feeders, state.run[0].now
    until = now
    for row in range(firsts[visit], firsts[visit + 1]):
        feeder = model.connections.feeders[row]
        arrival = state.arrivals[feeder.visit]
        there = now + _LOOK_AGAIN if math.isnan(arrival) else arrival + feeder.walk
        until = max(until, min(there, feeder.latest))
    return until
