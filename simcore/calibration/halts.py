"""Fits halting times.

An observed halt also holds second halts, boarding and waits for a junction, which the model adds by
itself. So each stop's times are shifted and scaled until the simulated halts are like the observed.

Where the model cannot run as fast as the records, the halt gives up the difference. The trip then
still takes its time.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.calibration.durations import Fit, fit_by_group, fits_by, periods_of
from simcore.calibration.samples import Sample
from simcore.inputs.tables.distributions import Distribution, empirical
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.tables.rules import ALL, Rules
from simcore.inputs.tables.variation import DEFAULT_HALTING
from simcore.observed.measures import has_waited_until

_NARROWEST, _WIDEST = 0.2, 1.5
_SHORTEST = 0.3  # of a halt, which is left when it gives up time


class Halts:
    def __init__(
        self, sample: Sample, earliest: Floats, given: Rules[Distribution], parts: DayParts
    ) -> None:
        """`earliest` has the time that drivers wait for at each visit."""
        until = pl.lit(pl.Series(earliest)).gather(pl.col("visit"))
        self._is_held = has_waited_until(until, sample.error)
        samples = self._samples(sample.calls)
        period = periods_of(samples, parts)
        self._given, self._served = given, {ALL, *sample.planned["stop"].unique()}
        self._fits = fit_by_group(samples.with_columns(period=period), "stop", "line")
        self.stops = {key[0] for key in self._fits}
        self._targets = self._by_stop(samples)
        self._shifts, self._scales = (dict.fromkeys(self._targets, each) for each in (0.0, 1.0))

    def adjust(self, simulated: pl.DataFrame, surplus: Mapping[str, float], step: float) -> None:
        """`surplus` has the seconds by which the runs to a stop are too slow."""
        for stop, fit in self._by_stop(self._samples(simulated)).items():
            if target := self._targets.get(stop):
                wanted = max(target.mean - surplus.get(stop, 0.0), _SHORTEST * target.mean)
                self._shifts[stop] = max(
                    self._shifts[stop] + step * (wanted - fit.mean), -target.mean
                )
                scale = self._scales[stop] * (target.sd / max(fit.sd, 0.01)) ** step
                self._scales[stop] = min(max(scale, _NARROWEST), _WIDEST)

    def rules(self) -> Rules[Distribution]:
        """The fitted halting table. A stop with too few samples keeps its given rows."""
        values = {key: each for key, each in self._given.values.items() if key[0] not in self.stops}
        for key, fit in self._fits.items():
            shift, scale = self._shifts.get(key[0], 0.0), self._scales.get(key[0], 1.0)
            values[key] = empirical(
                np.maximum(fit.mean + shift + scale * (fit.values - fit.mean), 0)
            )
        return replace(self._given, values=values)

    def _samples(self, calls: pl.DataFrame) -> pl.DataFrame:
        samples = calls.select("stop", "line", "time", seconds="halting", is_bound=self._is_held)
        return samples.drop_nulls("seconds")

    def _by_stop(self, samples: pl.DataFrame) -> dict[str, Fit]:
        """A fitted distribution for each stop. Stops with no rows of their own are pooled."""
        named = ({key[0] for key in self._given.values} - self.stops) & self._served
        own = pl.when(pl.col("stop").is_in(self.stops)).then("stop").otherwise(pl.lit(ALL))
        pooled = samples.filter(~pl.col("stop").is_in(named)).with_columns(stop=own)
        return {key["stop"]: fit for key, _, fit in fits_by(pooled, ["stop"])}


class UnseenHalts:
    """For records with only one time a call: keeps the given halts, shortened where too long."""

    def __init__(self, planned: pl.DataFrame, given: Rules[Distribution]) -> None:
        self._given = given
        self._calls: list[tuple[str, str]] = planned["stop", "line"].unique().rows()
        self._longest = {stop: 0.0 for stop, _ in self._calls}
        for (stop, *_), halt in self._halts():
            self._longest[stop] = max(self._longest[stop], halt.mean)
        self._shares = dict.fromkeys(self._longest, 1.0)

    def adjust(self, simulated: pl.DataFrame, surplus: Mapping[str, float], step: float) -> None:
        for stop, seconds in surplus.items():
            if seconds and self._longest[stop]:
                share = self._shares[stop] - step * seconds / self._longest[stop]
                self._shares[stop] = max(share, _SHORTEST)

    def rules(self) -> Rules[Distribution]:
        shortened = {
            key: halt.with_mean(round(halt.mean * self._shares[key[0]], 1))
            for key, halt in self._halts()
            if self._shares[key[0]] < 1
        }
        return replace(self._given, values=self._given.values | shortened)

    def _halts(self) -> Iterator[tuple[tuple[str, ...], Distribution]]:
        parts = self._given.day_parts
        for call in sorted(self._calls):
            for period, at in zip(parts.names, parts.starts, strict=True):
                yield (*call, period), self._given.lookup(*call, default=DEFAULT_HALTING, at=at)
