"""The run from one stop to the next, with nothing in the way."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from simcore.inputs.tables.vehicles import VehicleType
from simcore.routes.paths import Path
from simcore.routes.zones import free_running_time
from simcore.track.curves import Steps

_MUCH_SLOWER = 0.4  # of the top speed
_KEPT = 8192


@dataclass(frozen=True)
class Drive:
    """The run between two stops, in metres from the first. Routes on one track share it."""

    starts: tuple[float, ...]
    limits: tuple[float, ...]
    metres: float
    vehicle: VehicleType

    @cached_property
    def seconds(self) -> float:
        return self.seconds_at(math.inf)

    @cached_property
    def pace(self) -> tuple[float, float]:
        """Its highest limit, and c such that a lower one, v, takes metres / v + c v + a constant.

        That is exact under one limit, where c is what starting and braking cost.
        """
        if not self.metres:
            return 0.0, 0.0
        reached = math.sqrt(self.metres / self.vehicle.cost_of_stopping)
        top = min(max(self.limits), self.vehicle.max_speed, reached)
        low = _MUCH_SLOWER * top
        cruising = self.metres / low - self.metres / top
        return max(self.limits), (cruising - (self.seconds_at(low) - self.seconds_at(top))) / (
            top - low
        )

    def speed_at(self, position: float) -> float:
        vehicle, limit = self.vehicle, float(self._zones.at(np.array(position)))
        starting, stopping = (
            position * vehicle.acceleration,
            (self.metres - position) * vehicle.braking,
        )
        return min(limit, vehicle.max_speed, math.sqrt(2 * max(min(starting, stopping), 0.0)))

    @property
    def _zones(self) -> Steps:
        return Steps(np.array(self.starts), np.array(self.limits))

    def seconds_at(self, top_speed: float, ratio: float = 1.0) -> float:
        zones = Steps(self._zones.starts, np.minimum(self.limits, top_speed))
        return free_running_time(zones, 0.0, self.metres, self.vehicle, ratio)


def drive_to(path: Path, zones: Steps, call: int, vehicle: VehicleType) -> Drive:
    """The drive from the call before to this call."""
    start, end = path.calls[call - 1 : call + 1].tolist()
    first, last = np.searchsorted(zones.starts[1:], (start, end), "right").tolist()
    starts = np.maximum(zones.starts[first : last + 1] - start, 0.0).round(2)
    limits = zones.values[first : last + 1].round(4)
    return _shared(tuple(starts.tolist()), tuple(limits.tolist()), round(end - start, 2), vehicle)


_shared = lru_cache(_KEPT)(Drive)
