"""Finds the timetable's stop and visit for each observed row."""

import re
from collections import Counter

import polars as pl

from simcore.clock import DAY
from simcore.findings import did_you_mean
from simcore.model.scenario import Scenario
from simcore.observed.log import CleaningLog

TRIP = ("date", "trip")

_ACTUAL = ("arrival", "departure", "previous_departure")
_ZONE_STEP, _OFF_BY_A_ZONE = 1800, 600  # s


def with_stops_matched(
    frame: pl.DataFrame, scenario: Scenario, planned: pl.DataFrame, log: CleaningLog
) -> pl.DataFrame:
    """By the timetable's id, the drawing's, or a name that only one stop has."""
    served, stop_map = set(planned["stop"].unique()), scenario.inputs.stop_map
    names = {stop: scenario.network.stops[stop].name for stop in served}
    counts = Counter(name.lower() for name in names.values())
    by_name = {name.lower(): stop for stop, name in names.items() if counts[name.lower()] == 1}

    def find(text: str) -> str | None:
        options = (stop_map.resolve(each) for each in (text, text.removesuffix(".0")))
        return next((stop for stop in options if stop in served), by_name.get(text.lower()))

    found = {text: find(text) for text in frame["stop"].unique()}
    unknown = frame.filter(pl.col("stop").is_in([text for text in found if not found[text]]))
    if len(unknown):
        text = unknown.sort("row")["stop"][0]
        advice = did_you_mean(text, names, "If it is one of them, map it in stop_map.csv.")
        what = "the stop is none that the scenario's trips call at, so the row is left out"
        log.note(unknown, "observed.unknown_stop", what, "stop", advice)
    return frame.with_columns(pl.col("stop").replace_strict(found, return_dtype=pl.String))


def with_visits_matched(
    frame: pl.DataFrame, planned: pl.DataFrame, log: CleaningLog
) -> pl.DataFrame:
    """`frame` is in calling order. Rows of trips that are not in the timetable keep no visit."""
    frame = _with_trips_identified(frame, planned, log)
    names = planned["trip"].unique().to_list()
    # A feed's trip that leaves the mapped track and comes back is several in the timetable.
    whole = {
        n: re.sub(r" \(\d+\)$", "", n) for n in set(names) - set(frame["planned_trip"].unique())
    }
    known = planned.drop("before", "metres").rename({"line": "planned_line"})
    known = known.with_columns(planned_trip=pl.col("trip").replace(whole)).drop("trip")
    known = known.with_columns(turn=pl.int_range(pl.len()).over("planned_trip", "stop"))
    frame = frame.with_columns(turn=pl.int_range(pl.len()).over(*TRIP, "stop"))
    frame = frame.join(
        known, on=["planned_trip", "stop", "turn"], how="left", maintain_order="left"
    )
    is_unplanned = pl.col("visit").is_null()
    log.note(
        frame.filter(is_unplanned, pl.col("stop").is_not_null()),
        "observed.unscheduled",
        "the trip or its call is not in the timetable, so it counts for running and halting times "
        "only",
        "trip",
    )
    return _on_the_timetables_clock(frame, log).with_columns(
        line=pl.coalesce("planned_line", "line"),
        is_first=pl.col("is_first").fill_null(pl.col("row") == pl.col("row").first().over(TRIP)),
        is_last=pl.col("is_last").fill_null(pl.col("row") == pl.col("row").last().over(TRIP)),
        holds=pl.col("holds").fill_null(False),
    )


def _with_trips_identified(
    frame: pl.DataFrame, planned: pl.DataFrame, log: CleaningLog
) -> pl.DataFrame:
    """A trip with another id is the timetable's trip that has most of its scheduled times."""
    is_known = pl.col("trip").is_in(planned["trip"].unique().implode())
    scheduled = pl.coalesce("scheduled_departure", "scheduled_arrival").round()
    strangers = frame.filter(~is_known).select(*TRIP, "stop", time=scheduled).drop_nulls()
    strangers = strangers.with_columns(calls=pl.len().over(TRIP))
    times = planned.select("stop", planned_trip="trip", time=pl.col("planned_departure").round())
    votes = (
        strangers.join(times, on=["stop", "time"]).group_by(*TRIP, "planned_trip", "calls").len()
    )
    taken = frame.filter(is_known).select("date", planned_trip="trip").unique()
    best = (
        votes.filter(pl.col("len") >= 2, pl.col("len") > pl.col("calls") / 2)
        .join(taken, on=["date", "planned_trip"], how="anti")
        .sort("len", *TRIP, "planned_trip", descending=[True, False, False, False])
        .unique(TRIP, keep="first", maintain_order=True)
        .unique(["date", "planned_trip"], keep="first", maintain_order=True)
    )
    frame = frame.join(
        best.select(*TRIP, "planned_trip"), on=TRIP, how="left", maintain_order="left"
    )
    what = "the trip's id is not the timetable's, and it was found by its scheduled times"
    log.note(frame.drop_nulls("planned_trip"), "observed.matched_by_time", what, "trip")
    return frame.with_columns(pl.col("planned_trip").fill_null(pl.col("trip")))


def _on_the_timetables_clock(frame: pl.DataFrame, log: CleaningLog) -> pl.DataFrame:
    """Mends clocks that start again at midnight, and days that are off by a time zone."""
    time = pl.coalesce("departure", "arrival")
    expected = pl.col("due").fill_null(time.first(ignore_nulls=True).over(TRIP))
    frame = frame.with_columns(
        pl.col(name) + ((expected - pl.col(name)) / DAY).round() * DAY for name in _ACTUAL
    )
    usual = (time - pl.col("due")).median().over("date")
    shift = (usual / _ZONE_STEP).round() * _ZONE_STEP
    # A delay is never the same all day, so a day that is late throughout has the wrong clock.
    spread = (time - pl.col("due") - usual).abs().median().over("date")
    is_zone = ((usual - shift).abs() < _OFF_BY_A_ZONE) & (spread < _OFF_BY_A_ZONE)
    frame = frame.with_columns(shift=pl.when(is_zone).then(shift).otherwise(0.0))
    for (seconds,), rows in frame.filter(pl.col("shift") != 0).group_by(
        "shift", maintain_order=True
    ):
        way = "ahead of" if seconds > 0 else "behind"
        what = f"times are {abs(seconds) / 3600:g} h {way} the timetable all day, and were moved"
        log.note(rows, "observed.time_zone", what, advice="Check the setting observed.time_zone.")
    return frame.with_columns(pl.col(_ACTUAL) - pl.col("shift"))
