"""Turns records of TIDES and GTFS-ride into the counts or the journeys of an average day.

They come from another's system, like a feed, so a fault costs only its row.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from simcore.clock import DAY, HOUR, parse_clock
from simcore.findings import Findings, counted
from simcore.inputs.demand.columns import amounts
from simcore.inputs.demand.content import Counts, Journeys
from simcore.inputs.demand.record_formats import (
    PASSENGER_EVENTS,
    RIDER_TRIP,
    STATION_ACTIVITIES,
    TRIP_IDS,
    RecordFormat,
)
from simcore.inputs.sheets.table import Table
from simcore.inputs.timetable.trips import Trip

_STAMP = re.compile(r"\S.{5,18}?[ T](\d\d?:\d\d.*)")
_SERIAL_DATES = (20_000, 80_000)
_MISSING = ("NA", "NaN")  # TIDES's words for an empty cell
_ON, _OFF = pl.col("on"), pl.col("off")


def read_records(
    kind: RecordFormat,
    tables: Sequence[Table],
    trips: Sequence[Trip],
    zone: str,
    about: Findings,
    *,
    is_in_the_feed: bool,
) -> Counts | Journeys | None:
    """`zone` is for times in UTC. None if they have no passengers.

    A feed's own records have its ids, so those of other trips are never taken for the trams'.
    """
    tables = [_without_missing(table) for table in tables if len(table)]
    if not tables:
        return None
    if kind is RIDER_TRIP:
        riders = pl.concat(_riders(table, zone) for table in tables)
        is_ours = riders["trip"].is_in([trip.name for trip in trips])
        is_kept = is_ours | (riders["trip"] == "") | (not (is_in_the_feed or is_ours.any()))
        return _journeys(riders.filter(is_kept), about)
    records = pl.concat(_records(kind, table) for table in tables)
    records = records.filter(_ON.is_not_null() | _OFF.is_not_null())
    if not records["on"].sum():
        return None
    calls = _calls(trips)
    matched = records.join(calls, ["trip", "stop"], "semi")
    if len(matched) or is_in_the_feed:
        cells = _by_trip(records, matched, calls, about)
    else:
        cells = _by_time(kind, records, zone, about)
    if not cells["on"].sum():
        return None
    _report_use(kind.title, (matched if len(matched) else records)["date"].n_unique(), about)
    cells = cells.sort("stop", "line", "start", "end")
    starts, ends, on, off = cells.select("start", "end", "on", "off").to_numpy().astype(float).T
    off = off if np.nansum(off) else np.full(len(off), np.nan)
    return Counts(about.file or "", [*cells["stop"]], [*cells["line"]], starts, ends, on, off)


def _without_missing(table: Table) -> Table:
    columns = {
        name: texts if name.endswith("_id") else ["" if t in _MISSING else t for t in texts]
        for name, texts in table.columns.items()
    }
    return replace(table, columns=columns)


def _first_of(table: Table, columns: Sequence[str]) -> pl.Series:
    given = pl.DataFrame({name: table.text(name) for name in columns})
    return given.select(pl.coalesce(pl.all().replace("", None)).fill_null("")).to_series()


def _records(kind: RecordFormat, table: Table) -> pl.DataFrame:
    def total(columns: Sequence[str]) -> pl.Series:
        each = np.array([amounts(table, column) for column in columns])
        return pl.Series(np.where(np.isnan(each).all(0), np.nan, np.nansum(each, 0))).fill_nan(None)

    frame = pl.DataFrame(
        {
            "date": table.text("service_date"),
            "trip": _first_of(table, TRIP_IDS),
            "stop": table.text("stop_id"),
            "time": _first_of(table, kind.times),
            "until": table.text("time_period_end"),
        }
    )
    if kind is not PASSENGER_EVENTS:
        frame = frame.with_columns(on=total(kind.on), off=total(kind.off))
        return frame.filter(pl.Series(table.text("record_use")) != "1")  # a cancellation
    event = pl.Series(table.text("event_type")).str.to_lowercase().str.replace(r"\s+", " ")
    count = pl.lit(total(["event_count"]).fill_null(1.0))
    return frame.with_columns(
        on=pl.when(event == "passenger boarded").then(count),
        off=pl.when(event == "passenger alighted").then(count),
    )


def _calls(trips: Sequence[Trip]) -> pl.DataFrame:
    sizes = [len(trip.stops) for trip in trips]
    owners = np.repeat(np.arange(len(trips)), sizes)
    frame = pl.DataFrame(
        {
            "trip": pl.Series([trip.name for trip in trips], dtype=pl.String).gather(owners),
            "line": pl.Series([trip.line for trip in trips], dtype=pl.String).gather(owners),
            "stop": pl.Series([stop for trip in trips for stop in trip.stops], dtype=pl.String),
            "leaves": np.concatenate([[], *(trip.departures for trip in trips)]),
            "comes": np.concatenate([[], *(trip.arrivals for trip in trips)]),
        }
    )
    trip = pl.col("trip")
    return frame.with_columns(is_first=trip.is_first_distinct(), is_last=trip.is_last_distinct())


def _by_trip(
    records: pl.DataFrame, matched: pl.DataFrame, calls: pl.DataFrame, about: Findings
) -> pl.DataFrame:
    """Each trip's mean over the days that it was counted on, summed by stop, line and hour."""
    total, kept = (float(each["on"].sum()) for each in (records, matched))
    if total - kept >= 0.5:
        about.warning(
            "passengers.other_trips",
            f"{total - kept:,.0f} of its {total:,.0f} boardings are not at calls of the day's "
            "timetable, and are left out. They may be of buses, or of other days' trips.",
        )
    # With no dates, a trip was counted as often as it has rows for each of its stops.
    repeats = pl.when((pl.col("date") == "").all()).then(pl.col("stop").unique_counts().min())
    days = matched.group_by("trip").agg(
        days=repeats.otherwise(pl.col("date").n_unique()), has_off=_OFF.count() > 0
    )
    sums = matched.group_by("trip", "stop").agg(_ON.sum(), _OFF.sum())
    calls = calls.join(sums, ["trip", "stop"], "left", maintain_order="left")
    calls = calls.join(days, "trip", "left", maintain_order="left")
    if len(days) and (missing := calls["trip"].n_unique() - len(days)):
        about.warning(
            "passengers.uncounted_trips",
            f"it has counts for {len(days):,} of the day's {len(days) + missing:,} trips. The "
            "others are taken to be like the counted ones of their line and hour. In an hour with "
            "none, nobody sets off.",
        )
    call, sides = pl.struct("trip", "stop"), []
    # A loop's boardings are at its first call of the stop, and its alightings at the last.
    for name, time, is_own, is_counted, end in (
        ("on", "leaves", call.is_first_distinct(), pl.col("days") > 0, "is_last"),
        ("off", "comes", call.is_last_distinct(), pl.col("has_off"), "is_first"),
    ):
        mean = pl.when(is_counted).then(pl.col(name).fill_null(0) * is_own / pl.col("days"))
        own = calls.with_columns(mean.alias(name), start=pl.col(time) // HOUR * HOUR)
        own = own.group_by("stop", "line", "start", end).agg(pl.col(name).mean() * pl.len())
        sides.append(own.drop_nulls(name).group_by("stop", "line", "start").agg(pl.sum(name)))
    cells = sides[0].join(sides[1], ["stop", "line", "start"], "full", coalesce=True)
    return cells.with_columns(_ON.round(6), _OFF.round(6), end=pl.col("start") + HOUR)


def _by_time(kind: RecordFormat, records: pl.DataFrame, zone: str, about: Findings) -> pl.DataFrame:
    """With no trip to go by, each stop's sum by hour is divided by the number of days."""
    if (records["trip"] != "").any():
        about.warning(
            "passengers.other_trips",
            "none of its trips is in the day's timetable. So all that it counts at the trams' "
            "stops is taken to be of trams, and of every trip. Give the timetable's trip ids.",
        )
    records = records.with_columns(start=_clocks(records, "time", zone, about))
    if kind is STATION_ACTIVITIES:
        records = records.with_columns(end=_clocks(records, "until", zone, about))
        records = records.filter(pl.col("end") > pl.col("start"))
    else:
        hour = pl.col("start") // HOUR * HOUR
        records = records.with_columns(start=hour, end=hour + HOUR)
        records = records.drop_nulls("start") if records["start"].count() else records
    days = records["date"].n_unique()
    cells = records.group_by("stop", "start", "end").agg(_ON.sum() / days, _OFF.sum() / days)
    return cells.with_columns(line=pl.lit(""))


def _riders(table: Table, zone: str) -> pl.DataFrame:
    names = {"date": "service_date", "time": "boarding_time", "trip": "trip_id"}
    names |= {"origin": "boarding_stop_id", "destination": "alighting_stop_id"}
    frame = pl.DataFrame({ours: table.text(theirs) for ours, theirs in names.items()})
    frame = frame.filter(pl.col("origin") != "", pl.col("destination") != "")
    return frame.with_columns(start=_clocks(frame, "time", zone, Findings()) // 900 * 900)


def _journeys(riders: pl.DataFrame, about: Findings) -> Journeys | None:
    if riders.is_empty():
        return None
    _report_use(RIDER_TRIP.title, days := riders["date"].n_unique(), about)
    keys = ["origin", "destination", "start"]
    sums = riders.group_by(keys).len().sort(keys)
    stops, ends = np.unique([*sums["origin"], *sums["destination"]], return_inverse=True)
    origins, destinations = ends.reshape(2, -1)
    starts, counts = sums["start"].to_numpy(), sums["len"].to_numpy() / days
    # They came for the tram that they boarded, so some time before it.
    times = starts - 300, starts + 600
    return Journeys(about.file or "", stops.tolist(), origins, destinations, *times, counts)


def _clocks(records: pl.DataFrame, column: str, zone: str, about: Findings) -> pl.Series:
    """Seconds after the service day's midnight, or null."""
    local = None
    with suppress(KeyError, ValueError, OSError):
        local = ZoneInfo(zone)

    @cache
    def seconds(day: str, text: str) -> float:
        with suppress(ValueError):
            return parse_clock(text)
        with suppress(ValueError, OverflowError):
            time = datetime.fromisoformat(text)
            if time.tzinfo and local:
                time = time.astimezone(local)
            elif time.tzinfo and not time.utcoffset():
                about.warning(
                    "observed.needs_time_zone",
                    "its times are in UTC, and are taken as local. Set observed.time_zone.",
                )
            clock = time.hour * HOUR + time.minute * 60 + time.second
            with suppress(ValueError):
                return clock + DAY * ((time.date() - date.fromisoformat(day[:10])).days == 1)
            return clock
        with suppress(ValueError, OverflowError):  # as a spreadsheet saves it again
            if match := _STAMP.fullmatch(text):
                return parse_clock(match[1])
            if _SERIAL_DATES[0] < float(text) < _SERIAL_DATES[1]:
                return round(float(text) % 1 * DAY)
        return math.nan

    times = pl.Series([*map(seconds, records["date"], records[column])], dtype=pl.Float64)
    times = times.fill_nan(None)
    if unread := times.null_count():
        what = "are left out" if times.count() else "are taken as a day's total"
        message = f"{unread:,} of its rows have no time like 2025-04-23T07:05:00, and {what}."
        about.warning("observed.bad_time", message)
    return times


def _report_use(title: str, days: int, about: Findings) -> None:
    about.warning(
        "passengers.recorded",
        f"it is {title}, and gives the demand as the mean of {counted(days, 'day')}. So "
        "passengers ride, and lengthen the halts. To run without them, set "
        "passengers.use_records = false.",
    )
