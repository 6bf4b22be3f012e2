"""The measures by which observed and simulated calls are compared, defined once for both."""

from typing import Literal

import numpy as np
import polars as pl

from simcore.inputs.tables.variation import FURTHEST_START

# The times that records have. With one alone, a running time takes in a halt.
Timed = Literal["both", "arrivals", "departures"]

INTERVAL = ("before", "stop")
COLUMNS = (
    *("day", "visit", "line", "origin", "before", "stop", "time", "metres"),
    *("is_first", "is_last", "planned_departure", "due"),
    *("running", "halting", "entry_delay", "delay", "headway"),
)

_FASTEST = 130 / 3.6
_STUCK_FACTOR, _STUCK_SECONDS = 3.0, 180.0
_LONGEST_HALT, _LONGEST_HEADWAY = 600.0, 3600.0
_ON_THE_DOT = 1.5  # s from its scheduled time, within which a vehicle has waited for that


def _span_of_run(timed: Timed) -> tuple[pl.Expr, pl.Expr]:
    """When the run to each call starts, and when it ends."""
    arrival, departure = pl.col("arrival"), pl.col("departure")
    if timed == "arrivals":
        # To stand at the first stop ahead of time is no part of the run.
        planned = pl.col("planned_departure")
        start = pl.when(planned.is_not_null()).then(pl.max_horizontal(arrival, planned))
        return pl.when("is_first").then(start).otherwise(arrival).shift(), arrival
    if timed == "departures":
        return departure.shift(), pl.when("is_last").then(arrival).otherwise(departure)
    return departure.shift(), arrival


def has_waited_until(time: pl.Expr, error: float = 0.0) -> pl.Expr:
    """`error` is the seconds by which a recorded time may be off."""
    return ((pl.col("departure") - time).abs() <= _ON_THE_DOT + error).fill_null(False)


def with_measures(calls: pl.DataFrame, timed: Timed = "both") -> pl.DataFrame:
    """Adds running times, halts and delays. `calls` are in calling order, with `before` set.

    Outliers are null, and marked in `is_outlier`: a run at over 130 km/h, one that takes three
    times its interval's median and three minutes more, or a halt of over ten minutes.
    """
    arrival, departure, is_last = pl.col("arrival"), pl.col("departure"), pl.col("is_last")
    planned, (start, end) = pl.col("planned_departure"), _span_of_run(timed)
    lateness = (arrival - planned).clip(0) if timed == "arrivals" else departure - planned
    calls = calls.with_columns(
        time=pl.coalesce(planned, departure, arrival),
        running=pl.when(pl.col("before").is_not_null()).then(end - start),
        halting=pl.when(~pl.col("is_first"), ~is_last, timed == "both").then(departure - arrival),
        entry_delay=pl.when("is_first", lateness.abs() < FURTHEST_START).then(lateness),
        delay=pl.when(is_last).then(arrival).otherwise(departure) - pl.col("due"),
    )
    running, median = pl.col("running"), pl.col("running").median().over(INTERVAL)
    is_stuck = running > pl.max_horizontal(_STUCK_FACTOR * median, median + _STUCK_SECONDS)
    is_long = pl.col("halting") > _LONGEST_HALT
    calls = calls.with_columns(
        is_odd_run=(is_stuck | (running * _FASTEST < pl.col("metres"))).fill_null(False),
        is_odd_halt=(is_long & ~has_waited_until(planned)).fill_null(False),
    )
    return calls.with_columns(
        running=pl.when(~pl.col("is_odd_run")).then(running),
        halting=pl.when(~pl.col("is_odd_halt")).then("halting"),
        is_outlier=pl.col("is_odd_run") | pl.col("is_odd_halt"),
    )


def with_headways(calls: pl.DataFrame, planned: pl.DataFrame) -> pl.DataFrame:
    """Adds the time since the line's last arrival from the same stop before.

    A break in the service is no headway, nor is a gap around a planned visit with no record.
    """
    origin = pl.coalesce(planned["before"].gather(calls["visit"]), "before")
    calls = calls.with_columns(origin=origin, holes=_holes_before(calls, planned))
    queue = ("day", "line", "origin", "stop")
    steps = calls.select(pl.col("arrival", "holes").diff().over(queue, order_by="arrival"))
    is_known = (steps["arrival"] <= _LONGEST_HEADWAY) & (steps["holes"].fill_null(0) == 0)
    headway = pl.when(pl.col("origin").is_not_null(), is_known).then(steps["arrival"])
    return calls.with_columns(headway=headway).drop("holes")


def _holes_before(calls: pl.DataFrame, planned: pl.DataFrame) -> pl.Series:
    """A running count of the day's visits with no arrival, which takes each queue in turn."""
    order = planned.sort("line", *INTERVAL, "due", "visit")["visit"].to_numpy()
    holes = np.ones((calls.select(pl.max("day")).item() + 1, len(planned)), dtype=np.int32)
    days, visits = calls.drop_nulls("arrival")["day", "visit"].drop_nulls().to_numpy().T
    holes[days, visits] = 0
    holes[:, order] = holes[:, order].cumsum(axis=1)
    return pl.Series(holes.ravel()).gather(calls["day"] * len(planned) + calls["visit"])
