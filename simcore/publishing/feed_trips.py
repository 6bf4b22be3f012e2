"""Trips as a feed writes them: with every call, and with blanks where it has no time."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from simcore.arrays import Floats
from simcore.clock import DAY
from simcore.inputs.gtfs.calls import seconds_of
from simcore.inputs.gtfs.feed import Feed
from simcore.inputs.gtfs.parsing import ROW
from simcore.inputs.gtfs.stop_times import StopTimes
from simcore.inputs.timetable.table import LONGEST_STEP_OVER_MIDNIGHT
from simcore.publishing.cut_trips import moved, times_of
from simcore.publishing.outcomes import Outcome


@dataclass(frozen=True)
class FeedTrip:
    """It is written as a copy of the rows of the trip `source`, which is mostly itself."""

    name: str
    source: str
    service: str
    block: str
    rows: list[int]
    sequences: list[str]
    stops: list[str]
    times: Floats  # arrival and departure side by side, and NaN where both are blank
    timepoints: dict[int, bool] = field(default_factory=dict)  # by call, where they are to be set

    @property
    def start(self) -> float:
        return float(self.times[0, 1])

    def later_by(self, seconds: float) -> "FeedTrip":
        return replace(self, times=self.times + seconds)

    def has_calls_of(self, other: "FeedTrip") -> bool:
        is_alike = np.array_equal(self.times, other.times, equal_nan=True)
        return is_alike and self.timepoints == other.timepoints


def read_feed_trips(
    feed: Feed, listed: pl.DataFrame, names: Collection[str]
) -> dict[str, FeedTrip]:
    """The named trips with all their calls. `listed` has the rows of trips.txt."""
    listed = listed.filter(pl.col("trip_id").is_in([*names]))
    order = pl.col("stop_sequence").cast(pl.Float64, strict=False)
    calls = StopTimes(feed, listed).of(listed).filter(order.is_finite())
    calls = calls.sort("trip_id", order, maintain_order=True)
    times = calls.select(seconds_of(pl.col(c)).alias(c) for c in ("arrival_time", "departure_time"))
    seconds = times.to_numpy()
    seconds = np.where(np.isnan(seconds), seconds[:, ::-1], seconds)
    facts = {name: own for name, *own in listed["trip_id", "service_id", "block_id"].iter_rows()}
    rows, sequences, stops = (calls[c].to_list() for c in (ROW, "stop_sequence", "stop_id"))
    trips, start = {}, 0
    for count, name in calls["trip_id"].rle().struct.unnest().iter_rows():
        own, (service, block) = slice(start, start := start + count), facts[name]
        each = rows[own], sequences[own], stops[own], _past_midnight(seconds[own])
        trips[name] = FeedTrip(name, name, service, block, *each)
    return trips


def retimed(old: FeedTrip, outcome: Outcome) -> FeedTrip:
    """With the study's times. A call that was not studied moves with the nearest that was."""
    source, parts, places = outcome.source, outcome.parts, outcome.places
    call_of = {row: call for call, row in enumerate(old.rows)}
    calls = np.array([call_of[row] for row in source.rows[places].tolist()])
    before = times_of([source])[places]
    after = np.rint(times_of(parts))
    is_timed = np.concatenate([part.timing_points for part in parts])
    differs = is_timed != source.timing_points[places]
    timepoints = dict(zip(calls[differs].tolist(), is_timed[differs].tolist(), strict=True))
    new = replace(old, name=outcome.name, block=parts[0].block, timepoints=timepoints)
    if np.array_equal(before, after) and not timepoints:
        return new

    times = moved(old.times, calls, after, after - before)
    filled = old.times.copy()
    filled[calls] = before
    blanks = [call for call in calls.tolist() if np.isnan(old.times[call, 0])]
    for stretch in _between_times(old.times, blanks):
        if not any(map(timepoints.get, stretch)) and _are_in_between(filled, times, stretch, old):
            times[stretch] = np.nan
        else:  # a time that is written counts as exact, unless the row says otherwise
            timepoints.update({call: timepoints.get(call, False) for call in stretch})
    return replace(new, times=times)


def _past_midnight(times: Floats) -> Floats:
    given = times[is_given := ~np.isnan(times)]
    wraps = np.diff(given, prepend=given[:1]) + DAY <= LONGEST_STEP_OVER_MIDNIGHT
    times[is_given] = given + DAY * np.cumsum(wraps)
    return times


def _between_times(times: Floats, blanks: list[int]) -> list[list[int]]:
    """The blank calls, in groups that lie between the same two timed ones."""
    stretches: dict[int, list[int]] = {}
    for call in blanks:
        stretches.setdefault(int(np.isfinite(times[:call, 0]).sum()), []).append(call)
    return [*stretches.values()]


def _are_in_between(before: Floats, after: Floats, stretch: list[int], old: FeedTrip) -> bool:
    """Whether filling in the blanks gives their new times, to the second."""
    timed = np.flatnonzero(np.isfinite(old.times[:, 0]))
    first, last = timed[timed < stretch[0]][-1], timed[timed > stretch[-1]][0]
    share = (before[stretch] - before[first, 1]) / max(before[last, 0] - before[first, 1], 1.0)
    filled = after[first, 1] + share * (after[last, 0] - after[first, 1])
    return bool((abs(filled - after[stretch]) <= 0.5).all())
