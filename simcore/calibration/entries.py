"""Fits entry delays.

A late start may also come from a late vehicle or a full stop, which the model has by itself. So
each line's chance of a delay is scaled until its simulated starts are as late as the observed.
Early starts have no other cause, and are taken as they are.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from simcore.calibration.durations import Fit, equal_slices, fit_by_group, periods_of
from simcore.inputs.tables.distributions import empirical
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.tables.rules import ALL, Rules
from simcore.inputs.tables.variation import NO_ENTRY_DELAY, EntryDelay

_NOTICEABLE = 1.0  # s
_SLICES = 60
_CLEARLY = 2.0  # standard errors; a line has few first stops, and they mostly do differ


class Entries:
    def __init__(self, observed: pl.DataFrame, given: Rules[EntryDelay], parts: DayParts) -> None:
        samples = _samples(observed)
        period = periods_of(samples, parts)
        self._given = given
        self._fits = fit_by_group(samples.with_columns(period=period), "line", "stop", _CLEARLY)
        self._lines = {key[0] for key in self._fits}
        self._targets = self._means(samples)
        self._shares = dict.fromkeys(self._targets, 1.0)

    def adjust(self, simulated: pl.DataFrame, step: float) -> None:
        for line, mean in self._means(_samples(simulated)).items():
            if line in self._targets and mean > 0:
                self._shares[line] = min(
                    self._shares[line] * (self._targets[line] / mean) ** step, 1.0
                )

    def rules(self) -> Rules[EntryDelay]:
        values = {
            key: each for key, each in self._given.values.items() if key[0] not in self._lines
        }
        values |= {
            key: _delay(fit, self._shares.get(key[0], 1.0)) for key, fit in self._fits.items()
        }
        return replace(self._given, values=values)

    def _means(self, samples: pl.DataFrame) -> dict[str, float]:
        own = pl.when(pl.col("line").is_in(self._lines)).then("line").otherwise(pl.lit(ALL))
        return dict(samples.group_by(own).agg(pl.col("seconds").clip(0).mean()).rows())


def _delay(fit: Fit, share: float) -> EntryDelay:
    early, late = fit.values[fit.values <= -_NOTICEABLE], fit.values[fit.values >= _NOTICEABLE]
    weights = np.append(np.ones(len(early)), np.full(len(late), share))
    if not (probability := round(weights.sum() / len(fit.values), 4)):
        return NO_ENTRY_DELAY
    values = np.append(early, late)
    if len(early):
        values = equal_slices(values, weights / weights.sum(), _SLICES)
    return EntryDelay(probability, empirical(values))


def _samples(calls: pl.DataFrame) -> pl.DataFrame:
    samples = calls.select("line", "stop", "time", seconds="entry_delay", is_bound=False)
    return samples.drop_nulls("seconds")
