"""The days and the lines that a feed offers, for a planner to choose from."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from simcore.findings import Findings
from simcore.inputs.gtfs.archive import Archive
from simcore.inputs.gtfs.area import Area
from simcore.inputs.gtfs.calendar import busiest_weekday, read_calendar
from simcore.inputs.gtfs.feed import Feed, is_among
from simcore.inputs.gtfs.frequencies import read_periods
from simcore.inputs.gtfs.listing import deciding_trips_by_day, with_counts
from simcore.inputs.gtfs.reading import possible_lines
from simcore.inputs.gtfs.stops import read_stops
from simcore.inputs.settings.keys import TimetableSettings
from simcore.names import natural_order


@dataclass(frozen=True)
class ServiceDays:
    """`days` has the trips of each line, in the order of `lines`. A table has no days.

    `trips` are those of the `usual` day, which is run if none is chosen. `trains` are the lines
    that are no trams, and run only if they are chosen or fit the track.
    """

    lines: list[str] = field(default_factory=list)
    trips: list[int] = field(default_factory=list)
    trains: list[str] = field(default_factory=list)
    days: dict[date, list[int]] = field(default_factory=dict)
    usual: date | None = None

    @staticmethod
    def undated(trips_by_line: Counter[str]) -> "ServiceDays":
        lines = sorted(trips_by_line, key=natural_order)
        return ServiceDays(lines, [trips_by_line[line] for line in lines])


def service_days(
    content: bytes, wanted: TimetableSettings, area: Area | None, *, has_track: bool
) -> ServiceDays:
    """All that may run on the track, whichever day and lines are `wanted` now."""
    findings = Findings("feed")
    feed = Feed(Archive(content, findings), findings)
    lines, listed, _ = possible_lines(feed, read_stops(feed), wanted, area, has_track=has_track)
    listed = listed.filter(is_among("route_id", lines))
    listed = with_counts(listed, read_periods(feed, listed["trip_id"]))
    by_service: dict[str, Counter[str]] = defaultdict(Counter)
    counts = listed.group_by("service_id", "route_id").agg(pl.sum("count"))
    for service, route, count in counts.iter_rows():
        by_service[service][lines[route].name] += count
    in_all = sum(by_service.values(), Counter[str]())
    calendar = read_calendar(feed, by_service)
    if not (deciding := deciding_trips_by_day(listed, lines, wanted.lines, calendar)):
        return ServiceDays.undated(in_all)

    names, days = sorted(in_all, key=natural_order), {}
    for day in sorted(calendar.trips_by_day({s: own.total() for s, own in by_service.items()})):
        trips = Counter[str]()
        for service in calendar.services_on(day):
            trips.update(by_service[service])
        days[day] = [trips[name] for name in names]
    trams = {line.name for line in lines.values() if line.is_certain}
    usual = busiest_weekday(deciding)
    return ServiceDays(names, days[usual], [n for n in names if n not in trams], days, usual)
