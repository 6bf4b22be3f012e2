"""The simulated network as a device: sensors and vehicles out, commands in."""

import json
import math
from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from simcore.cosim.network_ports import parts_of
from simcore.cosim.scouting import Scout, Sighting, just_before, nothing_seen
from simcore.cosim.values import Port, Value, seconds, ticks
from simcore.cosim.vehicle_states import vehicle_states
from simcore.cosim.wiring import Wiring
from simcore.engine.simulation import Simulation
from simcore.road.street_running import StreetSimulation

_LOOK_AHEAD = 30_000  # ticks
_LEAD = 10  # s before the first vehicle, for the controllers to start


@dataclass
class _Place:
    count: int = 0
    present: int = 0
    trip: str = ""
    line: str = ""

    @property
    def occupied(self) -> bool:
        return self.present > 0


def start_of(simulation: Simulation) -> int:
    first = simulation.next_time - _LEAD
    if isinstance(simulation, StreetSimulation):
        first = min(first, simulation.roads.second)
    return ticks(math.floor(first))


class NetworkDevice:
    """The simulation itself lags behind, and catches up only for a command or a sample."""

    is_fmu = False

    def __init__(self, simulation: Simulation, wiring: Wiring, overtime: float) -> None:
        self._simulation, self._wiring = simulation, wiring
        self.ports: Mapping[str, Port] = wiring.ports
        self.start = self._now = start_of(simulation)
        self._end = ticks(wiring.last_arrival + overtime)
        self._places: dict[str, _Place] = defaultdict(_Place)
        self._seen, self._sightings = nothing_seen(wiring), deque[Sighting]()
        self._scout: Scout | None = None
        self._inputs: dict[str, Value] = {}
        self._sampled: tuple[int | None, list[dict[str, Any]]] = None, []
        self.is_finished = False
        for name in wiring.linked:
            safe = self.ports[name].safe
            self.write(name, False if name.endswith(".hold") or safe is None else safe)

    @property
    def simulation(self) -> Simulation:
        """The simulation, advanced to just before the present."""
        self._simulation.advance(just_before(self._now))
        return self._simulation

    def next_time(self) -> int:
        if self._scout is None:
            self._scout = Scout(self.simulation, self._wiring, self._seen, self._now)
        if self._scout.reached <= self._now:
            until = self._now + _LOOK_AHEAD - self._now % _LOOK_AHEAD
            self._sightings += self._scout.look_ahead(until)
        return self._sightings[0].tick if self._sightings else self._scout.reached

    def advance(self, now: int) -> None:
        while self._now < now:
            self._now = min(self.next_time(), now)
            while self._sightings and self._sightings[0].tick <= self._now:
                self._note(self._sightings.popleft())
            if self._scout and self._scout.reached == self._now:
                self.is_finished = self._scout.is_complete or self._now >= self._end

    def read(self, port: str) -> Value:
        kind, name, field = parts_of(port)
        if self.ports[port].role == "input":
            return self._inputs.get(port, "")
        if kind == "vehicles":
            return json.dumps(self._vehicles(), separators=(",", ":"))
        if kind == "trip":
            return next((each[field] for each in self._vehicles() if each["trip"] == name), 0.0)
        if kind == "road_sensor":
            simulation = self.simulation
            assert isinstance(simulation, StreetSimulation)
            section = self._wiring.road_sensors[f"{kind}.{name}"]
            return int(simulation.roads.traffic.queues[section].passed)
        value: Value = getattr(self._places[f"{kind}.{name}"], field)
        return value

    def write(self, port: str, value: Value) -> None:
        if self._inputs.get(port) == value:
            return
        simulation, now = self.simulation, seconds(self._now)
        self._inputs[port], self._scout = value, None
        self._sightings.clear()
        kind, name, field = parts_of(port)
        place = f"{kind}.{name}"
        if kind == "stop":
            simulation.hold(self._wiring.stops[place].platforms, bool(value), now)
        elif isinstance(simulation, StreetSimulation) and kind == "road_light":
            for light in self._wiring.road_lights.get(place, ()):
                simulation.command_road_light(light, _open_until(field, value, ""))
        else:
            for control, position in self._wiring.controls[place]:
                simulation.command(control, _open_until(field, value, position), now)

    def _note(self, sighting: Sighting) -> None:
        place = self._places[sighting.place]
        self._seen[sighting.counter] += 1
        place.present += sighting.change
        place.count += sighting.is_passage
        if sighting.change > 0:
            place.trip, place.line = self._wiring.trips[sighting.trip]

    def _vehicles(self) -> list[dict[str, Any]]:
        if self._sampled[0] != self._now:
            states = vehicle_states(self.simulation, self._wiring, seconds(self._now))
            self._sampled = self._now, states
        return self._sampled[1]


def _open_until(field: str, value: Value, position: str) -> float:
    if field == "green_until":
        return float(value)
    is_open = {"green": bool(value), "stop": not value, "position": value == position}[field]
    return math.inf if is_open else -math.inf
