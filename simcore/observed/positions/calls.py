"""Follows each trip on its own course, and times its calls."""

import numpy as np
import polars as pl

from simcore.clock import DAY
from simcore.findings import Findings, counted
from simcore.observed.positions.courses import Courses
from simcore.observed.positions.fixes import Fixes
from simcore.observed.positions.following import follow
from simcore.observed.positions.habits import learn_habits
from simcore.observed.positions.timing import time_calls
from simcore.observed.positions.tracking import Tracking

_EARLY, _LAYOVER = 15.0, 120.0  # s
_NO_HALT = 5.0  # s, which a vehicle that only slows down may seem to stand for


def calls_of(
    trips: pl.DataFrame,
    legs: pl.DataFrame,
    fixes: Fixes,
    courses: Courses,
    tracking: Tracking,
    findings: Findings,
) -> pl.DataFrame:
    """A row for each call with a time, in seconds since the start of its `day`."""
    spans = trips["first", "after", "other"].to_numpy(order="c")
    followed, has_fixes = follow(courses.rails, fixes.times, fixes.xy, spans)
    trips = trips.filter(has_fixes)
    habits = learn_habits(courses, fixes.times, followed)
    times, tracking.interval = (
        time_calls(courses, habits, fixes.times, followed),
        round(habits.interval, 1),
    )
    is_used = np.zeros(len(fixes.times), dtype=bool)
    is_used[followed.fixes] = True
    tracking.followed = int(is_used.sum())
    tracking.of_trams = int(np.diff(fixes.firsts)[trips["vehicle"].unique().to_numpy()].sum())
    trips = trips.join(legs.select("leg", "name", "due"), "leg", "left", maintain_order="left")
    course = trips["other"].to_numpy()
    sizes = np.diff(courses.first_calls)[course]
    run = np.repeat(np.arange(len(trips)), sizes)
    call = np.arange(len(run)) + (courses.first_calls[course] - np.cumsum(sizes) + sizes)[run]
    times += (trips["offset"] - trips["day"] * DAY).to_numpy()[run, None]
    calls = pl.DataFrame(times.round(1), ["arrival", "departure", "last_start"], nan_to_null=True)
    calls = calls.with_columns(run=run, call=call, due=trips["due"].gather(run))
    calls = _with_times(_with_true_starts(calls), tracking, findings)
    trips = _in_service(trips.with_row_index("run"), calls, tracking, findings)
    calls = calls.join(
        trips.select("day", "vehicle", "name", "line", "trip", run=pl.col("run").cast(pl.Int64)),
        "run",
        maintain_order="left",
    )
    stops = pl.Series(courses.stops).gather(calls["call"])
    names = fixes.labels["vehicle"].gather(fixes.tags[fixes.firsts[:-1]])
    return calls.select(
        "day",
        "line",
        "arrival",
        "departure",
        vehicle=names.gather(calls["vehicle"]),
        stop=stops,
        trip="name",
        given="trip",
    )


def _with_true_starts(calls: pl.DataFrame) -> pl.DataFrame:
    """Takes the later start as the departure where a vehicle only moved up at its terminus."""
    departure, last = pl.col("departure"), pl.col("last_start")
    moved_up = (
        (departure < pl.col("due") - _EARLY) | (last - departure > _LAYOVER) | departure.is_null()
    )
    return calls.with_columns(
        departure=pl.when(moved_up).then(last.fill_null(departure)).otherwise(departure)
    )


def _with_times(calls: pl.DataFrame, tracking: Tracking, findings: Findings) -> pl.DataFrame:
    is_timed = pl.coalesce("arrival", "departure").is_not_null()
    timed = pl.when(is_timed).then("call")
    is_passed = pl.col("call").is_between(timed.min().over("run"), timed.max().over("run"))
    tracking.untimed_visits = len(calls.filter(is_passed & ~is_timed))
    if tracking.untimed_visits:
        findings.warning(
            "positions.untimed",
            f"{counted(tracking.untimed_visits, 'stop visit')} fell into a gap between a vehicle's "
            "positions, and got no time.",
        )
    return calls.filter(is_timed).filter(pl.len().over("run") > 1)


def _in_service(
    trips: pl.DataFrame, calls: pl.DataFrame, tracking: Tracking, findings: Findings
) -> pl.DataFrame:
    """Drops runs that match no trip and seldom halt, as empty. Names the other unmatched runs."""
    halts = calls.group_by(pl.col("run").cast(pl.UInt32)).agg(
        halt=(pl.col("departure") - pl.col("arrival")).median()
    )
    trips = trips.join(halts, "run", maintain_order="left")
    is_trip = pl.col("leg").is_not_null()
    by_time = trips.filter(is_trip & ~pl.col("is_named"))
    tracking.runs, tracking.runs_by_time = len(trips), len(by_time)
    tracking.unsure_runs = int(by_time["is_unsure"].sum())
    if len(by_time):
        findings.warning(
            "positions.matched_by_time",
            f"{len(by_time):,} of {counted(len(trips), 'run')} had no id of the timetable, and got "
            "the trip that fits their stops and times best. A vehicle that is late by over half a "
            "headway may be taken for the next, so such delays are understated.",
        )
    halts_as_a_trip = (pl.col("halt") > _NO_HALT).fill_null(False)
    if len(others := trips.filter(~is_trip)):
        findings.warning(
            "positions.no_trip",
            f"{len(others):,} of {counted(len(trips), 'run')} matched no trip of the timetable. "
            f"Those that halt at the stops, which are {len(others.filter(halts_as_a_trip)):,}, "
            "count for running and halting times only.",
        )
    own = pl.format("{} (run {})", pl.col("trip").fill_null("no trip"), pl.col("run") + 1)
    return trips.filter(is_trip | halts_as_a_trip).with_columns(pl.col("name").fill_null(own))
