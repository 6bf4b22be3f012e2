"""Trips that a feed gives as a headway."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import polars as pl

from simcore.clock import format_clock
from simcore.inputs.gtfs.calls import seconds_of
from simcore.inputs.gtfs.feed import Feed, is_among


class Period(NamedTuple):
    starts: range  # from the first stop; a period's end belongs to the next period
    is_exact: bool  # or else the feed promises only the headway
    row: int


def read_periods(feed: Feed, trips: Iterable[str]) -> dict[str, list[Period]]:
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    frame = feed.frame("frequencies", columns, ("exact_times",), is_among("trip_id", trips))
    start, end = (seconds_of(pl.col(name)).cast(pl.Int64) for name in ("start_time", "end_time"))
    headway = pl.col("headway_secs").cast(pl.Int32, strict=False)
    for column, is_bad, problem in (
        ("start_time", start.is_null(), "is not a time like 07:05:00"),
        ("end_time", (end < start).fill_null(True), "is not a time after start_time"),
        ("headway_secs", (headway < 1).fill_null(True), "is not a whole number above 0"),
    ):
        frame = feed.without("frequencies", frame, is_bad, column, problem)
    periods = defaultdict(list)
    frame = frame.with_columns(start_time=start, end_time=end, headway_secs=headway)
    for row, trip, first, last, step, exact in frame.iter_rows():
        periods[trip].append(Period(range(first, max(last, first + 1), step), exact == "1", row))
    return dict(periods)


def run_name(trip: str, start: int) -> str:
    return f"{trip} {format_clock(start)}"


def count_starts(periods: Sequence[Period]) -> int:
    """How many trips the periods make, overlaps included. A trip without periods runs once."""
    return sum(len(period.starts) for period in periods) or 1


def departures(periods: Sequence[Period]) -> dict[int, Period]:
    """Each start time with its period. Of overlapping headways the shortest holds, unless exact."""
    found: dict[int, Period] = {}
    is_covered = bytearray(max((period.starts.stop for period in periods), default=0))
    for period in sorted(periods, key=lambda period: (not period.is_exact, period.starts.step)):
        starts = period.starts
        for start in starts:
            if period.is_exact or not is_covered[start]:
                found.setdefault(start, period)
        if not period.is_exact:
            is_covered[starts.start : starts.stop] = b"\1" * (starts.stop - starts.start)
    return dict(sorted(found.items()))
