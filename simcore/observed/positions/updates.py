"""Stop visits from trip updates: the last time given for each event, if no distant forecast."""

import numpy as np
import polars as pl

from simcore.clock import DAY
from simcore.findings import Findings, ScenarioError, counted, quoted
from simcore.kpis.schedule import Schedule
from simcore.observed.positions.cells import as_number, as_text, as_unix
from simcore.observed.positions.clock import Calendar, Clock
from simcore.observed.positions.columns import UPDATE_COLUMNS
from simcore.observed.positions.options import feed_id
from simcore.observed.positions.zones import report_shifts, shift_by_delays
from simcore.observed.trips import ASK_FOR_ZONE

NEAR = 60.0  # s before an event, within which a prediction counts

_TEXTS = ("trip", "line", "date", "stop", "trip_status", "status")
_EVENT = ("trip", "date", "stop", "sequence", "side")
_ANOTHER_DAY = 6 * 3600.0  # s with no word on an event
_NO_CALL = ("SKIPPED", "NO_DATA", "1", "2")
_CANCELLED = ("CANCELED", "CANCELLED", "DELETED", "3", "7")
_MOSTLY = 0.9
_BATCH = 1_000_000  # rows


class UpdateCollector:
    def __init__(self, schedule: Schedule) -> None:
        self._planned = pl.DataFrame(
            {
                "name": pl.Series(schedule.trip_names).gather(schedule.trips),
                "stop": pl.Series(schedule.stop_names).gather(schedule.stops),
                "arrival": schedule.arrivals,
                "departure": schedule.departures,
            }
        ).with_columns(trip=feed_id("name"))
        self._stops, self._trips = (self._planned[n].unique().implode() for n in ("stop", "trip"))
        self._parts: list[pl.DataFrame] = []
        self._unreduced = self.count = self._elsewhere = 0
        self._last = -np.inf  # the time of the newest update

    def add(self, block: pl.DataFrame) -> None:
        if block.is_empty():
            return
        self.count += len(block)
        absent = (pl.lit(None, pl.String).alias(n) for n in UPDATE_COLUMNS if n not in block)
        block = block.with_columns(absent)
        frame = pl.DataFrame(
            [
                *(as_text(block[name]).alias(name) for name in _TEXTS),
                *(as_number(block[n]) for n in ("sequence", "arrival_delay", "departure_delay")),
                *(as_unix(block[name]).alias(name) for name in ("arrival", "departure", "made")),
            ]
        ).drop_nulls(["trip", "made"])
        self._last = np.max(frame["made"].to_numpy(), initial=self._last)
        is_ours = pl.when(pl.col("stop").is_null()).then(pl.col("trip").is_in(self._trips))
        own = frame.filter(is_ours.otherwise(pl.col("stop").is_in(self._stops)))
        self._elsewhere += len(block) - len(own)
        self._parts.append(_latest(_events(own)))
        self._unreduced += len(self._parts[-1])
        if self._unreduced > _BATCH:
            self._parts, self._unreduced = [_latest(pl.concat(self._parts))], 0

    def finish(
        self, calendar: Calendar, last_message: float, findings: Findings
    ) -> pl.DataFrame | None:
        """A row for each call, with its times in seconds since the start of its `day`."""
        if self._elsewhere:
            findings.info(
                "positions.other_updates",
                f"{counted(self._elsewhere, 'trip update')} had no trip, no time of its own, or no "
                "stop of the scenario, and counted for nothing.",
            )
        if not self._parts or (events := _latest(pl.concat(self._parts))).is_empty():
            return None
        events = self._with_plans(self._with_stops(_without_cancelled(events, findings), findings))
        events = _in_local_time(events, calendar, findings)
        return _as_calls(_that_happened(events, max(self._last, last_message), findings))

    def _with_stops(self, events: pl.DataFrame, findings: Findings) -> pl.DataFrame:
        """Fills in stops from sequence numbers, for trips whose updates cover all their calls."""
        stops = self._planned.select(
            "trip",
            known="stop",
            place=pl.int_range(pl.len()).over("trip"),
            size=pl.len().over("trip"),
        )
        sequence = pl.col("sequence")
        events = events.with_columns(
            place=sequence.rank("dense").over("trip").cast(pl.Int64) - 1,
            size=sequence.drop_nulls().n_unique().over("trip"),
        ).join(stops, ["trip", "place", "size"], "left", maintain_order="left")
        events = events.with_columns(pl.col("stop").fill_null(pl.col("known")))
        if count := events["stop"].null_count():
            findings.warning(
                "positions.no_stop",
                f"{counted(count, 'time')} in trip updates had only a sequence number, which does "
                "not tell the stop, and counted for nothing. Ask for a feed with stop_id.",
            )
        return events.drop_nulls("stop")

    def _with_plans(self, events: pl.DataFrame) -> pl.DataFrame:
        """Adds when each is `due`, if its trip calls there once, and when that is `under_way`."""
        planned = self._planned.unique(["trip", "stop"], keep="none")
        middle = self._planned.group_by("trip").agg(under_way=pl.col("departure").median())
        events = events.join(planned, ["trip", "stop"], "left", maintain_order="left")
        due = pl.when(pl.col("side") == "arrival").then("arrival").otherwise("departure")
        return events.with_columns(due=due).join(middle, "trip", "left", maintain_order="left")


