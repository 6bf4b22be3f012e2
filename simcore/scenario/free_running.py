"""What a run from stop to stop takes on an empty track, and what of that is curves and limits."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from simcore.inputs.tables.vehicles import VehicleType
from simcore.routes.limits import limits_along
from simcore.routes.paths import Path, Pattern
from simcore.routes.zones import free_running_time, speed_zones
from simcore.scenario.scenario import Scenario
from simcore.track.curves import Change, Steps, speed_limits


class FreeRun(NamedTuple):
    """An interval's running time with nothing in the way, split by cause, in seconds."""

    clear: float  # on straight track, with no limit below the line's usual one
    curves: float  # what they would cost even if the low limits were lifted
    limits: float  # what lifting those would save
    fitted: float  # what the interval's own speed ratio and limit add
    usual_kmh: float


class FreeRunning:
    def __init__(self, scenario: Scenario) -> None:
        self._network, self._settings = scenario.network, scenario.inputs.settings
        self._drawn = {
            path: limits_along(path, 0.0, self._network.changed_limits)
            for path in self._network.paths
        }
        self._usual = self._usual_limits(scenario)
        self._zones: dict[tuple[Path, float, float], list[Steps]] = {}
        self._runs: dict[object, FreeRun] = {}

    def to_call(
        self, path: Path, call: int, line: str, vehicle: VehicleType, ratio: float, limit: float
    ) -> FreeRun:
        """The free run from the call before. `ratio` and `limit` are the interval's own."""
        usual, (start, end) = self._usual[line], path.calls[call - 1 : call + 1].tolist()
        # Routes that share a stretch share its figures.
        stops = [path.pattern.stops[visit] for visit in path.visits[call - 1 : call + 1]]
        key = *stops, round(end - start, 1), vehicle, usual, ratio, limit
        if key not in self._runs:
            zones, usual_ratio = self._zones_of(path, usual, vehicle), self._usual_ratio(ratio)
            clear, curved, limited = (
                free_running_time(each, start, end, vehicle, usual_ratio) for each in zones
            )
            own = Steps(zones[-1].starts, np.minimum(zones[-1].values, limit))
            driven = free_running_time(own, start, end, vehicle, ratio)
            costs = np.maximum([curved - clear, limited - curved, driven - limited], 0).round(2)
            self._runs[key] = FreeRun._make([round(clear, 2), *costs.tolist(), round(usual * 3.6)])
        return self._runs[key]

    def _usual_ratio(self, ratio: float) -> float:
        """An interval that is driven faster than usual has nothing to explain."""
        return max(ratio, self._settings.operation.speed_ratio.mean)

    def _zones_of(self, path: Path, usual: float, vehicle: VehicleType) -> list[Steps]:
        """With neither curves nor low limits, with the curves alone, and with both."""
        key = path, usual, vehicle.length
        if key not in self._zones:
            drawn, limited = self._drawn[path], self._network.limits[path]
            lifted = Steps(drawn.starts, np.maximum(drawn.values, usual))
            curved = self._with_curves(path, lifted) if drawn.values.min() < usual else limited
            self._zones[key] = [speed_zones(s, vehicle.length) for s in (lifted, curved, limited)]
        return self._zones[key]

    def _with_curves(self, path: Path, limits: Steps) -> Steps:
        bounds = [*path.on_line(limits.starts).tolist(), path.line.length]
        changes = list(map(Change, bounds, bounds[1:], limits.values.tolist()))
        on_line = speed_limits(path.line, self._settings.network.curve_acceleration, changes)
        return Steps(on_line.starts + path.link_starts[0], on_line.values)

    def _usual_limits(self, scenario: Scenario) -> dict[str, float]:
        """By line: the limit under which its trips drive the most metres."""
        trips = Counter((trip.line, Pattern.of(trip)) for trip in scenario.day.timetable.trips)
        metres: dict[str, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        for (line, pattern), count in trips.items():
            for path in self._network.parts[pattern]:
                drawn = self._drawn[path]
                lengths = np.diff(np.append(drawn.starts, np.inf).clip(path.calls[0], path.end))
                for limit, length in zip(drawn.values.tolist(), lengths.tolist(), strict=True):
                    metres[line][limit] += count * length
        return {line: max(own, key=own.__getitem__) for line, own in metres.items()}
