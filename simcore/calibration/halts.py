"""Fits halting times.

An observed halt also holds second halts, boarding and waits for a junction, which the model adds by
itself. So each stop's times are shifted and scaled until the simulated halts are like the observed.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from simcore.calibration.durations import Fit, fit_by_group, fit_durations
from simcore.inputs.distributions import Distribution, empirical
from simcore.inputs.periods import DayParts
from simcore.inputs.rules import ALL, Rules

_NARROWEST, _WIDEST = 0.2, 1.5


class Halts:
    def __init__(self, observed: pl.DataFrame, given: Rules[Distribution], parts: DayParts) -> None:
        samples = _samples(observed)
        period = pl.Series(parts.names).gather(parts.of(samples["time"].to_numpy()))
        self._given = given
        self._fits = fit_by_group(samples.with_columns(period=period), "stop", "line")
        self.stops = {key[0] for key in self._fits}
        self._targets = self._by_stop(samples)
        self._shifts, self._scales = (dict.fromkeys(self._targets, each) for each in (0.0, 1.0))

    def adjust(self, simulated: pl.DataFrame, step: float) -> None:
        for stop, fit in self._by_stop(_samples(simulated)).items():
            if target := self._targets.get(stop):
                self._shifts[stop] = max(
                    self._shifts[stop] + step * (target.mean - fit.mean), -target.mean
                )
                scale = self._scales[stop] * (target.sd / max(fit.sd, 0.01)) ** step
                self._scales[stop] = min(max(scale, _NARROWEST), _WIDEST)

    def rules(self) -> Rules[Distribution]:
        """A stop with too few samples keeps the rows that name it."""
        values = {key: each for key, each in self._given.values.items() if key[0] not in self.stops}
        for key, fit in self._fits.items():
            shift, scale = self._shifts.get(key[0], 0.0), self._scales.get(key[0], 1.0)
            values[key] = empirical(
                np.maximum(fit.mean + shift + scale * (fit.values - fit.mean), 0)
            )
        return replace(self._given, values=values)

    def _by_stop(self, samples: pl.DataFrame) -> dict[str, Fit]:
        """Those with no rows of their own count as one."""
        named = {key[0] for key in self._given.values} - self.stops
        own = pl.when(pl.col("stop").is_in(self.stops)).then("stop").otherwise(pl.lit(ALL))
        groups = (
            samples.filter(~pl.col("stop").is_in(named)).with_columns(stop=own).group_by("stop")
        )
        return {
            stop: fit
            for (stop,), group in groups
            if (fit := fit_durations(group["seconds"].to_numpy(), group["is_bound"].to_numpy()))
        }


def _samples(calls: pl.DataFrame) -> pl.DataFrame:
    return calls.select("stop", "line", "time", seconds="halting", is_bound="is_held").drop_nulls(
        "seconds"
    )
