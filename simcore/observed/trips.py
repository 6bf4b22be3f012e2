"""Finds the timetable's trip for each recorded one."""

import polars as pl

from simcore.clock import DAY
from simcore.findings import ScenarioError
from simcore.observed.clocks import ZONE_STEP, within_a_day
from simcore.observed.columns import TRIP
from simcore.observed.log import CleaningLog

SCHEDULED = pl.coalesce("scheduled_departure", "scheduled_arrival").round()

_CALLS_TRIED = 2000  # a day, to find its time zone
ASK_FOR_ZONE = "Set observed.time_zone to the city's, such as Europe/Warsaw."


def with_trips_identified(
    frame: pl.DataFrame, possible: pl.DataFrame, planned: pl.DataFrame, zone: str, log: CleaningLog
) -> pl.DataFrame:
    """Adds `planned_trip`. An unknown id gets the trip that shares most of its scheduled times."""
    is_known = pl.col("trip").is_in(planned["trip"].unique().implode())
    strangers = frame.filter(~is_known).select(*TRIP, "place", time=SCHEDULED).drop_nulls()
    strangers = strangers.unique(maintain_order=True).with_columns(calls=pl.len().over(TRIP))
    strangers = strangers.join(possible, "place", maintain_order="left_right")
    times = pl.concat(
        planned.select("stop", planned_trip="trip", time=pl.col(name).round() % DAY)
        for name in ("planned_arrival", "planned_departure")
    ).unique()
    if not zone and len(strangers) and (frame["offset"] == 0).any():
        is_all = not frame.select(is_known.any()).item()
        strangers = _in_local_time(strangers, times, log, is_all=is_all)
    votes = strangers.with_columns(pl.col("time") % DAY).join(times, ["stop", "time"])
    taken = frame.filter(is_known).select("date", planned_trip="trip").unique()
    best = (
        votes.group_by(*TRIP, "planned_trip", "calls")
        .len()
        .filter(pl.col("len") >= 2, pl.col("len") > pl.col("calls") / 2)
        .join(taken, ["date", "planned_trip"], "anti")
        .sort("len", *TRIP, "planned_trip", descending=[True, False, False, False])
        .unique(TRIP, keep="first", maintain_order=True)
        .unique(["date", "planned_trip"], keep="first", maintain_order=True)
    )
    frame = frame.join(best.select(*TRIP, "planned_trip"), TRIP, "left", maintain_order="left")
    what = "the trip's id is not the timetable's, and it was found by its scheduled times"
    log.note(frame.drop_nulls("planned_trip"), "observed.matched_by_time", what, "trip")
    return frame.with_columns(pl.col("planned_trip").fill_null(pl.col("trip")))


def _in_local_time(
    strangers: pl.DataFrame, times: pl.DataFrame, log: CleaningLog, *, is_all: bool
) -> pl.DataFrame:
    """Shifts times that are in UTC by the offset that makes most of them match the timetable.

    A regular timetable also has trips two hours earlier, so a match alone proves nothing.
    """
    phase = pl.col("time") % ZONE_STEP
    step = (pl.len() // _CALLS_TRIED + 1).over("date")
    tried = strangers.filter(pl.int_range(pl.len()).over("date") % step == 0)
    pairs = tried.with_row_index().join(times, ["stop", phase])
    shifts = (
        pairs.group_by("date", shift=within_a_day(pl.col("time_right") - pl.col("time")))
        .agg(votes=pl.col("index").n_unique())
        .filter(pl.col("votes") == pl.col("votes").max().over("date"))
        .group_by("date")
        .agg(pl.col("shift").sort_by(pl.col("shift").abs(), "shift").first(), rivals=pl.len() - 1)
    )
    unsure = shifts.filter(pl.col("rivals") > 0)
    what = "the times are in UTC, and in several time zones they would be the timetable's"
    if is_all and (unsure["shift"] != 0).any():
        log.findings.error("observed.needs_time_zone", f"{what}. {ASK_FOR_ZONE}")
        raise ScenarioError(log.findings)
    if is_all and len(unsure):
        log.findings.warning(
            "observed.time_zone", f"{what}. They are taken as they read. {ASK_FOR_ZONE}"
        )
    sure = shifts.filter(pl.col("rivals") == 0)
    moved = strangers.join(sure, "date", "left", maintain_order="left")
    return moved.with_columns(pl.col("time") + pl.col("shift").fill_null(0))
