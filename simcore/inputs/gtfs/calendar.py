"""Which services of a feed run on which day."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from simcore.inputs.gtfs.feed import WEEKDAYS, Feed, is_among

_ADDED, _REMOVED = "1", "2"
_DAYS_SEARCHED = 400  # from the start of a period; some feeds claim to hold until the year 9999
_NOT_A_DATE = "is not a date like 20250423"


@dataclass(frozen=True)
class _Period:
    service: str
    start: date
    end: date
    weekdays: tuple[bool, ...]


@dataclass(frozen=True)
class Calendar:
    periods: list[_Period]
    exceptions: dict[date, dict[str, bool]]  # whether a service is added, or else removed

    def __bool__(self) -> bool:
        return bool(self.periods or self.exceptions)

    @property
    def services(self) -> set[str]:
        """The services that have a period, or are added on some day."""
        added = {service for day in self.exceptions.values() for service, on in day.items() if on}
        return added | {period.service for period in self.periods}

    def services_on(self, day: date) -> set[str]:
        weekday = day.weekday()
        runs = {
            p.service: True for p in self.periods if p.weekdays[weekday] and p.start <= day <= p.end
        }
        return {service for service, on in (runs | self.exceptions.get(day, {})).items() if on}

    def trips_by_day(self, trips_by_service: Mapping[str, int]) -> Counter[date]:
        """The number of trips on each day that has any."""
        used = Calendar([p for p in self.periods if p.service in trips_by_service], self.exceptions)
        days = set(self.exceptions)
        for start, end in {(period.start, period.end) for period in used.periods}:
            count = min((end - start).days + 1, _DAYS_SEARCHED)
            days.update(start + timedelta(step) for step in range(count))
        return +Counter(
            {day: sum(trips_by_service.get(s, 0) for s in used.services_on(day)) for day in days}
        )


def busiest_weekday(trips_by_day: Counter[date]) -> date:
    """The first of several, and a day of the weekend only if there is no other."""
    return min(trips_by_day, key=lambda day: (day.weekday() > 4, -trips_by_day[day], day))


def read_calendar(feed: Feed, services: Collection[str]) -> Calendar:
    """Reads the calendar of these services only, as a national feed has millions of rows."""
    is_wanted = is_among("service_id", services)
    columns = ("service_id", *WEEKDAYS, "start_date", "end_date")
    weeks = feed.frame("calendar", columns, keep=is_wanted)
    weeks = _with_date(
        feed, "calendar", _with_date(feed, "calendar", weeks, "start_date"), "end_date"
    )
    periods = [
        _Period(
            row["service_id"],
            row["start_date"],
            row["end_date"],
            tuple(row[d] == "1" for d in WEEKDAYS),
        )
        for row in weeks.iter_rows(named=True)
    ]
    days = feed.frame("calendar_dates", ("service_id", "date", "exception_type"), keep=is_wanted)
    is_unknown = ~pl.col("exception_type").is_in([_ADDED, _REMOVED])
    days = feed.without("calendar_dates", days, is_unknown, "exception_type", "is neither 1 nor 2")
    exceptions: dict[date, dict[str, bool]] = defaultdict(dict)
    for _, service, day, kind in _with_date(feed, "calendar_dates", days, "date").iter_rows():
        exceptions[day][service] = kind == _ADDED
    return Calendar(periods, dict(exceptions))


def _with_date(feed: Feed, table: str, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    digits = pl.col(column).str.replace_all("-", "").str.extract(r"^([1-9][0-9]{7})$")
    day = digits.str.to_date("%Y%m%d", strict=False)
    return feed.without(table, frame, day.is_null(), column, _NOT_A_DATE).with_columns(day)
