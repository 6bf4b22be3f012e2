"""Where the vehicles are at a moment."""

from typing import Any

import numpy as np

from simcore.cosim.scouting import positions_at
from simcore.cosim.wiring import Wiring
from simcore.engine.simulation import Simulation
from simcore.engine.state import DONE, RUNNING


def vehicle_states(simulation: Simulation, wiring: Wiring, time: float) -> list[dict[str, Any]]:
    """The state of each vehicle on the track. The run must have advanced to just before `time`."""
    phases = simulation.movements["phase"]
    numbers = np.flatnonzero((phases >= RUNNING) & (phases != DONE))
    vehicles, states = simulation.movements[numbers], []
    speeds = vehicles["speed"] + vehicles["acceleration"] * (time - vehicles["time"])
    rows = zip(numbers, vehicles, positions_at(vehicles, time), speeds.clip(0.0), strict=True)
    for number, vehicle, position, speed in rows:
        shape = wiring.shapes[vehicle["course"]]
        x, y = (np.interp(position, shape.positions, each) for each in shape.points.T)
        trip, line = wiring.trips[wiring.trip_of_movement[number]]
        figures = {"x": x, "y": y, "speed": speed, "distance": position}
        states.append(
            {"trip": trip, "line": line, "halting": bool(vehicle["phase"] != RUNNING)}
            | {name: round(float(value), 3) for name, value in figures.items()}
        )
    return states
