"""Fits the speed ratio of each interval: its mean, and its spread (thesis §6.3.2).

The thesis moves a ratio by a fixed step in each run. Here the step comes from free running, which
says what ratio would change a running time by just as much as it is off. So a few runs do.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.calibration.free_running import WIDEST_SPREAD, FreeRunning, solve
from simcore.inputs.rules import ALL, Rules
from simcore.inputs.settings import FASTEST_RATIO, SLOWEST_RATIO, SpeedRatio
from simcore.model.scenario import Scenario
from simcore.observed.measures import INTERVAL

FEWEST_RUNS = 10  # for an interval to get a ratio of its own

_FEWEST_FOR_SPREAD = 20
_START = SpeedRatio(mean=0.8, sd=0.1)  # as in the thesis
_PLAY = 0.01  # of the mean, by which it may be off so that the bulk of the runs fits


class Speeds:
    def __init__(self, scenario: Scenario, observed: pl.DataFrame) -> None:
        self._given = scenario.inputs.running
        self._targets = _statistics(observed).filter(pl.col("count") >= FEWEST_RUNS).sort(INTERVAL)
        self.intervals: list[tuple[str, str]] = self._targets[INTERVAL].rows()
        self._free = FreeRunning(scenario, self.intervals)
        self.usual = _START
        self.means, self.sds = (
            np.full(len(self.intervals), each) for each in (_START.mean, _START.sd)
        )

    def adjust(self, simulated: pl.DataFrame, *, together: bool, spreads: bool) -> float:
        """Returns by how much the ratios have moved, in nine intervals out of ten at most."""
        found = self._targets[INTERVAL].join(
            _statistics(simulated), INTERVAL, "left", maintain_order="left"
        )
        off_mean, off_bulk, off_spread = (
            (self._targets[name] - found[name]).fill_null(0).to_numpy()
            for name in ("mean", "bulk", "spread")
        )
        # Rare long waits make the mean a noisy guide to the rest, and the test looks at the rest.
        play = _PLAY * self._targets["mean"].to_numpy()
        longer = off_mean - np.clip(off_mean - off_bulk, -play, play)
        times = self._free.mean(self.means, self.sds) + longer
        widths = self._free.spread(self.means, self.sds) + off_spread

        means, sds = self._means_for(times, self.sds), self.sds
        if spreads:
            sds = solve(lambda each: self._free.spread(means, each), widths, 0.0, WIDEST_SPREAD)
            sds = np.where(
                self._targets["count"] >= _FEWEST_FOR_SPREAD, sds, np.median(sds).round(4)
            )
            # At a bound, a wider spread is not reached by moving away from the mean.
            sds = np.where(self._is_bounded(means), np.minimum(sds, self.sds), sds)
            means = self._means_for(times, sds)
        self.usual = SpeedRatio(mean=round(np.median(means), 4), sd=round(np.median(sds), 4))
        if together:
            means, sds = np.full_like(means, self.usual.mean), np.full_like(sds, self.usual.sd)
        moved = np.maximum(np.abs(means - self.means), np.abs(sds - self.sds))
        self.means, self.sds = means, sds
        return float(np.quantile(moved, 0.9))

    def rules(self) -> Rules[SpeedRatio]:
        """An interval with too few runs keeps its rows, or else gets the network's usual ratio."""
        fitted = set(self.intervals)
        values = {
            k: v for k, v in self._given.values.items() if ALL not in k[:2] and k[:2] not in fitted
        }
        values[ALL, ALL, ALL] = self.usual
        for pair, mean, sd in zip(
            self.intervals, self.means.tolist(), self.sds.tolist(), strict=True
        ):
            values[*pair, ALL] = SpeedRatio(mean=mean, sd=sd)
        return replace(self._given, values=values)

    def bounds(self) -> dict[tuple[str, str], str]:
        """The intervals that no ratio makes "slow" or "fast" enough."""
        pairs = zip(self.intervals, self.means, self._is_bounded(self.means), strict=True)
        return {
            pair: "slow" if mean < 1 else "fast" for pair, mean, is_bounded in pairs if is_bounded
        }

    def _means_for(self, times: Floats, sds: Floats) -> Floats:
        return solve(lambda each: -self._free.mean(each, sds), -times, SLOWEST_RATIO, FASTEST_RATIO)

    @staticmethod
    def _is_bounded(means: Floats) -> Floats:
        return np.asarray((means < SLOWEST_RATIO + 0.001) | (means > FASTEST_RATIO - 0.001))


def _statistics(calls: pl.DataFrame) -> pl.DataFrame:
    running = pl.col("running")
    low, lower, middle, upper, high = (
        running.quantile(q, "linear") for q in (0.2, 0.35, 0.5, 0.65, 0.8)
    )
    return (
        calls.drop_nulls("running")
        .group_by(INTERVAL)
        .agg(
            count=pl.len(),
            mean=running.mean(),
            bulk=(low + lower + middle + upper + high) / 5,
            spread=high - low,
        )
    )
