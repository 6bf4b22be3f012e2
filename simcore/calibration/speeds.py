"""Fits each interval's running times, run by run (thesis §6.3.2).

The thesis moves a speed ratio by a fixed step in each run. Here a stand-in for the simulator is
asked to change by just as much as the simulator is off. So a few runs do.

An interval is chancy if its running times vary by more than its drivers: it has lights or hold-ups.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from simcore.calibration.aiming import Aim
from simcore.calibration.damping import Damping
from simcore.calibration.differences import Differences
from simcore.calibration.free_running import FreeRunning, solve
from simcore.calibration.lights import Lights
from simcore.calibration.run_statistics import Runs, Statistics
from simcore.calibration.running_times import RunningTimes, Shape
from simcore.inputs.settings.keys import FASTEST_RATIO, SLOWEST_RATIO
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.tables.rules import ALL, Rules
from simcore.inputs.tables.variation import Running
from simcore.observed.measures import INTERVAL
from simcore.scenario.scenario import Scenario

FEWEST_RUNS = 10  # for an interval to be fitted

_START = Running(mean=0.8, sd=0.1)  # as in the thesis
_PLAY = 0.01  # of the mean, by which it may be off so that the bulk of the runs fits
_MOST_NOISE = 3.0  # standard errors, likewise
_LESS_PERSISTENT = 0.15  # than drivers alone would make it, for an interval to be chancy
_WIDEST = 1.5  # times the observed deviation, since the longest runs count as outliers
_LEAST, _NOTABLE = 0.2, 1.0  # s: for a row of its own, and for a finding


class Speeds:
    def __init__(self, scenario: Scenario, observed: pl.DataFrame, parts: DayParts) -> None:
        counts = observed.drop_nulls("running").group_by(INTERVAL).len().sort(INTERVAL)
        self._free = FreeRunning(
            scenario, counts.filter(pl.col("len") >= FEWEST_RUNS)[INTERVAL].rows()
        )
        self.intervals, self._given = self._free.intervals, scenario.inputs.running
        self._lines = sorted({trip.line for trip in scenario.day.timetable.trips})
        runs = self._runs(observed)
        self._observed = seen = Statistics.of(runs)
        self._damping = Damping(seen.mean, seen.sd / np.sqrt(seen.count))
        self.lights = Lights(scenario, self.intervals, runs.counts.astype(float), parts)
        self._day = Differences(runs, parts.names, lambda runs: parts.of(runs.times))
        self._by_line = Differences(runs, [*self._lines, ALL], lambda runs: runs.lines)
        self._times = RunningTimes(self._free, self.lights, self._day, self._by_line)
        self._is_chancy, self._aim = self.lights.counts > 0, Aim()

        ratio, sd = (np.full(len(self.intervals), each) for each in (_START.mean, _START.sd))
        spread = self._free.spread(ratio, sd)
        start = Shape(self._free.mean(ratio, sd), spread, spread**2, spread)
        self._causes = self._times.explain(start, ratio, self._is_chancy, FASTEST_RATIO)
        self._surplus = self._causes.surplus

    def find_chancy(self, simulated: pl.DataFrame) -> None:
        """Marks the intervals whose spread cannot be explained by drivers alone."""
        seen, found = self._observed, Statistics.of(self._runs(simulated))
        error = (1 - seen.persistence**2) / np.sqrt(seen.count)
        less = np.nan_to_num(found.persistence - seen.persistence)
        self._is_chancy |= (less > _LESS_PERSISTENT + error) | (np.median(less) > _LESS_PERSISTENT)

    def adjust(self, simulated: pl.DataFrame, step: float, aim: Aim, fastest: float) -> None:
        """`step` is the largest share of a gap that is made up. It does not limit a new `aim`."""
        runs = self._runs(simulated)
        found = Statistics.of(runs)
        now, earlier = self._shape_of(found), self._wanted(self._aim, found)
        wanted, self._aim = self._wanted(aim, found), aim
        steps = self._damping.steps(earlier.mean, now.mean, self._causes.shape.mean, step)
        self._day.adjust(runs, steps)
        self._by_line.adjust(runs, steps)
        shape = Shape._make(
            own + np.nan_to_num(steps * (old - has) + self._damping.longest * (new - old))
            for own, has, old, new in zip(self._causes.shape, now, earlier, wanted, strict=True)
        )
        shape = shape._replace(
            spread=shape.spread.clip(0),
            variance=shape.variance.clip(0, _WIDEST**2 * wanted.variance),
        )
        self._causes = self._times.explain(shape, self._causes.ratio, self._is_chancy, fastest)
        self._surplus = self._causes.surplus / steps

    def surplus(self, end: int) -> dict[str, float]:
        """By the stop at this `end` of the intervals, the seconds by which runs are too slow."""
        stops, of = np.unique([pair[end] for pair in self.intervals], return_inverse=True)
        counts = self._observed.count
        seconds = np.bincount(of, self._surplus * counts) / np.bincount(of, counts)
        return dict(zip(stops.tolist(), seconds.tolist(), strict=True))

    def rules(self) -> Rules[Running]:
        """The fitted running table. An interval with too few runs keeps its given rows.

        If none of those has a hold-up, the others get the ratio that is usual for the network.
        """
        fitted = set(self.intervals)
        values = {key: each for key, each in self._given.values.items() if key[:2] not in fitted}
        if not self.keeps_the_rest:
            values = {key: each for key, each in values.items() if ALL not in key[:2]}
            values[ALL, ALL, ALL, ALL] = self._usual()
        for row, pair in enumerate(self.intervals):
            values |= {(*pair, *key): each for key, each in self._rows(row)}
        return replace(self._given, values=values)

    @property
    def aim(self) -> Aim:
        """The current aim. Its width is left out if no interval is chancy, as it has no effect."""
        return self._aim if self._is_chancy.any() else Aim(self._aim.lean)

    @property
    def keeps_the_rest(self) -> bool:
        return any(each.hold_up for each in self._given.values.values())

    def bounds(self) -> dict[tuple[str, str], str]:
        """The intervals that are too "slow" or too "fast" for any ratio."""
        causes = self._causes
        is_slow, is_fast = causes.ratio < SLOWEST_RATIO + 0.001, self._surplus >= _NOTABLE
        bounded = np.flatnonzero(is_slow | is_fast).tolist()
        return {self.intervals[each]: "slow" if is_slow[each] else "fast" for each in bounded}

    def _runs(self, calls: pl.DataFrame) -> Runs:
        return Runs.of(calls, self.intervals, self._lines)

    def _rows(self, row: int) -> Iterator[tuple[tuple[str, str], Running]]:
        """An interval's rows of running.csv, by line and period. Longer hold-ups vary more."""
        causes, usual = self._causes, float(self._day.mean_of(self._causes.hold_ups)[row])
        ratio = float(causes.ratio[row]), float(causes.ratio_sd[row])

        def running(seconds: float) -> Running:
            seconds = round(max(seconds, 0.0), 1)
            spread = float(causes.hold_up_sd[row]) * (seconds / usual) ** 0.5 if usual > 0 else 0.0
            return Running(*ratio, hold_up=seconds, hold_up_sd=round(spread, 1))

        own = zip(self._lines, causes.by_line[row].tolist(), strict=False)
        for line, more in [(ALL, 0.0), *(each for each in own if abs(each[1]) >= _LEAST)]:
            yield (line, ALL), running(usual + more)
            for period, seconds in zip(self._day.names, causes.hold_ups[row].tolist(), strict=True):
                if abs(seconds - usual) >= _LEAST:
                    yield (line, period), running(seconds + more)

    def _usual(self) -> Running:
        causes = self._causes
        seconds = causes.shape.mean - self._day.mean_of(causes.at_lights)
        ratios = solve(
            lambda each: -self._free.mean(each, causes.ratio_sd),
            -seconds,
            SLOWEST_RATIO,
            FASTEST_RATIO,
        )
        return Running(*(round(float(np.median(each)), 4) for each in (ratios, causes.ratio_sd)))

    def _wanted(self, aim: Aim, found: Statistics) -> Shape:
        seen = self._observed
        longer, wider = seen.drivers_beyond(found)
        # Rare long waits make the mean a noisy guide to the rest, and the test looks at the rest.
        play = np.maximum(_PLAY * seen.mean, _MOST_NOISE * seen.sd / np.sqrt(seen.count))
        bulk = found.mean + longer
        beyond = np.clip(bulk, seen.mean - play, seen.mean + play) - bulk
        # One simulated jam must not throw it either.
        mean = bulk + beyond.clip(-_PLAY * seen.mean, _PLAY * seen.mean)
        mean = np.where(self._is_chancy, seen.mean, mean)
        width = np.where(self._is_chancy, aim.width, 1.0)
        shape = self._shape_of(seen)
        return Shape(
            mean * (1 + aim.lean),
            np.where(self._is_chancy, seen.spread * min(aim.width, 1.0), found.spread + wider),
            shape.variance * width**2,
            shape.drivers * width,
        )

    @staticmethod
    def _shape_of(each: Statistics) -> Shape:
        return Shape(each.mean, each.spread, each.sd**2, each.persistence * each.spread)
