"""Boarding by passengers.csv, which grows with the time since the line last left the stop."""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.randomness import BOARDERS, key_for, poisson
from simcore.engine.state import State
from simcore.model.layout import Model, Visit

_LONGEST_WAIT = 1200.0  # s; for a rarer service, people come by the timetable


@kernel
def boarding_time(model: Model, state: State, number: int, visit: Visit, halt: float) -> float:
    """Seconds for all who came since the last departure, or come while those board."""
    if visit.boarding_rate == 0.0:
        return 0.0
    waited = state.run[0].now + halt - state.last_departures[visit.platform]
    load = visit.boarding_rate * model.boarding_time
    if math.isnan(waited):
        waited = visit.headway * (1.0 - load)
    boarders = visit.boarding_rate * min(max(waited, 0.0), _LONGEST_WAIT) / (1.0 - load)
    if not state.run[0].is_deterministic:
        boarders = poisson(boarders, key_for(model, state, number, visit.key, BOARDERS))
    return boarders * model.boarding_time
