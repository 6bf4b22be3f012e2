"""Traffic lights with a fixed cycle.

A light with priority also gives a tram green out of turn: it stays green a little longer, or turns
green as soon as the other traffic has had its shortest time.
"""

import math

from simcore.clock import DAY
from simcore.compiling.kernels import kernel
from simcore.engine.kinematics import EXACT, NEAR
from simcore.engine.state import State
from simcore.model.layout import Control, Model

_PASSING = 2.0  # s that a green time out of turn lasts after the tram's front has passed


@kernel
def green_from(model: Model, state: State, number: int, passes_at: float) -> float:
    """Now, if the light stays green until `passes_at`. Otherwise, when to ask again."""
    light, priority, now = model.controls[number], state.priorities[number], state.run[0].now
    start, end = _latest_green(model, light, now)
    if now < end and (passes_at < end or end - start >= light.cycle - NEAR):
        return now
    if not light.has_priority:
        return start + light.cycle
    if priority.start > end:
        end = priority.start + _PASSING
    red_since = max(end, priority.end)
    if now < red_since and passes_at <= end + light.longest_extension:
        return now
    return max(min(red_since + light.shortest_red, start + light.cycle), now)


@kernel
def keep_green(model: Model, state: State, number: int, passes_at: float) -> None:
    priority, now = state.priorities[number], state.run[0].now
    _, end = _latest_green(model, model.controls[number], now)
    if passes_at >= end:
        if now >= max(end, priority.end):
            priority.start = now
        priority.end = max(priority.end, passes_at + _PASSING)


@kernel
def _latest_green(model: Model, light: Control, time: float) -> tuple[float, float]:
    """The start and end of the last planned green time that has begun."""
    start = light.start + math.floor((time + EXACT - light.start) / light.cycle) * light.cycle
    green = light.first_green
    while model.greens[green].until <= start % DAY:
        green += 1
    return start, start + model.greens[green].seconds
