"""Simulated days as calls like the observed ones, and the split into fit and validation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from simcore.experiments.days import usual_days
from simcore.inputs.reading import Inputs
from simcore.model.scenario import Scenario
from simcore.observed.measures import with_measures
from simcore.observed.reading import Observations

_ONE_IN = 4  # days or trips that are left out of the fit


@dataclass(frozen=True)
class Sample:
    """Observed calls, and which simulated ones stand for them."""

    calls: pl.DataFrame
    is_alike: pl.Expr

    @staticmethod
    def of(calls: pl.DataFrame, is_alike: pl.Expr | None = None) -> "Sample":
        """The same visits or, where trips are not the timetable's, the same hours."""
        hour = pl.col("time") // 3600
        unplanned = calls.filter(pl.col("visit").is_null()).select(hour.unique()).to_series()
        covers = pl.col("visit").is_in(calls["visit"].unique().implode())
        if calls["visit"].null_count() > len(calls) / 10:
            covers |= hour.is_in(unplanned.implode())
        return Sample(calls, covers if is_alike is None else covers & is_alike)

    @property
    def days(self) -> int:
        return self.calls["day"].n_unique()


def split(observations: Observations, hold_out: str) -> tuple[Sample, Sample | None, str]:
    """What to fit, what to validate on, and the latter in words."""
    calls = observations.calls
    if hold_out == "auto":
        hold_out = "days" if len(observations.days) >= _ONE_IN else "trips"
    if hold_out == "none":
        return Sample.of(calls), None, ""
    if hold_out == "odd_hours":
        is_odd = (pl.col("time") // 3600 % 2 == 1).fill_null(False)
        fit, rest = (Sample.of(calls.filter(each), each) for each in (~is_odd, is_odd))
        return fit, rest if len(rest.calls) else None, "the odd hours"
    step = min(_ONE_IN, max(len(observations.days), 2)) if hold_out == "days" else _ONE_IN
    is_left_out = pl.col(hold_out[:-1]) % step == step - 1
    fit, rest = (Sample.of(calls.filter(each)) for each in (~is_left_out, is_left_out))
    return fit, rest if len(rest.calls) else None, f"one in {step} {hold_out}"


@dataclass(frozen=True)
class Simulator:
    """Runs the scenario with other tables. Equal seeds meet the same random numbers."""

    scenario: Scenario
    planned: pl.DataFrame
    jobs: int | None
    on_run: Callable[[], object]

    def calls(self, inputs: Inputs, seed: int) -> pl.DataFrame:
        arrivals, departures = usual_days(self.scenario, inputs, seed, self.jobs)
        self.on_run()
        return with_measures(
            pl.concat([self.planned] * len(arrivals)).with_columns(
                day=np.repeat(np.arange(len(arrivals)), len(self.planned)),
                arrival=arrivals.ravel(),
                departure=departures.ravel(),
            )
        )
