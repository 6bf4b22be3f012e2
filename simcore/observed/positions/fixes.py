"""Positions as a few flat arrays: vehicle after vehicle, in the order of time, and each once."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import polars as pl
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.findings import Findings, ScenarioError, quoted
from simcore.inputs.coordinates import to_metres
from simcore.observed.columns import tidied
from simcore.observed.positions.cells import as_number, as_text, as_time
from simcore.observed.positions.clock import Calendar, Clock
from simcore.observed.positions.courses import Courses
from simcore.observed.positions.tracking import Faults

_TAG = {
    **dict.fromkeys(("vehicle", "trip", "line", "date", "written"), pl.String),
    "offset": pl.Float64,
}
_FIX = {"tag": pl.UInt32, "clock": pl.Float64, "x": pl.Float32, "y": pl.Float32}
_SQUARE, _ROW = 500.0, 1 << 20  # m, and squares
_BRISKEST, _FASTEST, _NOISE = 1.3, 20.0, 30.0  # m/s², m/s and m
_OFTEN = 0.3


@dataclass(frozen=True)
class Fixes:
    times: Floats  # on the `clock`
    xy: NDArray[np.float32]  # from the courses' origin
    tags: NDArray[np.uint32]  # rows of `labels`
    labels: pl.DataFrame  # the vehicle, the trip and the line, which few fixes differ in
    firsts: Ints  # each vehicle's first fix, and the end
    clock: Clock


class FixCollector:
    """Keeps 20 bytes of each position that is near the track."""

    def __init__(self, courses: Courses, crs: str | None, faults: Faults, findings: Findings):
        self._origin, self._crs = courses.origin, crs
        self._faults, self._findings = faults, findings
        squares = np.unique(np.floor(courses.rails.points[::10, :2] / _SQUARE), axis=0)
        around = [squares + shift for shift in product((-1, 0, 1), repeat=2)]
        self._near = np.unique(np.concatenate(around) @ [_ROW, 1])
        self._tags, self._parts = (
            pl.DataFrame(schema={"key": pl.UInt64, **_TAG}),
            [pl.DataFrame(schema=_FIX)],
        )
        self.count = self.kept = self.far = self.repeats = 0
        self.example = ""  # of where the positions lie

    def add(self, block: pl.DataFrame) -> None:
        """`block` has each position's `file` and `row`, and its table's columns, of any type."""
        if block.is_empty():
            return
        names = (
            (as_text(block[name]) if name in block else pl.lit(None, pl.String)).alias(name)
            for name in ("vehicle", "trip", "line", "date")
        )
        frame = as_time(block["time"]).rename({"date": "written"})
        frame = frame.with_columns(*names, *self._metres(block))
        frame = frame.with_columns(vehicle=pl.coalesce("vehicle", "trip"))
        needed = pl.col("vehicle", "clock", "x", "y").is_not_null()
        is_whole = frame.select(pl.all_horizontal(needed)).to_series()
        self._count_faults(block.filter(~is_whole), frame.filter(~is_whole))
        frame = frame.filter(is_whole)
        squares = pl.Series(np.floor(frame["x", "y"].to_numpy() / _SQUARE) @ [_ROW, 1])
        near = frame.filter(squares.is_in(pl.Series(self._near).implode()))
        self.count, self.far = self.count + len(frame), self.far + len(frame) - len(near)
        self._keep(near)

    def _count_faults(self, block: pl.DataFrame, frame: pl.DataFrame) -> None:
        """Counts the unreadable rows, and notes why the first is. Blank rows do not count."""
        cells = tidied(pl.exclude("file", "row").cast(pl.String))
        is_filled = block.select(pl.any_horizontal(cells.is_not_null())).to_series()
        if count := int(is_filled.sum()):
            given, read = (each.filter(is_filled).row(0, named=True) for each in (block, frame))
            why = "the coordinates are missing, or are no numbers"
            if read["vehicle"] is None:
                why = "the vehicle is not named"
            elif read["clock"] is None:
                why = (
                    f"{quoted(given['time'])} is not a time"
                    if given["time"]
                    else "there is no time"
                )
            self._faults.add("positions.bad_record", count, given["file"], given["row"], why)
            self.count += count

    def _metres(self, block: pl.DataFrame) -> list[pl.Series]:
        in_degrees = (
            "lat" in block
            and "lon" in block
            and (self._crs or "x" not in block or "y" not in block)
        )
        names = ("lon", "lat") if in_degrees else ("x", "y")
        points = np.column_stack([as_number(block[name]).to_numpy() for name in names])
        points[(points == 0).all(axis=1) & bool(in_degrees)] = np.nan  # a receiver with no fix
        if not self.example and len(known := points[np.isfinite(points).all(axis=1)]):
            self.example = ", ".join(
                f"{n} {v:.8g}" for n, v in zip(names, known[len(known) // 2], strict=True)
            )
        if in_degrees:
            points = to_metres(points, self._crs or self._ask_for_the_system())
        points = np.clip(points - self._origin, -1e8, 1e8)
        return [pl.Series(n, v, nan_to_null=True) for n, v in zip("xy", points.T, strict=True)]

    def _ask_for_the_system(self) -> str:
        self._findings.error(
            "positions.needs_crs",
            "the positions are latitudes and longitudes, and the drawing's coordinate system is "
            'not known. Name it in the setting network.crs, like "EPSG:2178", or give the '
            "positions as x and y in the drawing's metres.",
        )
        raise ScenarioError(self._findings)

    def _keep(self, frame: pl.DataFrame) -> None:
        frame = frame.with_columns(key=pl.struct(*_TAG).hash())
        new = frame.select("key", *_TAG).unique("key", keep="first", maintain_order=True)
        new = new.join(self._tags, "key", "anti", maintain_order="left")
        self._tags = pl.concat([self._tags, new], rechunk=True)
        frame = frame.join(
            self._tags.select("key").with_row_index("tag"), "key", maintain_order="left"
        )
        part = frame.select(pl.col(name).cast(kind) for name, kind in _FIX.items())
        self._parts.append(part.unique(maintain_order=True))
        self.kept += len(self._parts[-1])
        self.repeats += len(part) - len(self._parts[-1])

    def finish(self, calendar: Calendar) -> Fixes:
        frame, self._parts = pl.concat(self._parts), []
        tags, clocks = frame["tag"].to_numpy(), frame["clock"].to_numpy()
        xy = frame["x", "y"].to_numpy(order="c")
        del frame
        labels = self._tags.with_columns(number=pl.col("vehicle").rank("dense") - 1)
        vehicles = labels["number"].to_numpy()
        times, clock = calendar.read(labels, tags, clocks, xy)
        del clocks
        undated = int(np.isnan(times).sum())
        why = "the date cannot be read"
        self._faults.add("positions.bad_record", undated, self._findings.file or "", why=why)
        order = np.lexsort((times, vehicles[tags]))
        order = order[~np.isnan(times)[order]]
        times, xy, tags = times[order], xy[order], tags[order]
        del order
        is_new = _are_new(times, xy, vehicles[tags])
        self.repeats += len(is_new) - int(is_new.sum())
        times, xy, tags = times[is_new], xy[is_new], tags[is_new]
        firsts = np.searchsorted(vehicles[tags], np.arange(labels["number"].n_unique() + 1))
        return Fixes(
            times, xy, tags, labels.select("vehicle", "trip", "line"), np.unique(firsts), clock
        )


def _are_new(times: Floats, xy: NDArray[np.float32], vehicles: NDArray[np.uint32]) -> Bools:
    """Which fixes to keep. One that repeats the last place is stale, or its vehicle stands.

    The last of such a series is kept, to show until when it stood, unless the vehicle could not
    have got from there to its next fix. If that is so often, the feed's repeats all mean nothing.
    """
    is_new = np.ones(len(times), dtype=bool)
    is_own = vehicles[1:] == vehicles[:-1]
    is_again = is_own & (xy[1:] == xy[:-1]).all(axis=1)
    is_new[1:] = ~is_again
    lasts = np.flatnonzero(is_again[:-1] & ~is_again[1:] & is_own[1:]) + 1
    seconds = times[lasts + 1] - times[lasts]
    gathering = np.minimum(seconds, _FASTEST / _BRISKEST)
    reach = _BRISKEST * gathering**2 / 2 + _FASTEST * (seconds - gathering) + _NOISE
    is_stale = np.hypot(*(xy[lasts + 1] - xy[lasts]).T) > reach
    if is_stale.sum() < _OFTEN * len(lasts):
        is_new[lasts[~is_stale]] = True
    is_new[1:] &= ~(is_own & is_again & (times[1:] == times[:-1]))
    return is_new
