"""Runs the trams and the cars in turn, second by second."""

from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point
from simcore.engine.loop import DECIDING, NEEDS_SPACE, run_until
from simcore.engine.state import State
from simcore.model.layout import Model
from simcore.model.road_layout import RoadModel
from simcore.road.lights import switch_lights
from simcore.road.state import Traffic
from simcore.road.trams_in_traffic import meet_traffic
from simcore.road.uniformizing import run_second


@entry_point
def advance_together(
    model: Model, state: State, road: RoadModel, traffic: Traffic, until: float
) -> int:
    """Returns why it stopped, as `loop.advance` does. A tram in a car queue has no event."""
    model, state = by_reference(model), by_reference(state)
    road, traffic, clock = by_reference(road), by_reference(traffic), traffic.clock[0]
    while True:
        reason = run_until(model, state, min(float(clock.second), until))
        if reason == NEEDS_SPACE or reason == DECIDING or clock.second >= until:
            return reason
        switch_lights(road, traffic)
        meet_traffic(model, state, road, traffic)
        run_second(road, traffic)
