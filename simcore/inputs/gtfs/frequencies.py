"""Trips that a feed gives as a headway."""

from collections import defaultdict

import polars as pl

from simcore.inputs.gtfs.calls import seconds_of
from simcore.inputs.gtfs.feed import Feed


def read_starts(feed: Feed) -> dict[str, list[range]]:
    """By trip, the departures from its first stop. A period's end belongs to the next period."""
    frame = feed.frame("frequencies", ("trip_id", "start_time", "end_time", "headway_secs"))
    start, end = (seconds_of(pl.col(name)).cast(pl.Int64) for name in ("start_time", "end_time"))
    headway = pl.col("headway_secs").cast(pl.Int32, strict=False)
    for column, is_bad, problem in (
        ("start_time", start.is_null(), "is not a time like 07:05:00"),
        ("end_time", (end < start).fill_null(True), "is not a time after start_time"),
        ("headway_secs", (headway < 1).fill_null(True), "is not a whole number above 0"),
    ):
        frame = feed.without("frequencies", frame, is_bad, column, problem)
    starts = defaultdict(list)
    for trip, first, last, step in frame.select(
        "trip_id", start.alias("start"), end.alias("end"), headway
    ).iter_rows():
        starts[trip].append(range(first, max(last, first + 1), step))
    return dict(starts)
