"""Scenarios of Boston's Green Line, for a day that was observed.

The published schedule lacks half of the trips that ran. So there is also a timetable that is made
from the observations: each trip starts at its observed time, and is then left to itself.
"""

import io
import zipfile
from pathlib import Path

import polars as pl

DATA = Path(__file__).parents[2] / "shared" / "data"
OBSERVED = DATA / "avl" / "boston-green-line-2024-02-07.csv"
STOPS = DATA / "avl" / "boston-green-line-stops.csv"
MIDNIGHT = 1_707_282_000  # of 2024-02-07 in Boston, in Unix seconds
LEFT_ALONE = '[operation]\nhold = "first"\n\n'
SETTINGS = """\
[observed]
hold_out = "odd_hours"

[observed.columns]
date = "service_date"
trip = "trip_id"
stop = "stop_id"
sequence = "stop_sequence"
arrival = "stop_timestamp"
previous_departure = "move_timestamp"
"""


def calls_as_published() -> pl.DataFrame:
    calls = pl.read_csv(OBSERVED.with_stem(f"{OBSERVED.stem}-schedule"), infer_schema=False)
    calls = calls.with_columns(time=pl.col("arrival_time").cast(pl.Int64))
    calls = calls.sort("trip_id", "time", maintain_order=True)
    return calls.with_columns(stop_sequence=pl.int_range(pl.len()).over("trip_id"))


def calls_as_operated() -> pl.DataFrame:
    """A call's time is its departure, and at a trip's last stop its arrival."""
    stops = pl.read_csv(STOPS, infer_schema=False)
    calls = (
        pl.read_csv(
            OBSERVED,
            schema_overrides={"stop_id": pl.String, "trip_id": pl.String},
            infer_schema_length=None,
        )
        .filter(
            ~pl.col("trip_id").str.starts_with("NONREV"),
            pl.col("stop_id").is_in(stops["stop_id"].implode()),
        )
        .unique(["trip_id", "stop_id"], keep="first", maintain_order=True)
        .sort("trip_id", "stop_sequence")
    )
    left = pl.coalesce(pl.col("move_timestamp").shift(-1).over("trip_id"), "stop_timestamp")
    return calls.with_columns(time=left - MIDNIGHT).drop_nulls("time")


def feed_of(calls: pl.DataFrame) -> bytes:
    time = pl.col("time").cum_max().over("trip_id")
    parts = (time // 3600, time // 60 % 60, time % 60)
    clock = pl.concat_str((part.cast(pl.String).str.zfill(2) for part in parts), separator=":")
    tables = {
        "agency": pl.DataFrame({"agency_name": ["MBTA"], "agency_timezone": ["America/New_York"]}),
        "calendar_dates": pl.DataFrame(
            {"service_id": ["day"], "date": [20240207], "exception_type": [1]}
        ),
        "routes": calls.select(pl.col("route_id").unique()).with_columns(route_type=0),
        "trips": calls.unique("trip_id").select("trip_id", "route_id", service_id=pl.lit("day")),
        "stop_times": calls.select(
            "trip_id", "stop_id", "stop_sequence", arrival_time=clock, departure_time=clock
        ),
        "stops": pl.read_csv(STOPS, infer_schema=False),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, table in tables.items():
            archive.writestr(f"{name}.txt", table.write_csv())
    return content.getvalue()


def write_scenario(folder: Path, *, is_published: bool = False) -> None:
    track = DATA / "osm" / "boston-green-line-2016.osm"
    (folder / track.name).write_bytes(track.read_bytes())
    calls = calls_as_published() if is_published else calls_as_operated()
    (folder / "feed.zip").write_bytes(feed_of(calls))
    (folder / "scenario.toml").write_text(
        SETTINGS if is_published else LEFT_ALONE + SETTINGS, "utf-8"
    )
