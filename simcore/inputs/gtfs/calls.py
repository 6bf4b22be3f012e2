"""Each trip's calls, from stop_times.txt, with the blank times filled in."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

import numpy as np
import polars as pl

from simcore.arrays import Bools, Floats, Ints
from simcore.clock import DAY
from simcore.findings import counted, quoted
from simcore.inputs.gtfs.feed import Feed, some_of
from simcore.inputs.gtfs.parsing import ROW
from simcore.inputs.timetable.table import LONGEST_STEP_OVER_MIDNIGHT
from simcore.inputs.timetable.trips import ListedStop

_CLOCK = r"^[0-9]{1,2}:[0-5][0-9](:[0-5][0-9])?$"
_NOBODY = "1"  # boards, or alights; 2 and 3 are request stops, where a tram may halt
_SLIP = 120.0  # s that a time may lie before the one before it, and still be mended

_OUTCOMES = {
    "gtfs.single_stop": "with fewer than two stops",
    "gtfs.no_times": "without a time at the first or the last stop",
    "gtfs.time_order": "whose times run backwards",
    "gtfs.times_mended": "with a time that steps back by up to 2 minutes, and is moved up",
    "gtfs.midnight": "whose times start again at 00:00, and are taken to run past midnight",
    "gtfs.blank_times": "with blank times, which are filled in by distance",
}
_LEFT_OUT = ("gtfs.single_stop", "gtfs.no_times", "gtfs.time_order")


@dataclass(frozen=True)
class Calls:
    stops: tuple[str, ...]
    times: Floats  # arrival and departure, side by side
    timing_points: Bools
    rows: Ints
    passes: tuple[tuple[int, str], ...] = ()

    def passing(self, is_closed: Bools) -> "Calls":
        """Without the calls that are closed to passengers. A tram still stands at both ends."""
        if not is_closed[1:-1].any():
            return self
        halts = np.concatenate([[True], ~is_closed[1:-1], [True]])
        call_before = (np.cumsum(halts) - 1).tolist()
        return Calls(
            tuple(compress(self.stops, halts)),
            self.times[halts],
            self.timing_points[halts],
            self.rows[halts],
            tuple(compress(zip(call_before, self.stops, strict=True), ~halts)),
        )


def read_calls(
    feed: Feed, frame: pl.DataFrame, trips: Collection[str], stops: dict[str, ListedStop]
) -> dict[str, Calls]:
    """Each trip's calls from its rows of stop_times.txt, unless it cannot be driven."""
    frame = _checked_rows(feed, frame, stops)
    times = frame.select(_seconds("arrival_time"), _seconds("departure_time")).to_numpy()
    times = np.where(np.isnan(times), times[:, ::-1], times)
    is_timed = ~np.isnan(times[:, 0]) & (frame["timepoint"] != "0").to_numpy()
    is_closed = ((frame["pickup_type"] == _NOBODY) & (frame["drop_off_type"] == _NOBODY)).to_numpy()
    is_closed = is_closed & ~(times[:, 1] > times[:, 0])  # with time to stand, as for a new crew
    distances = frame["shape_dist_traveled"].cast(pl.Float64, strict=False).to_numpy()
    rows, stop_ids = frame[ROW].to_numpy(), frame["stop_id"].to_list()
    straight_distances = lru_cache(None)(lambda ids: _along(ids, stops))

    found, noted = {}, defaultdict(list)
    listed = dict(_slices(frame["trip_id"]))
    for trip in trips:
        own = listed.get(trip, slice(0, 0))
        calls = Calls(tuple(stop_ids[own]), times[own].copy(), is_timed[own], rows[own])
        codes = list(_put_in_order(calls.times))
        if not set(codes) & set(_LEFT_OUT):
            if np.isnan(calls.times).any():
                is_stated = (
                    np.isfinite(distances[own]).all() and (np.diff(distances[own]) > 0).all()
                )
                _fill_in(
                    calls.times, distances[own] if is_stated else straight_distances(calls.stops)
                )
                codes.append("gtfs.blank_times")
            found[trip] = calls.passing(is_closed[own])
        for code in codes:
            noted[code].append((trip, calls))
    for code, each in noted.items():
        _report(code, each, feed)
    return found


