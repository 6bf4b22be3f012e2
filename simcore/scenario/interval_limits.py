"""Keeps an edit of the speed limit from vanishing under an interval's own `limit_kmh`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.tables.rules import ALL
from simcore.inputs.tables.variation import Running
from simcore.operations.day_plan import DayPlan
from simcore.routes.drives import Drive, drive_to
from simcore.routes.limits import limits_along
from simcore.routes.zones import speed_zones

_NOTABLE = 0.1  # s
_LOWEST, _HIGHEST = 0.1, 400.0  # km/h


def with_edits_showing(inputs: Inputs, day: DayPlan, findings: Findings) -> Inputs:
    """Moves calibrated limits, so that an edit gains or loses the time that it should.

    Any other is the planner's own, and gets a finding.
    """
    rules, moved = inputs.running, {}
    limited = {key: row for key, row in rules.values.items() if row.limit_kmh < math.inf}
    if not (inputs.speed_limits and limited):
        return inputs
    for pair, before, after in _changed_drives(inputs, day):
        for key, row in limited.items():
            if any(own not in (stop, ALL) for own, stop in zip(key, pair, strict=False)):
                continue
            gain = _seconds(before, row, math.inf) - _seconds(after, row, math.inf)
            wanted = _seconds(before, row, row.limit_kmh) - gain
            if abs(_seconds(after, row, row.limit_kmh) - wanted) < _NOTABLE:
                continue
            if inputs.calibration and key[:2] == pair:
                is_free = wanted <= _seconds(after, row, _HIGHEST)
                moved[key] = replace(
                    row, limit_kmh=math.inf if is_free else _limit_for(after, row, wanted)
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


def _seconds(drive: Drive, row: Running, kmh: float) -> float:
    return drive.seconds_at(kmh / 3.6, row.mean)


def _limit_for(drive: Drive, row: Running, seconds: float) -> float:
    from scipy.optimize import brentq  # here, since few processes need it

    return round(brentq(lambda kmh: _seconds(drive, row, kmh) - seconds, _LOWEST, _HIGHEST), 3)


def _changed_drives(inputs: Inputs, day: DayPlan) -> Iterator[tuple[tuple[str, str], Drive, Drive]]:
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
        for call, pair in enumerate(pairs, 1):
            if pair not in seen:
                seen.add(pair)
                yield pair, drive_to(path, old, call, vehicle), drive_to(path, new, call, vehicle)
