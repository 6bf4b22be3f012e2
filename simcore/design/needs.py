"""What the model says that a trip needs on a free track: driving, hold-ups, lights and halts."""

from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from simcore.design.layout import Layout
from simcore.design.traces import Hop, Trace
from simcore.findings import Findings
from simcore.inputs.tables.equipment import Light
from simcore.inputs.tables.variation import DEFAULT_HALTING, Running
from simcore.inputs.tables.vehicles import VehicleType
from simcore.routes.drives import Drive, drive_to
from simcore.routes.fixtures import place_fixtures
from simcore.routes.limits import limits_along
from simcore.routes.paths import Pattern, appearing, lay_path
from simcore.routes.zones import speed_zones
from simcore.typical.lights import mean_delay

_TURNING_SPEED = 4.0  # m/s, on the way through a reversal


class Needs:
    """Mean seconds. Waiting for other trams and for cars is left to the supplement."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._inputs = layout, layout.inputs
        self._usual = Running.usual(layout.inputs.settings.operation.speed_ratio)
        self._drives, self.lights_on = cache(self._find_drives), cache(self._find_lights)

    def run(self, line: str, trace: Trace, vehicle: VehicleType, hop: int, at: float) -> float:
        """From a call to the next, at this time of day."""
        operation = self._inputs.settings.operation
        if not (drive := self.drive(trace, vehicle, hop)):
            return trace.legs[hop].cost / _TURNING_SPEED + operation.reversing_time
        rule = self.rule(line, trace, hop, at)
        waits = (
            mean_delay(light, drive.speed_at(position) * vehicle.cost_of_stopping, operation)
            for position, light in self.lights_on(trace.hops[hop])
        )
        return drive.seconds_at(rule.limit_kmh / 3.6, rule.mean) + rule.hold_up + sum(waits)

    def halt(self, line: str, stop: str, at: float, headway: float) -> float:
        inputs, key = self._inputs, (self._inputs.stop_map.resolve(stop), line)
        boarders = inputs.boardings.lookup(*key, default=0.0) * headway
        usual = inputs.halting.lookup(*key, default=DEFAULT_HALTING, at=at).mean
        return usual + boarders * inputs.settings.operation.boarding_time

    def rule(self, line: str, trace: Trace, hop: int, at: float) -> Running:
        stops = map(self._inputs.stop_map.resolve, trace.stops[hop : hop + 2])
        return self._inputs.running.lookup(*stops, line, default=self._usual, at=at)

    def drive(self, trace: Trace, vehicle: VehicleType, hop: int) -> Drive | None:
        """The drive over one hop of the trace, or None if the trip turns back in it."""
        return self._drives(trace, vehicle).get(hop)

    def _find_drives(self, trace: Trace, vehicle: VehicleType) -> dict[int, Drive]:
        layout, drives = self._layout, {}
        acceleration = self._inputs.settings.network.curve_acceleration
        for part in trace.itineraries(Pattern("", trace.stops), layout.track):
            lead = appearing(layout.track, part.match.berths[0].spot, vehicle.length, trace.links)
            path = lay_path(layout.track, "", part, lead, vehicle.length)
            limits = limits_along(path, acceleration, layout.changed_limits)
            zones = speed_zones(limits, vehicle.length)
            for call, hop in enumerate(part.visits[:-1], 1):
                drives[hop] = drive_to(path, zones, call, vehicle)
        return drives

    def _find_lights(self, hop: Hop) -> list[tuple[float, Light]]:
        """Each with its metres from the hop's start."""
        parts = hop.parts(self._layout.track)
        befores = np.cumsum([0.0, *(part.metres for part in parts)]).tolist()
        return [
            (before + offset - part.start, light)
            for part, before in zip(parts, befores, strict=False)
            for offset, light in self._lights.get(part.link, ())
            if part.start <= offset < part.end
        ]

    @cached_property
    def _lights(self) -> dict[int, list[tuple[float, Light]]]:
        by_link, lights = defaultdict(list), self._inputs.equipment.lights
        for placed in place_fixtures(self._layout.track, "light", lights, Findings()):
            for spot in placed.spots:
                by_link[spot.link].append((spot.offset, placed.fixture))
        return by_link
