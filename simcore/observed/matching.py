"""Finds the timetable's visit for each observed row."""

import re

import polars as pl

from simcore.observed.clocks import within_a_day
from simcore.observed.columns import JOURNEY, TIME
from simcore.observed.log import CleaningLog
from simcore.observed.trips import SCHEDULED


def with_visits_matched(
    frame: pl.DataFrame, possible: pl.DataFrame, planned: pl.DataFrame
) -> pl.DataFrame:
    """Adds the `visit` and its `stop`, which are null for a call that is not in the timetable.

    Where a trip calls twice at a place, the row's scheduled time tells which call it is, or else
    the delay that the trip has at its other calls.
    """
    names = set(planned["trip"].unique()) - set(frame["planned_trip"].unique())
    # A feed's trip that leaves the mapped track and comes back is several in the timetable.
    whole = {name: re.sub(r" \(\d+\)$", "", name) for name in names}
    calls = planned.select("visit", "stop", "due", planned_trip=pl.col("trip").replace(whole))
    rows = frame.select(
        *("row", JOURNEY, "planned_trip", "place"),
        time=pl.coalesce(SCHEDULED, TIME),
        is_planned=SCHEDULED.is_not_null(),
    )
    options = _options(rows, calls.join(possible, "stop")).with_columns(
        off=within_a_day(pl.col("time") - pl.col("due")), is_only=pl.col("row").is_unique()
    )
    usual = pl.col("off").filter("is_only").median().over(JOURNEY, "is_planned").fill_null(0)
    options = options.select("row", "visit", "stop", "is_only", miss=(pl.col("off") - usual).abs())
    nearest = options.filter(~pl.col("is_only")).sort("miss", "visit").unique("row", keep="first")
    best = pl.concat([options.filter("is_only"), nearest]).drop("is_only")
    return frame.join(best, "row", "left", maintain_order="left")


def _options(rows: pl.DataFrame, calls: pl.DataFrame) -> pl.DataFrame:
    """The visits that each row may be. Consecutive calls at one stop are matched in order."""
    visit, at = pl.col("visit"), ("planned_trip", "place")
    is_run = ((visit.max() - visit.min() + 1 == pl.len()) & (pl.len() > 1)).over(at)
    options = rows.with_row_index().join(calls.with_columns(is_run=is_run), at)
    turn, call = (pl.col(n).rank("dense").over(JOURNEY, "place") for n in ("index", "visit"))
    are_as_many = (pl.col("index").n_unique() == visit.n_unique()).over(JOURNEY, "place")
    runs = options.filter("is_run").filter(~are_as_many | (turn == call))
    return pl.concat([options.filter(~pl.col("is_run")), runs])


def with_the_plan(frame: pl.DataFrame, planned: pl.DataFrame, log: CleaningLog) -> pl.DataFrame:
    """Joins the timetable's columns. Of several rows for one visit, the nearest in time wins."""
    call = pl.col(JOURNEY).cast(pl.Int64) * len(planned) + pl.col("visit")
    rivals = frame.filter(call.is_duplicated(), call.is_not_null())
    outdone = rivals.filter(pl.col("miss").rank("ordinal").over(call) > 1)["row"]
    frame = frame.with_columns(visit=pl.when(~pl.col("row").is_in(outdone.implode())).then("visit"))
    known = planned.drop("trip", "stop", "before", "metres").rename({"line": "planned_line"})
    frame = frame.join(known, "visit", "left", maintain_order="left")
    log.note(
        frame.filter(pl.col("visit").is_null(), pl.col("stop").is_not_null()),
        "observed.unscheduled",
        "the trip or its call is not in the timetable, so it counts for running and halting times "
        "only",
        "trip",
    )
    return frame.with_columns(
        line=pl.coalesce("planned_line", "line"),
        is_first=pl.col("is_first").fill_null(pl.col("row") == pl.col("row").first().over(JOURNEY)),
        is_last=pl.col("is_last").fill_null(pl.col("row") == pl.col("row").last().over(JOURNEY)),
        holds=pl.col("holds").fill_null(False),
    )
