"""Adjusts the whole fit so that punctuality and mean delay match the records.

Intervals that each fit may still add up wrongly: incidents are left out of them as outliers, late
drivers hurry, and an error in a recorded time counts in two runs. So all are moved a little.
"""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.engine.punctuality import Window, is_early, is_on_time
from simcore.inputs.settings.keys import KpiSettings

_MOST_LEAN = 0.03
_NARROWEST, _WIDEST = 0.6, 1.6
_CLOSE_SHARE, _CLOSE_SECONDS = 0.005, 2.0
_SCALES = np.geomspace(0.8, 1 / 0.8, 21)  # that one step may stretch the delays by
_PERCENTILES = np.linspace(0.0005, 0.9995, 1000)


@dataclass(frozen=True)
class Aim:
    """`lean` is a share that is added to running times, and `width` a factor on their deviation."""

    lean: float = 0.0
    width: float = 1.0


class Target:
    """The recorded delays to match, by day and visit. Only a gap beyond their noise counts."""

    def __init__(self, delays: Floats, trips: Ints, window: KpiSettings, driven: float) -> None:
        """`trips` are by visit, and `driven` is the mean time from a trip's start to a visit."""
        self._window, self._driven = Window(window.early, window.late), driven
        days, visits = np.nonzero(~np.isnan(delays))
        self._delays, runs = delays[days, visits], days * len(trips) + trips[visits]
        self._is_known = len(days) > 0
        runs = np.unique(runs, return_inverse=True)[1]

        def error(values: Floats) -> float:
            by_trip = np.bincount(runs, values - values.mean())
            return float(np.sqrt(by_trip @ by_trip) / len(values))

        if self._is_known:
            self._close_seconds = max(error(self._delays), _CLOSE_SECONDS)
            self._close_share = max(error(self._on_time(self._delays)), _CLOSE_SHARE)

    def is_too_early(self, simulated: Floats) -> bool:
        """Whether the model has over twice the records' share of early visits."""
        if not self._is_known:
            return False
        seen, found = (is_early(each, self._window).mean() for each in self._beside(simulated))
        return bool(found > 2 * seen + self._close_share)

    def corrected(self, aim: Aim, simulated: Floats, step: float) -> Aim:
        if not self._is_known:
            return aim
        seen, found = self._beside(simulated)
        gap = seen.mean() - found.mean()
        later = gap - np.clip(gap, -self._close_seconds, self._close_seconds)
        around = np.quantile(np.sort(found), _PERCENTILES) - found.mean()
        shares = self._on_time(found.mean() + later + _SCALES[:, None] * around).mean(axis=1)
        misses = np.maximum(np.abs(shares - self._on_time(seen).mean()), self._close_share)
        scale = _SCALES[np.lexsort((np.abs(np.log(_SCALES)), misses))[0]]
        return Aim(
            float(np.clip(aim.lean + step * later / self._driven, -_MOST_LEAN, _MOST_LEAN)),
            float(np.clip(aim.width * scale**step, _NARROWEST, _WIDEST)),
        )

    def _beside(self, simulated: Floats) -> tuple[Floats, Floats]:
        return self._delays, simulated[~np.isnan(simulated)]

    def _on_time(self, delays: Floats) -> Floats:
        return np.asarray(is_on_time(delays, self._window), dtype=float)
