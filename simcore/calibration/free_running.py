"""How long each interval takes at each speed ratio, with nothing in the way."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.special import ndtri

from simcore.arrays import Floats
from simcore.inputs.settings import FASTEST_RATIO, SLOWEST_RATIO
from simcore.model.scenario import Scenario
from simcore.model.zones import free_running_time, speed_zones

WIDEST_SPREAD = 0.5

_RATIOS = np.linspace(SLOWEST_RATIO, FASTEST_RATIO, 21)
_DRIVERS = ndtri((np.arange(40) + 0.5) / 40)
_FAST_DRIVER = float(ndtri(0.8))
_HALVINGS = 14


class FreeRunning:
    """Arguments and results have a row for each interval, or arguments just one for all."""

    def __init__(self, scenario: Scenario, intervals: Sequence[tuple[str, str]]) -> None:
        inputs, network = scenario.inputs, scenario.network
        courses = Counter(
            (stint.path, inputs.vehicle_of(stint.trip))
            for duty in network.working.duties
            for stint in duty
        )
        wanted, times = set(intervals), {}
        for (path, vehicle), _ in courses.most_common():
            stops, zones = [*map(inputs.stop_map.resolve, path.stops)], None
            for call, pair in enumerate(pairwise(stops)):
                if pair in wanted and pair not in times:
                    zones = zones or speed_zones(network.limits[path], vehicle.length)
                    start, end = path.calls[call : call + 2].tolist()
                    times[pair] = [
                        free_running_time(zones, start, end, vehicle, r) for r in _RATIOS.tolist()
                    ]
        # Across a reversal there is no one path, and so no time that a ratio could change.
        self._times = np.array([times.get(pair, np.zeros(len(_RATIOS))) for pair in intervals])

    def at(self, ratios: Floats) -> Floats:
        step = (np.clip(ratios, _RATIOS[0], _RATIOS[-1]) - _RATIOS[0]) / (_RATIOS[1] - _RATIOS[0])
        below = np.minimum(step.astype(int), len(_RATIOS) - 2)
        low, high = (np.take_along_axis(self._times, below + each, 1) for each in (0, 1))
        return np.asarray(low + (high - low) * (step - below))

    def mean(self, means: Floats, sds: Floats) -> Floats:
        return np.asarray(self.at(means[:, None] + sds[:, None] * _DRIVERS).mean(axis=1))

    def spread(self, means: Floats, sds: Floats) -> Floats:
        """From the 20th to the 80th percentile."""
        slow, fast = self.at(means[:, None] + sds[:, None] * [-_FAST_DRIVER, _FAST_DRIVER]).T
        return np.asarray(slow - fast)


def solve(rising: Callable[[Floats], Floats], targets: Floats, low: float, high: float) -> Floats:
    """For each target, where the function reaches it, or the bound that comes nearest."""
    lows, highs = np.full(len(targets), low), np.full(len(targets), high)
    for _ in range(_HALVINGS):
        middle = (lows + highs) / 2
        is_short = rising(middle) < targets
        lows, highs = np.where(is_short, middle, lows), np.where(is_short, highs, middle)
    return np.asarray(((lows + highs) / 2).round(4))
