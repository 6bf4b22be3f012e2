"""How long each interval takes at each speed ratio, with nothing in the way."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.special import ndtri

from simcore.arrays import Floats
from simcore.inputs.settings.keys import FASTEST_RATIO, SLOWEST_RATIO
from simcore.routes.zones import free_running_time, speed_zones
from simcore.scenario.scenario import Scenario

WIDEST_SPREAD = 0.5
SHARES = np.linspace(0.06, 0.94, 23)  # the bulk of a distribution, without its tails
SCORES = ndtri(SHARES)

_RATIOS = np.linspace(SLOWEST_RATIO, FASTEST_RATIO, 21)
_DRIVERS = ndtri((np.arange(40) + 0.5) / 40)
_HALVINGS = 14


class FreeRunning:
    """Unhindered running times. Arrays have a row for each interval; an argument may have one."""

    def __init__(self, scenario: Scenario, intervals: Sequence[tuple[str, str]]) -> None:
        inputs = scenario.inputs
        courses = Counter(
            (each.path, each.vehicle) for duty in scenario.day.duties for each in duty
        )
        wanted, times = set(intervals), {}
        for (path, vehicle), _ in courses.most_common():
            zones = speed_zones(scenario.day.limits[path], vehicle.length)
            pairs = pairwise(map(inputs.stop_map.resolve, path.stops))
            for pair, (start, end) in zip(pairs, pairwise(path.calls.tolist()), strict=True):
                if pair in wanted and pair not in times and end > start:
                    times[pair] = [
                        free_running_time(zones, start, end, vehicle, ratio)
                        for ratio in _RATIOS.tolist()
                    ]
        # Across a reversal there is no one path, and so no time that a ratio could change.
        self.intervals = sorted(times)
        self._times = np.array([times[pair] for pair in self.intervals])

    def at(self, ratios: Floats) -> Floats:
        step = (np.clip(ratios, _RATIOS[0], _RATIOS[-1]) - _RATIOS[0]) / (_RATIOS[1] - _RATIOS[0])
        below = np.minimum(step.astype(int), len(_RATIOS) - 2)
        low, high = (np.take_along_axis(self._times, below + each, 1) for each in (0, 1))
        return np.asarray(low + (high - low) * (step - below))

    def mean(self, means: Floats, sds: Floats) -> Floats:
        return np.asarray(self.at(means[:, None] + sds[:, None] * _DRIVERS).mean(axis=1))

    def spread(self, means: Floats, sds: Floats) -> Floats:
        return spread_of(self.at(means[:, None] - sds[:, None] * SCORES))


def spread_of(quantiles: Floats) -> Floats:
    """The spread of quantiles at `SHARES`. For a normal distribution, the standard deviation."""
    return np.asarray(quantiles @ SCORES / (SCORES @ SCORES))


def solve(
    rising: Callable[[Floats], Floats], targets: Floats, low: float, high: Floats | float
) -> Floats:
    """For each target, where the function reaches it, or the bound that comes nearest."""
    lows, highs = np.full(len(targets), low), np.full(len(targets), high)
    for _ in range(_HALVINGS):
        middle = (lows + highs) / 2
        is_short = rising(middle) < targets
        lows, highs = np.where(is_short, middle, lows), np.where(is_short, highs, middle)
    return np.asarray(((lows + highs) / 2).round(4))
