"""A timetable as a Polars frame with times in seconds, and such a frame as timetable.csv."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from simcore.inputs.timetable.trips import Trip
from simcore.names import as_cell

_TIMES = ("arrival", "departure")
_MICRO = 1_000_000


def frame_of(trips: Sequence[Trip]) -> pl.DataFrame:
    owners = np.repeat(np.arange(len(trips)), [len(trip.stops) for trip in trips])

    def of_trip(field: str) -> pl.Series:
        return pl.Series([getattr(trip, field) for trip in trips], dtype=pl.String).gather(owners)

    def of_call(field: str, kind: type) -> pl.Series:
        return pl.Series(np.concatenate([np.zeros(0, kind), *(getattr(t, field) for t in trips)]))

    return pl.DataFrame(
        {
            "trip": of_trip("name"),
            "line": of_trip("line"),
            "route": of_trip("route"),
            "stop": pl.Series([stop for trip in trips for stop in trip.stops], dtype=pl.String),
            "arrival": of_call("arrivals", float),
            "departure": of_call("departures", float),
            "block": of_trip("block"),
            "vehicle_type": of_trip("vehicle_type"),
            "timing_point": of_call("timing_points", bool),
        }
    )


def csv_of(frame: pl.DataFrame) -> bytes:
    """Nothing is checked here. The table's reader reports what is wrong, with its row."""
    if not isinstance(frame, pl.DataFrame):
        kind = f"{type(frame).__module__.partition('.')[0]}.{type(frame).__name__}"
        hint = " Convert it with polars.from_pandas." if kind.startswith("pandas") else ""
        raise TypeError(f"a timetable must be a polars.DataFrame, and this is a {kind}.{hint}")
    columns = [_as_text(column) for column in frame if not column.dtype.is_nested()]
    return pl.DataFrame(columns).write_csv().encode()


def _as_text(column: pl.Series) -> pl.Series:
    if column.name in _TIMES and column.dtype == pl.Duration:
        column = column.dt.total_microseconds() / _MICRO
    if column.name in _TIMES and column.dtype.is_numeric():
        column = column.cast(pl.Float64)
        texts = {each: _clock(each) for each in column.drop_nulls().unique()}
        return column.replace_strict(texts, default=None, return_dtype=pl.String)
    if column.dtype == pl.Boolean:
        return column.replace_strict({True: "yes"}, default=None, return_dtype=pl.String)
    column = column.cast(pl.String)
    cells = {each: as_cell(each) or None for each in column.drop_nulls().unique()}
    return column.replace_strict(cells, default=None, return_dtype=pl.String)


def _clock(seconds: float) -> str:
    """Unlike `format_clock`, it keeps fractions of a second."""
    if not np.isfinite(seconds):
        return str(seconds)
    whole, micro = divmod(round(abs(seconds) * _MICRO), _MICRO)
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}.{micro:06}"
    return "-" * (seconds < 0) + text.rstrip("0").rstrip(".")
