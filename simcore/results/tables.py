"""The result tables, as data frames and as CSV."""

import io
import pathlib
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np
import polars as pl
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.experiments.replications import Replication
from simcore.kpis.schedule import Schedule
from simcore.model.records import as_array
from simcore.names import as_cell
from simcore.routes.paths import Path
from simcore.scenario.scenario import Scenario
from simcore.track.curves import Steps

_JUST_BEFORE = 0.01  # m; a row this far before a jump in height keeps the jump sharp


def planned_visits(schedule: Schedule) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "trip": _names(schedule.trip_names, schedule.trips),
            "line": _names(schedule.line_names, schedule.lines),
            "stop": _names(schedule.stop_names, schedule.stops),
            "scheduled_arrival": schedule.arrivals,
            "scheduled_departure": schedule.departures,
        }
    )


def stop_visits(
    planned: pl.DataFrame,
    replication: int,
    arrivals: Floats,
    departures: Floats,
    loads: NDArray[Any] | None = None,
) -> pl.DataFrame:
    """A visit that was missed has no row."""
    names = ("boarded", "alighted", "load")
    counts = [] if loads is None else [pl.Series(n, loads[n].astype(np.int64)) for n in names]
    return planned.select(
        pl.lit(replication).alias("replication"),
        pl.all(),
        pl.Series("arrival", arrivals),
        pl.Series("departure", departures),
        *counts,
    ).filter(pl.col("arrival").is_not_nan())


def kpis(estimates: pl.DataFrame) -> pl.DataFrame:
    return spreadsheet_safe(estimates.with_columns(pl.col(pl.Float64).round(9)))


def pieces_by_movement(replication: Replication) -> NDArray[Any]:
    """Movement after movement, without the pieces that took no time."""
    pieces = replication.pieces[np.argsort(replication.pieces["movement"], kind="stable")]
    lasts = (np.diff(pieces["time"]) > 0) | (np.diff(pieces["movement"]) > 0)
    return pieces[np.flatnonzero(np.append(lasts, True))]


def each_movement(pieces: NDArray[Any]) -> list[NDArray[Any]]:
    """`pieces_by_movement`, cut into an array for each movement."""
    return np.split(pieces, np.flatnonzero(np.diff(pieces["movement"])) + 1)


def trajectories(scenario: Scenario, replication: Replication) -> pl.DataFrame:
    pieces = pieces_by_movement(replication)
    movements, number = scenario.day.movements, pieces["movement"]
    courses = replication.courses[number]
    return pl.DataFrame(
        {
            "replication": np.full(len(pieces), replication.number),
            "vehicle": np.array([movement.vehicle + 1 for movement in movements])[number],
            "trip": _names([movement.name for movement in movements], number),
            "path": _names([path.name for path in scenario.course_paths], courses),
            "length": as_array(scenario.model.courses)["length"][courses],
            "time": pieces["time"].round(6),
            "distance": pieces["position"].round(6),
            "speed": pieces["speed"].round(6),
            "acceleration": pieces["acceleration"].round(6) + 0.0,
        }
    )


def paths(scenario: Scenario) -> pl.DataFrame:
    return pl.concat(_path_rows(path, limits) for path, limits in scenario.day.limits.items())


def spreadsheet_safe(frame: pl.DataFrame) -> pl.DataFrame:
    for name in frame.select(pl.col(pl.String)).columns:
        texts = frame[name].drop_nulls().unique().to_list()
        if changed := {text: cell for text in texts if (cell := as_cell(text)) != text}:
            frame = frame.with_columns(pl.col(name).replace(changed))
    return frame


def observed_visits(
    planned: pl.DataFrame, date: str, arrivals: Floats, departures: Floats
) -> pl.DataFrame:
    """The rows of stop_visits.csv for one observed day, without unrecorded visits."""
    times = pl.DataFrame({"arrival": arrivals, "departure": departures}).fill_nan(None)
    rows = planned.select(pl.lit(as_cell(date)).alias("date"), pl.all()).hstack(times)
    return rows.filter(pl.coalesce("arrival", "departure").is_not_null())


def figures_csv(frame: pl.DataFrame) -> bytes:
    """A whole file, in the form of kpis.csv."""
    buffer = io.BytesIO()
    write_csv(kpis(frame), buffer, header=True)
    return buffer.getvalue()


def append_csv(frame: pl.DataFrame, file: BinaryIO) -> None:
    write_csv(frame, file, header=file.tell() == 0)


def write_csv(frame: pl.DataFrame, file: BinaryIO, *, header: bool) -> None:
    frame.write_csv(file, include_header=header, float_scientific=False)


def _path_rows(path: Path, limits: Steps) -> pl.DataFrame:
    line = path.line
    vertices = line.distance + path.link_starts[0]
    jumps = vertices[1:-1][line.heights[1:, 0] != line.heights[:-1, 1]] - _JUST_BEFORE
    inner = np.concatenate([vertices, limits.starts, jumps]).round(4)
    distance: Floats = np.union1d(inner[(inner > 0) & (inner < path.end)], [0, round(path.end, 4)])
    x, y = line.at(path.on_line(distance)).T
    after = distance + 1e-4  # past the rounding, so that a row has the values that start there
    return pl.DataFrame(
        {
            "path": [path.name] * len(distance),
            "distance": distance,
            "x": x.round(4),
            "y": y.round(4),
            "speed_limit": limits.at(after).round(4),
            "z": line.height_at(path.on_line(after)).round(3),
        }
    )


def _names(names: list[str], numbers: Ints) -> pl.Series:
    return pl.Series(names, dtype=pl.String).gather(numbers)


def write_tables(folder: pathlib.Path, frames: Mapping[str, pl.DataFrame | None]) -> None:
    """Writes each as CSV under its name, and skips those that are None."""
    for name, frame in frames.items():
        if frame is not None:
            (folder / name).write_bytes(figures_csv(frame))
