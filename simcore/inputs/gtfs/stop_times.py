"""Picks rows from stop_times.txt, which is most of a feed."""

from collections.abc import Iterable, Iterator

import polars as pl

from simcore.inputs.gtfs.feed import Feed, number_among, tidied

_REQUIRED = ("trip_id", "stop_id", "stop_sequence")
_OPTIONAL = (
    *("arrival_time", "departure_time", "timepoint", "shape_dist_traveled"),
    *("pickup_type", "drop_off_type"),
)
_LARGEST_REMEMBERED, _MOST_REMEMBERED = 100 << 20, 1_000_000  # bytes of the file; rows


class StopTimes:
    """The rows of some trips. A city's are remembered, and a nation's are read again."""

    def __init__(self, feed: Feed, trips: pl.DataFrame) -> None:
        self._feed, self._trips = feed, trips
        self._remembered: list[pl.DataFrame] = []

    def served(self, stops: pl.DataFrame) -> pl.DataFrame:
        """The row of `stops` for each stop that a route has on any day, with its route_id."""
        routes = self._trips["route_id"].unique()
        blocks = self._pairs(routes, stops["stop_id"])
        route, stop = self._feed.gathered("stop_times", blocks).unique()
        return stops[stop].with_columns(routes.gather(route))

    def of(self, trips: pl.DataFrame) -> pl.DataFrame:
        """The rows of these trips, which are among those given at first."""
        blocks: Iterable[pl.DataFrame] = self._blocks(trips, _OPTIONAL)
        if remembered := self._remembered:
            is_wanted = self._trips["trip_id"].is_in(trips["trip_id"].implode())
            blocks = (block.filter(is_wanted.gather(block["trip"])) for block in remembered)
            self._remembered = []
        return self._feed.gathered("stop_times", map(tidied, blocks))

    def _pairs(self, routes: pl.Series, stops: pl.Series) -> Iterator[pl.DataFrame]:
        """Distinct routes and stops by block, as numbers: texts would keep the block in memory."""
        route_of_trip = self._trips.select(number_among("route_id", routes)).to_series()
        route, stop = pl.lit(route_of_trip).gather("trip"), number_among("stop_id", stops)
        is_small = self._feed.archive.members["stop_times"].file_size <= _LARGEST_REMEMBERED
        count = 0
        for block in self._blocks(self._trips, _OPTIONAL if is_small else ()):
            self._remembered.append(block)
            if (count := count + len(block)) > _MOST_REMEMBERED or not is_small:
                self._remembered.clear()
            yield block.select(route, stop).drop_nulls().unique()

    def _blocks(self, trips: pl.DataFrame, optional: tuple[str, ...]) -> Iterator[pl.DataFrame]:
        number = number_among("trip_id", trips["trip_id"])
        for block in self._feed.blocks("stop_times", _REQUIRED, optional):
            yield block.with_columns(trip=number).drop_nulls("trip")
