"""Gives each row its service day, and its times as seconds since the start of that day."""

from datetime import date

import polars as pl

from simcore.clock import DAY
from simcore.findings import Findings
from simcore.inputs.settings.keys import DateOrder
from simcore.observed.columns import TIMES
from simcore.observed.dates import read_dates
from simcore.observed.log import CleaningLog
from simcore.observed.stamps import (
    DATED,
    date_in,
    midnights,
    offset_at,
    offset_on_the_clock,
    taken_apart,
)

_NIGHT = 3 * 3600  # s; a trip that starts before this belongs to the day before
_LATEST = 2 * DAY


def with_times_read(
    frame: pl.DataFrame, zone: str, order: DateOrder | None, log: CleaningLog
) -> pl.DataFrame:
    """Adds the service day's `midnight`, and the `offset` from UTC that a row was written with.

    Without a `zone`, a time is taken as its clock reads, whatever its offset.
    """
    parts = {name: taken_apart(frame[name]) for name in TIMES if frame[name].count()}
    days = _days(frame, list(parts.values()), zone, order, log)
    moments = {name: _moments(each, days, zone) for name, each in parts.items()}
    offsets = (each["offset"] for each in parts.values())
    frame = _with_service_days(frame, [each["local"] for each in moments.values()], days)
    frame = frame.with_columns(offset=pl.coalesce(pl.lit(None, pl.Float64), *offsets))
    for name, each in moments.items():
        seconds = _since_the_days_start(each.with_columns(frame["midnight"]), zone)
        log.note(
            frame.filter(pl.col(name).is_not_null() & seconds.is_null()),
            "observed.bad_time",
            f"{name} is not a time on the row's date, and is left out",
            example=name,
        )
        frame = frame.with_columns(seconds.alias(name))
    return frame.with_columns(pl.col(TIMES).cast(pl.Float64))


def _days(
    frame: pl.DataFrame,
    parts: list[pl.DataFrame],
    zone: str,
    order: DateOrder | None,
    log: CleaningLog,
) -> dict[str, date]:
    own = frame.select(date_in(pl.col("date").unique())).to_series()
    texts = pl.concat([own, *(each["date"].unique() for each in parts)]).drop_nulls()
    return days_of(set(texts), zone, order, log.findings)


def days_of(
    texts: set[str], zone: str, order: DateOrder | None, findings: Findings
) -> dict[str, date]:
    """The date that each text means. Warns if day and month could be the other way round."""
    is_american = zone.startswith(("America/", "US/"))
    dates = read_dates(texts, order, "month_first" if is_american else "day_first")
    if dates.question:
        findings.warning("observed.date_order", dates.question)
    return dates.days


def _moments(parts: pl.DataFrame, days: dict[str, date], zone: str) -> pl.DataFrame:
    """The `local` clock, since 1970 if there is a date, and the Unix time where that is known."""
    day = pl.when(pl.col("date").is_null()).then(0.0).otherwise(midnights(pl.col("date"), days))
    written = day + pl.col("clock")
    if not zone:
        return parts.select(local=written)
    universal = pl.col("universal")
    parts = parts.with_columns(universal=written - pl.col("offset"))
    return parts.select(
        universal, local=pl.coalesce(universal + offset_at(universal, zone), written)
    )


def _with_service_days(
    frame: pl.DataFrame, clocks: list[pl.Series], days: dict[str, date]
) -> pl.DataFrame:
    dated = (pl.when(each > DATED).then(each) for each in clocks)
    frame = frame.with_columns(earliest=pl.min_horizontal(pl.lit(None, pl.Float64), *dated))
    start = pl.col("earliest")
    if frame["date"].count():
        start = start.min().over("date", "trip")
    own_day = (start - _NIGHT) // DAY * DAY
    texts = frame["date"].unique().drop_nulls()
    starts = texts.to_frame().select(midnights(date_in(pl.col("date")), days)).to_series()
    written = pl.col("date").replace_strict(texts, starts, default=None, return_dtype=pl.Float64)
    frame = frame.with_columns(midnight=written.fill_null(own_day))
    as_date = (pl.col("midnight") // DAY).cast(pl.Int32).cast(pl.Date).cast(pl.String)
    return frame.with_columns(date=pl.coalesce(as_date, "date", pl.lit(""))).drop("earliest")


def _since_the_days_start(moments: pl.DataFrame, zone: str) -> pl.Series:
    """Seconds since the service day's start, which as in GTFS is noon less 12 hours."""
    local, midnight = pl.col("local"), pl.col("midnight")
    seconds: pl.Expr = pl.when(local > DATED).then(local - midnight).otherwise(local)
    if zone:
        start = midnight - offset_on_the_clock(midnight + DAY / 2, zone)
        seconds = pl.coalesce(pl.col("universal") - start, seconds)
    return moments.select(pl.when(seconds.is_between(-DAY / 2, _LATEST)).then(seconds)).to_series()
