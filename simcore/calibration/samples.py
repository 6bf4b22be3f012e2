"""Observed calls with the simulated ones that stand for them, and their split for validation."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle, islice
from typing import NamedTuple, get_args

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.inputs.tables.rules import ALL
from simcore.inputs.tables.variation import DEFAULT_HALTING
from simcore.kpis.events import Events
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.observed.days import as_recorded, known_times, recorded_days
from simcore.observed.measures import INTERVAL, Timed, with_headways, with_measures
from simcore.observed.reading import Observations

_ONE_IN = 4  # days or trips that are left out of the fit
_NEARLY_ALL, _MOST, _MANY = 0.9, 0.5, 0.25
_ERROR_OF_POSITIONS = 3.0  # s
_MANY_UNPLANNED = 0.1  # of the calls


class Days(NamedTuple):
    """Times by day and visit."""

    arrivals: Floats
    departures: Floats


@dataclass(frozen=True)
class Sample:
    calls: pl.DataFrame
    timed: Timed
    planned: pl.DataFrame
    schedule: Schedule
    hours: pl.Expr  # those that it is taken from
    error: float  # s by which a time may be off
    ready: pl.Series | None = None  # by visit: the run there counts from then at the earliest

    @staticmethod
    def of(observations: Observations, planned: pl.DataFrame) -> "Sample":
        calls, planned = _with_names_numbered(observations.calls.drop("origin"), planned)
        if (calls.select((pl.col("halting") == 0).mean()).item() or 0) > _NEARLY_ALL:
            calls = calls.with_columns(
                departure=pl.lit(None, pl.Float64)
            )  # it is the arrival again
        timed = _timed_by(calls)
        calls = _measured(calls, planned, timed, has_headways=True)
        error = _ERROR_OF_POSITIONS if observations.tracking else 0.0
        return Sample(calls, timed, planned, observations.schedule, pl.lit(True), error)

    @property
    def days(self) -> int:
        return self.calls["day"].n_unique()

    @property
    def unplanned_share(self) -> float:
        return self.calls["visit"].null_count() / len(self.calls)

    @cached_property
    def is_the_timetable(self) -> bool:
        """Whether the timetable was made from these very records, so that no delay shows."""
        is_exact = pl.col("delay").abs() <= 1
        shares = self.calls.select(all=is_exact.mean(), ends=is_exact.filter("is_last").mean())
        everywhere, at_ends = shares.fill_null(0).row(0)
        return bool(everywhere > _NEARLY_ALL and at_ends > _MANY)

    def part(self, rows: pl.Expr, *, is_by_hour: bool = False) -> "Sample":
        hours = rows if is_by_hour else self.hours
        return replace(self, calls=self.calls.filter(rows), hours=hours)

    def net_of_waits(self, earliest: Floats) -> "Sample":
        """Takes waits for the timetable out of running times that go from arrival to arrival."""
        if self.timed != "arrivals" or self.unplanned_share > _MOST:
            return self
        ready = np.where(self.schedule.is_first, -np.inf, earliest - DEFAULT_HALTING.mean)
        net = replace(self, ready=pl.Series(np.roll(ready, 1)))
        return replace(net, calls=net._without_waits(self.calls))

    def like(self, simulated: Days, *, has_headways: bool = False) -> pl.DataFrame:
        """The simulated calls at the recorded visits or, for unplanned trips, in the same hours."""
        count = len(simulated.arrivals)
        calls = pl.concat([self.planned] * count).with_columns(
            day=np.repeat(np.arange(count), len(self.planned)),
            trip=pl.col("is_first").cum_sum(),
            arrival=simulated.arrivals.ravel(),
            departure=simulated.departures.ravel(),
        )
        calls = calls.with_columns(pl.col("arrival", "departure").fill_nan(None))
        measured = _measured(calls, self.planned, self.timed, has_headways=has_headways)
        return self._without_waits(measured.filter(self._covers, self.hours))

    def delays(self, events: Events, simulated: Days | None = None) -> Floats:
        """Delays by day and visit. Simulated days get the same holes as the records have."""
        days = self._recorded
        if simulated:
            own = [Operation(self.schedule, *times) for times in zip(*simulated, strict=True)]
            pairs = islice(zip(cycle(own), cycle(days)), max(len(own), len(days)))
            days = [as_recorded(day, known_times(record)) for day, record in pairs]
        return np.array([events.delays(day) for day in days])

    def _without_waits(self, calls: pl.DataFrame) -> pl.DataFrame:
        """Takes waiting out of running times. Unplanned trips get none: their waits are unknown."""
        if self.ready is None:
            return calls
        running, since = (
            pl.col("running"),
            pl.col("arrival") - pl.lit(self.ready).gather(pl.col("visit")),
        )
        net = pl.when(running.is_not_null(), since.is_not_null()).then(
            pl.min_horizontal(running, since)
        )
        return calls.with_columns(running=net)

    @cached_property
    def _recorded(self) -> list[Operation]:
        """With no visit of the timetable, one day that is all holes."""
        days = [day for _, day in recorded_days(self.calls, self.schedule)]
        return days or [as_recorded(Operation.as_planned(self.schedule), np.array(False))]

    @cached_property
    def _covers(self) -> pl.Expr:
        covers = pl.col("visit").is_in(self.calls["visit"].unique().implode())
        if self.unplanned_share > _MANY_UNPLANNED:
            hour = pl.col("time") // 3600
            unplanned = self.calls.filter(pl.col("visit").is_null()).select(hour.unique())
            covers |= hour.is_in(unplanned.to_series().implode())
        return covers


def _with_names_numbered(
    calls: pl.DataFrame, planned: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each pass groups a million calls by stop and by line, which is far slower for text."""
    lines = {ALL, *planned["line"].unique(), *calls["line"].unique().drop_nulls()}
    stops = pl.Enum(sorted({ALL, *planned["stop"].unique()}))
    names = pl.col("line").cast(pl.Enum(sorted(lines))), pl.col(INTERVAL).cast(stops)
    return calls.with_columns(names), planned.with_columns(names)


