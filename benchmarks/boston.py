"""Calibrates Boston's Green Line on the even hours of a real day, and validates on the odd ones.

    make benchmark-calibration

The published schedule lacks half of the trips that ran, so the timetable is made from the
observations: each trip starts at its observed time, and is then left to itself.
"""

import io
import sys
import tempfile
import zipfile
from pathlib import Path

import polars as pl

import simcore

DATA = Path(__file__).parents[2] / "shared" / "data"
OBSERVED = DATA / "avl" / "boston-green-line-2024-02-07.csv"
MIDNIGHT = 1_707_282_000  # of 2024-02-07 in Boston, in Unix seconds
SETTINGS = """\
[operation]
hold = "first"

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


def feed_as_operated() -> bytes:
    """A call's time is its departure, and at a trip's last stop its arrival."""
    stops = pl.read_csv(DATA / "avl" / "boston-green-line-stops.csv", infer_schema=False)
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
    calls = calls.with_columns(time=left - MIDNIGHT).drop_nulls("time")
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
        "stops": stops,
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, table in tables.items():
            archive.writestr(f"{name}.txt", table.write_csv())
    return content.getvalue()


def write_scenario(folder: Path) -> None:
    track = DATA / "osm" / "boston-green-line-2016.osm"
    (folder / track.name).write_bytes(track.read_bytes())
    (folder / "feed.zip").write_bytes(feed_as_operated())
    (folder / "scenario.toml").write_text(SETTINGS, "utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_scenario(Path(scratch))
        scenario = simcore.load_scenario(scratch)
    summary = simcore.calibrate(scenario, OBSERVED, out=next(iter(sys.argv[1:]), None)).summary
    before, after = summary["before"], summary["after"]
    print(
        f"{len(scenario.inputs.timetable.trips):,} trips. {summary['fitted_intervals']} of "
        f"{summary['intervals']} intervals are fitted, {summary['bounded_intervals']} of them at a "
        f"bound, and {after['intervals']} have enough runs in the odd hours to count."
    )
    for name in (name for name in list(after)[1:] if "punctuality" not in name):
        print(f"  {name}: {before[name]:.1%} before, {after[name]:.1%} after")
    met = after["running_time_error"] < 0.05
    print(f"{'met' if met else 'MISSED'}: a median error in running time of under 5%")
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
