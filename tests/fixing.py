"""Positions as a receiver would have reported a simulated day."""

import numpy as np
import polars as pl
from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage

from simcore.inputs.coordinates import to_degrees

CRS = "EPSG:3857"
MIDNIGHT = 1_747_087_200  # of 2025-05-13 in Warsaw, in Unix seconds


def positions_of(motion, every=15.0, noise=8.0, seed=0, behind=0.0):
    """Each vehicle reports at its own phase. The antenna is `behind` metres from the front."""
    chance, pieces = np.random.default_rng(seed), motion.pieces
    lines = {key[0]: path for key, path in motion.paths.group_by("path")}
    phases = chance.uniform(0, every, pieces["vehicle"].max() + 1)
    parts = []
    for (vehicle, trip, path), own in pieces.group_by(
        "vehicle", "trip", "path", maintain_order=True
    ):
        time, distance, speed, acceleration = (
            own["time", "distance", "speed", "acceleration"].to_numpy().T
        )
        times = np.arange(
            np.ceil((time[0] - phases[vehicle]) / every) * every + phases[vehicle], time[-1], every
        )
        piece = np.searchsorted(time, times, "right") - 1
        since = times - time[piece]
        metres = (
            distance[piece] + speed[piece] * since + acceleration[piece] * since**2 / 2 - behind
        )
        x, y = (
            np.interp(metres, lines[path]["distance"], lines[path][n])
            + chance.normal(0, noise, len(times))
            for n in "xy"
        )
        parts.append(
            pl.DataFrame(
                {"vehicle": f"V{vehicle}", "time": times.round(1), "x": x, "y": y, "trip": trip}
            )
        )
    return pl.concat(part for part in parts if len(part)).with_columns(pl.col("x", "y").round(2))


def errors_of(observations, motion, day=0):
    """For each visit of the simulated day, the found times less the true ones, or null."""
    found = observations.calls.filter(day=day).select("visit", seen="arrival", left="departure")
    visits = motion.visits.with_row_index("visit").join(
        found, "visit", "left", maintain_order="left"
    )
    return visits.select(
        *("trip", "stop"),
        is_found=pl.coalesce("seen", "left").is_not_null(),
        arrival=pl.col("seen") - pl.col("arrival"),
        departure=pl.col("left") - pl.col("departure"),
    ).with_columns(halt=pl.col("departure") - pl.col("arrival"))


def in_degrees(rows):
    """And in Unix seconds."""
    lon, lat = to_degrees(rows["x", "y"].to_numpy(), CRS).T
    time = pl.col("time").round().cast(pl.Int64) + MIDNIGHT
    return rows.drop("x", "y").with_columns(time, lon=lon, lat=lat)


def message_of(time, entities):
    header = {"gtfs_realtime_version": "2.0", "timestamp": time}
    return ParseDict({"header": header, "entity": entities}, FeedMessage())


def messages_of(rows):
    """One for each time."""
    for (time,), own in rows.group_by("time", maintain_order=True):
        reports = [
            {
                "vehicle": {"id": row["vehicle"]},
                "trip": {"trip_id": row.get("trip", "")},
                "position": {"latitude": row["lat"], "longitude": row["lon"]},
                "timestamp": time,
            }
            for row in own.iter_rows(named=True)
        ]
        yield time, message_of(time, [{"id": "1", "vehicle": each} for each in reports])
