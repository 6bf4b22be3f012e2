"""The result of the routes stage. It holds no trips, so any timetable of its patterns fits it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.settings.keys import NetworkSettings
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.tables.vehicles import VehicleType
from simcore.inputs.timetable.trips import Trip
from simcore.routes.limits import limits_along
from simcore.routes.paths import Path, Pattern, by_pattern
from simcore.routes.stops import Stop
from simcore.routes.zones import free_running_time, speed_zones
from simcore.track.contacts import Contact
from simcore.track.curves import Change, Steps
from simcore.track.graph import Track
from simcore.track.junctions import Junction


@dataclass(frozen=True)
class Network:
    """Track, stops and route paths. The track has what the routes showed it to lack."""

    track: Track
    contacts: list[Contact]
    junctions: list[Junction]
    stops: dict[str, Stop]  # by the drawing's ids
    stop_map: StopMap
    paths: list[Path]
    limits: dict[Path, Steps]  # by position on the path
    changed_limits: dict[int, list[Change]]  # by link
    settings: NetworkSettings

    @cached_property
    def parts(self) -> dict[Pattern, list[Path]]:
        return by_pattern(self.paths)

    @cached_property
    def _flat_out(self) -> dict[tuple[Path, VehicleType], dict[int, float]]:
        """What `flat_out` has worked out, since every timetable asks for much the same."""
        return {}

    def stop(self, timetable_id: str) -> Stop:
        return self.stops[self.stop_map.resolve(timetable_id)]

    def limits_on(self, path: Path) -> Steps:
        """The speed limits of a route's path, or of any other path over this track."""
        acceleration = self.settings.curve_acceleration
        return self.limits.get(path) or limits_along(path, acceleration, self.changed_limits)

    def flat_out(self, path: Path, vehicle: VehicleType, legs: list[int]) -> Floats:
        """The least seconds for each leg of a route. Only `legs` are worked out; others are 0."""
        known = self._flat_out.setdefault((path, vehicle), {})
        if new := [leg for leg in legs if leg not in known]:
            zones, calls = speed_zones(self.limits[path], vehicle.length), path.calls
            for leg in new:
                known[leg] = free_running_time(zones, calls[leg], calls[leg + 1], vehicle, 1.0)
        seconds = np.zeros(len(path.calls) - 1)
        seconds[legs] = [known[leg] for leg in legs]
        return seconds

    def metres_of(self, trip: Trip) -> Floats:
        """The distance from the trip's first stop to each of its stops."""
        parts = self.parts[Pattern.of(trip)]
        return np.concatenate([p.itinerary.before + p.calls - p.calls[0] for p in parts])
