"""Keeps an edit of the speed limit from vanishing under an interval's own `limit_kmh`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.tables.rules import ALL
from simcore.inputs.tables.variation import Running
from simcore.inputs.tables.vehicles import VehicleType
from simcore.operations.day_plan import DayPlan
from simcore.routes.limits import limits_along
from simcore.routes.zones import free_running_time, speed_zones
from simcore.track.curves import Steps

_NOTABLE = 0.1  # s
_LOWEST, _HIGHEST = 0.1, 400.0  # km/h


@dataclass(frozen=True)
class _Stretch:
    zones: Steps
    start: float
    end: float
    vehicle: VehicleType

    def seconds(self, row: Running, kmh: float) -> float:
        zones = Steps(self.zones.starts, np.minimum(self.zones.values, kmh / 3.6))
        return free_running_time(zones, self.start, self.end, self.vehicle, row.mean)

    def limit_for(self, row: Running, seconds: float) -> float:
        from scipy.optimize import brentq  # here, since few processes need it

        return round(brentq(lambda kmh: self.seconds(row, kmh) - seconds, _LOWEST, _HIGHEST), 3)


def with_edits_showing(inputs: Inputs, day: DayPlan, findings: Findings) -> Inputs:
    """Moves calibrated limits, so that an edit gains or loses the time that it should.

    Any other is the planner's own, and gets a finding.
    """
    rules, moved = inputs.running, {}
    limited = {key: row for key, row in rules.values.items() if row.limit_kmh < math.inf}
    if not (inputs.speed_limits and limited):
        return inputs
    for pair, before, after in _changed_stretches(inputs, day):
        for key, row in limited.items():
            if any(own not in (stop, ALL) for own, stop in zip(key, pair, strict=False)):
                continue
            gain = before.seconds(row, math.inf) - after.seconds(row, math.inf)
            wanted = before.seconds(row, row.limit_kmh) - gain
            if abs(after.seconds(row, row.limit_kmh) - wanted) < _NOTABLE:
                continue
            if inputs.calibration and key[:2] == pair:
                is_free = wanted <= after.seconds(row, _HIGHEST)
                moved[key] = replace(
                    row, limit_kmh=math.inf if is_free else after.limit_for(row, wanted)
                )
            elif gain > 0:
                start, end = (day.network.stops[stop].name for stop in pair)
                findings.about(rules.file).warning(
                    "edits.limit_hidden",
                    f"the interval from {start} to {end} has a limit_kmh of {row.limit_kmh:g}, "
                    "which hides some or all of the edit's higher limit. Raise it too, or give "
                    "the time as a hold_up.",
                    rules.rows.get(key),
                )
    return replace(inputs, running=replace(rules, values=rules.values | moved))


def _changed_stretches(
    inputs: Inputs, day: DayPlan
) -> Iterator[tuple[tuple[str, str], _Stretch, _Stretch]]:
    """Each interval once, before the edits and after them."""
    stints = (stint for duty in day.duties for stint in duty)
    vehicles = {stint.path: stint.vehicle for stint in stints}
    seen = set()
    for path, vehicle in vehicles.items():
        if day.network.changed_limits.keys().isdisjoint(path.links):
            continue
        drawn = limits_along(path, inputs.settings.network.curve_acceleration, {})
        old, new = (speed_zones(each, vehicle.length) for each in (drawn, day.limits[path]))
        pairs = pairwise(map(inputs.stop_map.resolve, path.stops))
        for pair, (start, end) in zip(pairs, pairwise(path.calls.tolist()), strict=True):
            if pair not in seen:
                seen.add(pair)
                yield pair, _Stretch(old, start, end, vehicle), _Stretch(new, start, end, vehicle)
