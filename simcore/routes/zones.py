"""Speed limits as a vehicle's front meets them, and the time that they allow."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from simcore.inputs.tables.vehicles import VehicleType
from simcore.track.curves import Steps


def split_at(zones: Steps, positions: Sequence[float]) -> Steps:
    starts = np.union1d(zones.starts, positions)
    return Steps(starts, zones.at(starts))


def speed_zones(limits: Steps, vehicle_length: float) -> Steps:
    """The lowest limit under any part of the body, by the position of the front."""
    ends = np.append(limits.starts[1:], np.inf) + vehicle_length
    starts = np.union1d(limits.starts, ends[:-1])
    rearmost = np.searchsorted(ends, starts, side="right")
    foremost = np.searchsorted(limits.starts, starts, side="right")
    spans = np.column_stack([rearmost, foremost]).ravel()
    return Steps(starts, np.minimum.reduceat(np.append(limits.values, 0), spans)[::2]).merged()


def free_running_time(
    zones: Steps, start: float, end: float, vehicle: VehicleType, ratio: float
) -> float:
    """From rest at `start` to rest at `end`, with nothing in the way."""
    if end <= start:
        return 0.0
    after, until = int(zones.starts.searchsorted(start, "right")), zones.starts.searchsorted(end)
    bounds = [float(start), *zones.starts[after:until].tolist(), float(end)]
    limits = [zones.values.item(max(after - 1, 0)), *zones.values[after:until].tolist()]
    caps = [min(limit * ratio, vehicle.max_speed) for limit in limits]
    lengths = [there - here for here, there in pairwise(bounds)]
    up, down = vehicle.acceleration, vehicle.braking
    speeds = [0.0, *map(min, caps, caps[1:]), 0.0]
    for i, length in enumerate(lengths):
        speeds[i + 1] = min(speeds[i + 1], math.sqrt(speeds[i] ** 2 + 2 * up * length))
    for i, length in reversed(list(enumerate(lengths))):
        speeds[i] = min(speeds[i], math.sqrt(speeds[i + 1] ** 2 + 2 * down * length))
    time = 0.0
    for length, cap, first, last in zip(lengths, caps, speeds, speeds[1:], strict=False):
        peak = math.sqrt((2 * up * down * length + down * first**2 + up * last**2) / (up + down))
        top = min(cap, peak)
        cruise = length - (top**2 - first**2) / (2 * up) - (top**2 - last**2) / (2 * down)
        time += (top - first) / up + (top - last) / down + cruise / top
    return time