def _events(frame: pl.DataFrame) -> pl.DataFrame:
    """The last update of each arrival and each departure, since a feed may drop past ones."""
    is_cancelled = pl.col("trip_status").str.to_uppercase().is_in(_CANCELLED)
    is_cancelled = (
        is_cancelled | pl.col("status").str.to_uppercase().is_in(_CANCELLED[:3])
    ).fill_null(False)
    is_void = pl.col("status").str.to_uppercase().is_in(_NO_CALL).fill_null(False) | is_cancelled
    events = pl.concat(
        frame.select(
            *(*_EVENT[:-1], "line", "made"),
            side=pl.lit(side),
            time=side,
            delay=f"{side}_delay",
            is_void=is_void,
            is_cancelled=is_cancelled,
        )
        for side in ("arrival", "departure")
    )
    return events.filter(pl.col("is_void") | pl.coalesce("time", "delay").is_not_null())


def _latest(events: pl.DataFrame) -> pl.DataFrame:
    events = events.sort("made", maintain_order=True)
    return events.filter((-pl.col("made").diff(-1).over(_EVENT)).fill_null(np.inf) > _ANOTHER_DAY)


def _without_cancelled(events: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    cancelled = events.filter("is_cancelled").select("trip", "date", cancelled="made").unique()
    since = pl.col("cancelled") - pl.col("made")
    void = events.with_row_index().join(cancelled, ["trip", "date"], nulls_equal=True)
    undone = void.filter(since.is_between(0, _ANOTHER_DAY))["index"].implode()
    kept = events.with_row_index().filter(~pl.col("is_void"), ~pl.col("index").is_in(undone))
    if len(kept) < len(events):
        first = events.filter("is_void")["trip"][0]
        findings.info(
            "observed.no_call",
            "calls that trip updates mark as skipped, cancelled or not recorded are left out, like "
            f"those of trip {quoted(first)}.",
        )
    return kept


def _in_local_time(events: pl.DataFrame, calendar: Calendar, findings: Findings) -> pl.DataFrame:
    """Adds the service `day`, and its `start` in Unix seconds. A delay becomes a time."""
    clock, about = Clock(calendar.night, calendar.zone), pl.coalesce("time", "made")
    events = events.with_columns(offset=clock.offsets(events.select(about).to_series().to_numpy()))
    if not calendar.zone and len(events):
        delays = events.select(
            utc_day=about // DAY, delay=pl.col("time") - pl.col("due")
        ).drop_nulls()
        shifts = {key[0]: shift_by_delays(own["delay"]) for key, own in delays.group_by("utc_day")}
        known = {day: shift for day, shift in sorted(shifts.items()) if shift is not None}
        if not known:
            message = f"the trip updates are in UTC, and do not tell the time zone. {ASK_FOR_ZONE}"
            findings.error("observed.needs_time_zone", message)
            raise ScenarioError(findings)
        report_shifts(set(known.values()), findings)
        offset = (about // DAY).replace_strict(known, default=next(iter(known.values())))
        events = events.with_columns(offset=offset)
    local = about + pl.col("offset")
    dated = (
        pl.col("date").str.replace_all("-", "").str.to_date("%Y%m%d", strict=False).cast(pl.Int64)
    )
    by_plan = ((local - pl.coalesce("due", "under_way")) / DAY).round()
    # With no time of its own, an update may be on a trip that is a day ahead.
    stated = pl.when(pl.col("time").is_null()).then(dated)
    day = pl.coalesce(stated, by_plan, dated, (local - calendar.night) // DAY).cast(pl.Int64)
    events = events.with_columns(day=day).with_columns(start=pl.col("day") * DAY - pl.col("offset"))
    return events.with_columns(
        pl.col("time").fill_null(pl.col("start") + pl.col("due") + pl.col("delay"))
    )


def _that_happened(events: pl.DataFrame, end: float, findings: Findings) -> pl.DataFrame:
    ahead = pl.col("time") - pl.col("made")
    kept = events.filter(ahead <= NEAR, pl.col("time") <= end)
    if predicted := len(kept.filter(ahead > 0)):
        findings.warning(
            "positions.predicted",
            f"{predicted:,} of the {counted(len(kept), 'time')} from trip updates are the feed's "
            f"last prediction, made at most {NEAR:.0f} s ahead, and were not measured.",
        )
    if len(kept) < len(events):
        findings.info(
            "positions.far_prediction",
            f"{counted(len(events) - len(kept), 'time')} in trip updates had not come when the "
            "feed last gave them, and are left out as predictions.",
        )
    return kept


def _as_calls(events: pl.DataFrame) -> pl.DataFrame:
    seconds = pl.col("time") - pl.col("start")
    calls = events.group_by("day", "trip", "stop", "sequence", maintain_order=True).agg(
        pl.col("line").first(),
        *(
            seconds.filter(pl.col("side") == side).last().alias(side)
            for side in ("arrival", "departure")
        ),
    )
    both = calls.drop_nulls(["arrival", "departure"])
    if (both["arrival"] == both["departure"]).sum() > _MOSTLY * len(both):
        # Such a feed has one time for a call, and does not mean that no vehicle halts.
        is_first = pl.col("departure") == pl.col("departure").min().over("day", "trip")
        calls = calls.with_columns(
            departure=pl.when(is_first | pl.col("arrival").is_null()).then("departure")
        )
    return calls.with_columns(vehicle=pl.lit(None, pl.String))
