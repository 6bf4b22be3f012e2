"""The rows of transfers.txt that tie one trip to another."""

from collections.abc import Collection, Mapping

import polars as pl

from simcore.findings import Findings, counted, quoted
from simcore.inputs.gtfs.feed import Feed, decimal, is_among
from simcore.inputs.gtfs.parsing import ROW
from simcore.publishing.feed_trips import FeedTrip

_TRIPS, _STOPS = ("from_trip_id", "to_trip_id"), ("from_stop_id", "to_stop_id")
_IN_SEAT, _IMPOSSIBLE = "4", ("3", "5")


def read_ties(feed: Feed, trips: Collection[str]) -> pl.DataFrame:
    columns = (*_TRIPS, *_STOPS, "transfer_type", "min_transfer_time")
    is_of_them = pl.any_horizontal(is_among(column, trips) for column in _TRIPS)
    ties = feed.frame("transfers", (), columns, is_of_them)
    ties = ties.filter(~pl.col("transfer_type").is_in(_IMPOSSIBLE))
    return ties.with_columns(decimal("min_transfer_time").fill_null(0))


def tied_trips(ties: pl.DataFrame) -> set[str]:
    return {name for column in _TRIPS for name in ties[column]} - {""}


def check_ties(
    ties: pl.DataFrame, old: Mapping[str, FeedTrip], new: Mapping[str, FeedTrip], findings: Findings
) -> None:
    """Warns of those that could be made, and now cannot. They stay: the planner must decide."""
    broken = []
    for tie in ties.iter_rows(named=True):
        names = [tie[column] for column in _TRIPS]
        if all(name in old for name in names):
            before, after = ([trips.get(n, old[n]) for n in names] for trips in (old, new))
            is_together = [one.block == other.block != "" for one, other in (before, after)]
            is_parted = tie["transfer_type"] == _IN_SEAT and is_together == [True, False]
            stops = tie["from_stop_id"], tie["to_stop_id"]
            waits = [_wait(one, other, *stops) for one, other in (before, after)]
            if is_parted or waits[1] < tie["min_transfer_time"] <= waits[0]:
                broken.append((tie[ROW], quoted(names[0]), quoted(names[1])))
    if broken:
        row, first, second = broken[0]
        findings.about(f"{findings.file}/transfers.txt").warning(
            "publishing.transfer_broken",
            f"{counted(len(broken), 'transfer')} between trips can no longer be made, such as that "
            f"from {first} to {second}. Mend or remove those rows of transfers.txt.",
            row,
        )


def _wait(first: FeedTrip, second: FeedTrip, start: str, end: str) -> float:
    arrivals = [call for call, stop in enumerate(first.stops) if stop == start] or [-1]
    departures = [call for call, stop in enumerate(second.stops) if stop == end] or [0]
    return float(second.times[departures[0], 1] - first.times[arrivals[-1], 0])
