"""The stops of a feed."""

import polars as pl

from simcore.inputs.gtfs.feed import Feed, decimal, is_on_earth, tidied
from simcore.inputs.timetable.trips import ListedStop


def read_stops(feed: Feed) -> pl.DataFrame:
    """Reads all stops. A platform with no name or position takes those of its station."""
    columns = ("stop_name", "stop_code", "parent_station", "stop_lon", "stop_lat")
    blocks = (
        tidied(block).with_columns(decimal("stop_lon"), decimal("stop_lat"))
        for block in feed.blocks("stops", ("stop_id",), columns)
    )
    stops = (
        feed.gathered("stops", blocks)
        .filter(pl.col("stop_id").is_last_distinct())
        .with_columns(
            pl.when(is_on_earth("stop_lon", "stop_lat")).then(pl.col("stop_lon", "stop_lat"))
        )
    )
    stations = stops.filter(pl.col("stop_id") != "").select(
        parent_station="stop_id", name="stop_name", lon="stop_lon", lat="stop_lat"
    )
    own, of_station = (pl.col(name).replace("", None) for name in ("stop_name", "name"))
    is_telling = own.str.len_chars() > 2  # a platform is often called just "1" or "B"
    return stops.join(stations, "parent_station", how="left", maintain_order="left").select(
        "stop_id",
        name=pl.coalesce(pl.when(is_telling).then(own), of_station, own, "stop_id"),
        code="stop_code",
        station="parent_station",
        lon=pl.coalesce("stop_lon", "lon"),
        lat=pl.coalesce("stop_lat", "lat"),
    )


def listed_stops(stops: pl.DataFrame, ids: pl.Series) -> dict[str, ListedStop]:
    wanted = stops.filter(pl.col("stop_id").is_in(ids.unique().implode()))
    return {
        stop: ListedStop(name, code, station, None if lon is None else (lon, lat))
        for stop, name, code, station, lon, lat in wanted.iter_rows()
    }
