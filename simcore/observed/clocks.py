"""Corrects recorded times for midnight, daylight saving and a wrong time zone."""

from typing import get_args

import polars as pl

from simcore.clock import DAY
from simcore.observed.columns import JOURNEY
from simcore.observed.log import CleaningLog
from simcore.observed.stamps import Turn, offset_on_the_clock

ZONE_STEP = 1800  # s

_ACTUAL = ("arrival", "departure", "previous_departure")
_OFF_BY_A_ZONE = 600  # s
_DAYS_AROUND = range(-2, 4)  # a service day, between whose noons all its times lie
_TIME = pl.coalesce("departure", "arrival")


def within_a_day(seconds: pl.Expr) -> pl.Expr:
    """Wraps a difference of two clock times into ±12 h, since either may have passed midnight."""
    return seconds - (seconds / DAY).round() * DAY


def on_the_timetables_clock(frame: pl.DataFrame, zone: str, log: CleaningLog) -> pl.DataFrame:
    """Moves recorded times onto the timetable's clock, judged by each row's `due` time."""
    expected = pl.col("due").fill_null(_TIME.first(ignore_nulls=True).over(JOURNEY))
    frame = frame.with_columns(
        pl.col(name) + ((expected - pl.col(name)) / DAY).round() * DAY for name in _ACTUAL
    )
    if zone and _is_near_a_change_of_clocks(frame, zone):
        frame = _over_a_change_of_clocks(frame, zone)
    return _with_days_moved(frame, log)


def _is_near_a_change_of_clocks(frame: pl.DataFrame, zone: str) -> bool:
    midnights = frame["midnight"].unique().drop_nulls()
    noons = pl.DataFrame({str(day): midnights + (day + 0.5) * DAY for day in _DAYS_AROUND})
    offsets = noons.select(offset_on_the_clock(pl.col(day), zone) for day in noons.columns)
    return bool((offsets.min_horizontal() != offsets.max_horizontal()).any())


def _over_a_change_of_clocks(frame: pl.DataFrame, zone: str) -> pl.DataFrame:
    """Corrects a time with no UTC offset for daylight saving, if that brings it nearer `due`."""
    midnight = pl.when(pl.col("offset").is_null()).then("midnight")
    at_noon = offset_on_the_clock(midnight + DAY / 2, zone)

    def mended(time: pl.Expr) -> pl.Expr:
        best = time
        for turn in get_args(Turn):
            moved = time + at_noon - offset_on_the_clock(midnight + time, zone, turn)
            is_nearer = (moved - pl.col("due")).abs() < (best - pl.col("due")).abs()
            best = pl.when(is_nearer).then(moved).otherwise(best)
        return best

    return frame.with_columns(mended(pl.col(name)).alias(name) for name in _ACTUAL)


def _with_days_moved(frame: pl.DataFrame, log: CleaningLog) -> pl.DataFrame:
    """Shifts back a day whose delays all equal one time zone's offset: its clock is wrong."""
    delay, usual = _TIME - pl.col("due"), pl.col("usual")
    frame = frame.with_columns(usual=delay.median().over("date"))
    shift = (usual / ZONE_STEP).round() * ZONE_STEP
    spread = (delay - usual).abs().median().over("date")
    is_zone = ((usual - shift).abs() < _OFF_BY_A_ZONE) & (spread < _OFF_BY_A_ZONE)
    frame = frame.with_columns(shift=pl.when(is_zone).then(shift).otherwise(0.0)).drop("usual")
    moved = frame.filter(pl.col("shift") != 0)
    for (seconds,), rows in moved.group_by("shift", maintain_order=True):
        way = "ahead of" if seconds > 0 else "behind"
        what = f"times are {abs(seconds) / 3600:g} h {way} the timetable all day, and were moved"
        log.note(rows, "observed.time_zone", what, advice="Check the setting observed.time_zone.")
    return frame.with_columns(pl.col(_ACTUAL) - pl.col("shift"))
