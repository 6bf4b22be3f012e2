"""Puts positions on one continuous clock, and converts that to the timetable's time."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import polars as pl
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.clock import DAY
from simcore.findings import Findings
from simcore.inputs.settings.keys import DateOrder
from simcore.kpis.schedule import Schedule
from simcore.names import natural_order
from simcore.observed.stamps import DATED, date_in, midnights, offset_at, offset_on_the_clock
from simcore.observed.times import days_of

_STRIDE = 1000  # days between two that have names and no dates
_AROUND_MIDNIGHT, _SAME_PLACE = 180.0, 1000.0  # s and m
_QUARTER = 900.0  # s; clocks change on a quarter of an hour


@dataclass(frozen=True)
class Clock:
    """The time scale of the fixes: Unix seconds if possible, or else the records' local time."""

    night: float  # s after midnight at which one service day ends and the next begins
    zone: str = ""
    is_utc: bool = False  # with nothing to tell the local time by
    written: dict[int, float] = field(default_factory=dict)  # offsets from UTC, by day
    names: list[str] | None = None  # of days that have no date
    is_one_day_each: bool = False

    def offsets(self, times: Floats) -> Floats:
        """Seconds to add to get timetable time, which as in GTFS counts from noon less 12 h."""
        if self.zone:
            local = pl.first() + offset_at(pl.first(), self.zone)
            noon = (local - self.night) // DAY * DAY + DAY / 2
            return (
                pl.DataFrame([times])
                .select(offset_on_the_clock(noon, self.zone))
                .to_series()
                .to_numpy()
            )
        if not self.written:
            return np.zeros(len(times))
        days, offsets = np.array(sorted(self.written.items())).T
        own = np.searchsorted(days, self.day_of(times + offsets[0]), "right") - 1
        return np.asarray(offsets[np.maximum(own, 0)])

    def day_of(self, local: Floats) -> NDArray[np.int64]:
        return np.asarray((local - self.night) // DAY).astype(np.int64)

    def dates(self, days: set[int]) -> dict[int, str]:
        if self.names is None:
            return {day: str(date(1970, 1, 1) + timedelta(day)) for day in days}
        dates, are_more = {}, not self.is_one_day_each and any(day % _STRIDE for day in days)
        for day in days:
            number = round(day / _STRIDE)
            further = f" day {day - number * _STRIDE + 1}" if are_more else ""
            dates[day] = (self.names[min(number, len(self.names) - 1)] + further).strip()
        return dates


@dataclass(frozen=True)
class Calendar:
    """What the scenario knows of days and times."""

    zone: str
    order: DateOrder | None
    night: float
    findings: Findings

    @staticmethod
    def night_of(schedule: Schedule) -> float:
        """When the service day changes: midway between the last arrival and the first departure."""
        return float(schedule.arrivals.max() - DAY + schedule.departures.min()) / 2

    def read(
        self,
        labels: pl.DataFrame,
        tags: NDArray[np.uint32],
        clocks: Floats,
        xy: NDArray[np.float32],
    ) -> tuple[Floats, Clock]:
        """The fixes' times on one clock, and that clock. An unreadable time is NaN."""
        texts = labels.select(pl.concat([pl.col("written"), date_in(pl.col("date"))]).drop_nulls())
        days = days_of(set(texts.to_series().unique()), self.zone, self.order, self.findings)
        is_unix = pl.col("offset").is_not_null() & pl.col("written").is_null()
        own, beside = midnights(pl.col("written"), days), midnights(date_in(pl.col("date")), days)
        labels = labels.with_columns(
            midnight=pl.when(is_unix)
            .then(0.0)
            .when(pl.col("written").is_null())
            .then(beside)
            .otherwise(own),
            is_beside=~is_unix & pl.col("written").is_null(),
            count=np.bincount(tags, minlength=len(labels)),
        )
        if 2 * labels.drop_nulls("midnight")["count"].sum() < len(tags):
            return self._undated(labels, tags, clocks)
        times = labels["midnight"].to_numpy()[tags] + clocks
        is_beside = labels["is_beside"].to_numpy()[tags]
        if is_beside.any() and _goes_by_service_day(labels, tags, clocks, xy):
            times[is_beside & (clocks < self.night)] += DAY
        times[times < DATED] = np.nan
        return self._dated(labels, tags, times)

    def _undated(
        self, labels: pl.DataFrame, tags: NDArray[np.uint32], clocks: Floats
    ) -> tuple[Floats, Clock]:
        names = sorted(labels["date"].fill_null("").unique(), key=natural_order)
        starts = {name: number * _STRIDE * DAY for number, name in enumerate(names)}
        start = pl.col("date").fill_null("").replace_strict(starts, return_dtype=pl.Float64)
        is_plain = pl.col("written").is_null() & pl.col("offset").is_null()
        times = labels.select(pl.when(is_plain).then(start)).to_series().to_numpy()[tags] + clocks
        times[(clocks < -DAY) | (clocks > _STRIDE * DAY / 2)] = np.nan
        starts_again = bool(np.max(clocks, where=~np.isnan(times), initial=0) <= DAY)
        if starts_again:
            times[clocks < self.night] += DAY
        return times, Clock(self.night, names=names, is_one_day_each=starts_again)

    def _dated(
        self, labels: pl.DataFrame, tags: NDArray[np.uint32], times: Floats
    ) -> tuple[Floats, Clock]:
        written = labels.drop_nulls("offset")
        offsets = labels["offset"].to_numpy()
        if not self.zone and (written["offset"] == 0).all():
            return times, Clock(self.night, is_utc=bool(2 * written["count"].sum() > len(tags)))
        is_local = np.isnan(offsets)[tags] & ~np.isnan(times)
        times -= np.nan_to_num(offsets)[tags]
        if self.zone:
            if is_local.any():
                times[is_local] -= self._offsets_on_the_clock(
                    labels, tags[is_local], times[is_local]
                )
            return times, Clock(self.night, self.zone)
        # Unix times tell nothing of the local time, and a day's usual offset is that of its noon.
        stamped = written.drop_nulls("written").drop_nulls("midnight")
        usual = stamped.group_by("midnight").agg(pl.col("offset").sort_by("count").last())
        clock = Clock(self.night, written={int(day // DAY): offset for day, offset in usual.rows()})
        times[is_local] -= clock.offsets(times[is_local])
        return times, clock

    def _offsets_on_the_clock(
        self, labels: pl.DataFrame, tags: NDArray[np.uint32], local: Floats
    ) -> Floats:
        """The UTC offset of each local time. Seconds beside a date take noon's, as in GTFS."""
        noons = labels.select(offset_on_the_clock(pl.col("midnight") + DAY / 2, self.zone))
        quarters = pl.Series(local // _QUARTER * _QUARTER)
        known = (
            quarters.unique()
            .to_frame("local")
            .with_columns(offset=offset_on_the_clock(pl.first(), self.zone))
        )
        as_read = quarters.replace_strict(known["local"], known["offset"]).to_numpy()
        return np.where(
            labels["is_beside"].to_numpy()[tags], noons.to_series().to_numpy()[tags], as_read
        )


def _goes_by_service_day(
    labels: pl.DataFrame, tags: NDArray[np.uint32], clocks: Floats, xy: NDArray[np.float32]
) -> bool:
    """Whether 00:10 carries the date of the evening before, judged by where vehicles are then."""
    near = np.flatnonzero(
        (clocks < _AROUND_MIDNIGHT) | (clocks >= DAY - _AROUND_MIDNIGHT) & (clocks < DAY)
    )
    fixes = labels["vehicle", "midnight"][tags[near]].with_columns(
        clock=clocks[near], x=xy[near, 0], y=xy[near, 1]
    )
    fixes, keys = fixes.sort("clock"), ["vehicle", "midnight"]
    before = fixes.filter(pl.col("clock") > DAY / 2).unique(keys, keep="last")
    after = fixes.filter(pl.col("clock") < DAY / 2).unique(keys, keep="first")
    squared = (pl.col("x") - pl.col("x_right")) ** 2 + (pl.col("y") - pl.col("y_right")) ** 2
    same_date, next_date = (
        len(
            before.with_columns(pl.col("midnight") + later)
            .join(after, keys)
            .filter(squared < _SAME_PLACE**2)
        )
        for later in (0.0, DAY)
    )
    return same_date > next_date
