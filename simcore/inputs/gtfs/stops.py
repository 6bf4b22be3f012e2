"""The stops of a feed."""

import polars as pl

from simcore.inputs.gtfs.feed import Feed
from simcore.inputs.trips import ListedStop


def read_stops(feed: Feed) -> dict[str, ListedStop]:
    """A platform takes the name and the position of its station where it has none."""
    columns = ("stop_name", "stop_code", "parent_station", "stop_lon", "stop_lat")
    frame = feed.frame("stops", ("stop_id",), columns).with_columns(
        pl.col("stop_lon", "stop_lat").str.replace(",", ".").cast(pl.Float64, strict=False)
    )
    own = {
        stop: ListedStop(name, code, station, _position(longitude, latitude))
        for _, stop, name, code, station, longitude, latitude in frame.iter_rows()
    }
    stops = {}
    for stop_id, stop in own.items():
        station = own.get(stop.station, stop)
        # A platform is often called just "1" or "B".
        name = stop.name if len(stop.name) > 2 else station.name or stop.name or stop_id
        stops[stop_id] = ListedStop(name, stop.code, stop.station, stop.degrees or station.degrees)
    return stops


def _position(longitude: float | None, latitude: float | None) -> tuple[float, float] | None:
    """0, 0 stands for unknown."""
    if longitude is None or latitude is None or longitude == latitude == 0:
        return None
    return (longitude, latitude) if abs(longitude) <= 180 and abs(latitude) <= 90 else None