def _timed_by(calls: pl.DataFrame) -> Timed:
    """Which times to use: both, unless arrivals or departures alone give twice as many runs."""

    def runs(timed: Timed) -> int:
        return with_measures(calls, timed)["running"].count() * (2 if timed == "both" else 1)

    kinds: tuple[Timed, ...] = get_args(Timed)
    return "both" if runs("both") >= calls["before"].count() else max(kinds, key=runs)


def split(whole: Sample, hold_out: str) -> tuple[Sample, Sample | None, str]:
    """What to fit, what to validate on, and the latter in words."""
    if hold_out == "auto":
        hold_out = "days" if whole.days >= _ONE_IN else "trips"
    if hold_out == "none":
        return whole, None, ""
    if is_by_hour := hold_out == "odd_hours":
        is_left_out, words = (pl.col("time") // 3600 % 2 == 1).fill_null(False), "the odd hours"
    else:
        step = min(_ONE_IN, max(whole.days, 2)) if hold_out == "days" else _ONE_IN
        is_left_out, words = pl.col(hold_out[:-1]) % step == step - 1, f"one in {step} {hold_out}"
    fit, rest = (whole.part(each, is_by_hour=is_by_hour) for each in (~is_left_out, is_left_out))
    return (fit, rest, words) if len(fit.calls) and len(rest.calls) else (whole, None, "")


def _measured(
    calls: pl.DataFrame, planned: pl.DataFrame, timed: Timed, *, has_headways: bool
) -> pl.DataFrame:
    calls = with_measures(calls, timed)
    if not has_headways:
        return calls
    passing = pl.col("departure" if timed == "departures" else "arrival")
    headways = with_headways(calls.with_columns(arrival=passing), planned)
    return calls.with_columns(headways["origin", "headway"])