def seconds_of(text: pl.Expr) -> pl.Expr:
    """Null for what is no clock time."""
    parts = pl.when(text.str.contains(_CLOCK)).then(text).str.split_exact(":", 2).struct
    hour, minute, second = (parts[index].cast(pl.Float64, strict=False) for index in range(3))
    return hour * 3600 + minute * 60 + second.fill_null(0)


def _seconds(column: str) -> pl.Expr:
    return pl.col(f"{column}_s").fill_null(math.nan)


def _checked_rows(feed: Feed, frame: pl.DataFrame, stops: Collection[str]) -> pl.DataFrame:
    clocks = ("arrival_time", "departure_time")
    frame = frame.with_columns(
        *(seconds_of(pl.col(clock)).alias(f"{clock}_s") for clock in clocks),
        order=pl.col("stop_sequence").cast(pl.Float64, strict=False),
    )
    checks = [
        ("stop_sequence", ~pl.col("order").is_finite().fill_null(False), "is not a number"),
        ("stop_id", ~pl.col("stop_id").is_in(list(stops)), "is not in stops.txt"),
        *(
            (c, (pl.col(c) != "") & pl.col(f"{c}_s").is_null(), "is not a time like 07:05:00")
            for c in clocks
        ),
        (
            "stop_sequence",
            ~pl.struct("trip_id", "order").is_first_distinct(),
            "stands twice in its trip",
        ),
    ]
    for column, is_bad, problem in checks:
        frame = feed.without("stop_times", frame, is_bad, column, problem)
    return frame.sort("trip_id", "order")


def _slices(names: pl.Series) -> Iterator[tuple[str, slice]]:
    start = 0
    for length, name in names.rle().struct.unnest().iter_rows():
        yield name, slice(start, start + length)
        start += length


def _put_in_order(times: Floats) -> Iterator[str]:
    """Mends the times in place as far as it can, and gives the codes of what it met."""
    in_turn = times.ravel()
    if len(times) > 1 and (in_turn[1:] >= in_turn[:-1]).all():
        return
    if len(times) < 2 or np.isnan(times[[0, -1]]).any():
        yield "gtfs.single_stop" if len(times) < 2 else "gtfs.no_times"
        return
    is_given = ~np.isnan(times)
    given = times[is_given]
    steps = np.diff(given, prepend=given[0])
    if (steps >= 0).all():
        return
    wraps = steps + DAY <= LONGEST_STEP_OVER_MIDNIGHT
    given += DAY * np.cumsum(wraps)
    times[is_given] = np.maximum.accumulate(given)
    moved = (times[is_given] - given).max()
    if moved > _SLIP:
        yield "gtfs.time_order"
    else:
        yield from ["gtfs.midnight"] * int(wraps.any()) + ["gtfs.times_mended"] * int(moved > 0)


def _along(ids: Sequence[str], stops: dict[str, ListedStop]) -> Floats:
    """The distance to each stop in degrees of latitude, or even steps if a position is unknown."""
    positions = [stops[stop].degrees for stop in ids]
    if None in positions:
        return np.arange(float(len(ids)))
    longitude, latitude = np.array(positions).T
    steps = np.hypot(np.diff(longitude) * np.cos(np.radians(latitude[1:])), np.diff(latitude))
    return np.append(0.0, np.cumsum(steps + 1e-9))


def _fill_in(times: Floats, distances: Floats) -> None:
    """Interpolates blank times by distance, between the timed stops before and after."""
    timed, blank = np.flatnonzero(~np.isnan(times[:, 0])), np.flatnonzero(np.isnan(times[:, 0]))
    after = np.searchsorted(timed, blank)
    start, end = timed[after - 1], timed[after]
    share = (distances[blank] - distances[start]) / (distances[end] - distances[start])
    times[blank] = np.rint(times[start, 1] + share * (times[end, 0] - times[start, 1]))[:, None]


def _report(code: str, trips: list[tuple[str, Calls]], feed: Feed) -> None:
    findings = feed.about("stop_times")
    named = some_of([quoted(trip) for trip, _ in trips])
    message = f"{counted(len(trips), 'trip')} {_OUTCOMES[code]}: {named}."
    row = next(map(int, trips[0][1].rows), None)
    count = sum(len(calls.stops) for _, calls in trips)
    if code in _LEFT_OUT:
        findings.warning(code, f"left out {message}", row, calls=count)
    else:
        findings.info(code, message, row, calls=count)
