"""The trips that a feed lists, and those of them that run on the day."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from datetime import date

import polars as pl

from simcore.findings import counted, quoted
from simcore.inputs.gtfs.calendar import Calendar, busiest_weekday, read_calendar
from simcore.inputs.gtfs.feed import Feed, is_among, some_of, tidied, trimmed
from simcore.inputs.gtfs.frequencies import Period, count_starts
from simcore.inputs.gtfs.lines import Line
from simcore.inputs.gtfs.parsing import ROW
from simcore.inputs.gtfs.unusual_day import report_unusual_day
from simcore.inputs.settings.keys import TimetableSettings


def list_trips(feed: Feed, routes: Collection[str], chosen: Collection[str]) -> pl.DataFrame:
    """The rows of trips.txt that are of the `chosen` among all `routes`."""
    is_left_out = is_among("route_id", [route for route in routes if route not in chosen])
    is_known = is_among("route_id", routes)
    digest, ids = trimmed("trip_id").hash().alias("digest"), []

    def kept() -> Iterator[pl.DataFrame]:
        required = ("trip_id", "route_id", "service_id")
        for block in feed.blocks("trips", required, ("direction_id", "block_id", "shape_id")):
            # A bus with a tram's id would lend it its calls, so every id leaves a trace.
            ids.append(block.filter(is_known).select(ROW, digest))
            yield tidied(block.filter(~is_left_out))

    frame = feed.gathered("trips", kept())
    repeats = pl.concat(ids).filter(~pl.col("digest").is_first_distinct())[ROW]
    for column, is_bad, problem in (
        ("route_id", ~is_among("route_id", chosen), "is not in routes.txt"),
        ("trip_id", pl.col("trip_id") == "", "is empty"),
        ("trip_id", pl.col(ROW).is_in(repeats.implode()), "stands twice"),
    ):
        frame = feed.without("trips", frame, is_bad, column, problem)
    return frame


def of_the_day(
    trips: pl.DataFrame,
    lines: Mapping[str, Line],
    periods: Mapping[str, list[Period]],
    wanted: TimetableSettings,
    feed: Feed,
) -> pl.DataFrame:
    all_services, day, findings = set(trips["service_id"].unique()), wanted.date, feed.findings
    calendar = read_calendar(feed, all_services)
    if feed.has_errors or trips.is_empty():
        return trips.clear()
    if not calendar and len(all_services) == 1 and not _has_dates(feed):
        findings.info("gtfs.day", "the feed has no calendar and one service, which is run.")
        return trips
    trips = with_counts(trips, periods)
    by_day = deciding_trips_by_day(trips, lines, wanted.lines, calendar)
    if not by_day:
        _report_no_day(feed)
        return trips.clear()
    _report_unknown_services(trips.filter(~is_among("service_id", calendar.services)), feed)
    busiest = busiest_weekday(by_day)
    running = trips.filter(is_among("service_id", calendar.services_on(day or busiest)))
    if running.is_empty():
        findings.error(
            "gtfs.no_service",
            f"no trip runs on {day:%A} {day}. The feed starts on {min(by_day)}, and its busiest "
            f"weekday is {busiest}. Change timetable.date.",
        )
    elif not day:
        findings.offering(subject=busiest.isoformat()).info(
            "gtfs.day",
            f"the service day is {busiest:%A} {busiest}, the busiest, with "
            f"{counted(int(running['count'].sum()), 'trip')}. To choose another, set "
            "timetable.date.",
        )
        chosen = [r for r, line in lines.items() if not wanted.lines or line.name in wanted.lines]
        own = trips.filter(is_among("route_id", chosen))
        report_unusual_day(busiest, own, lines, calendar, by_day, findings)
    return running


def with_counts(trips: pl.DataFrame, periods: Mapping[str, list[Period]]) -> pl.DataFrame:
    """Adds the `count` of trips that each row stands for."""
    counts = {trip: count_starts(own) for trip, own in periods.items()}
    count = pl.col("trip_id").replace_strict(counts, default=1, return_dtype=pl.Int64)
    return trips.with_columns(count=count)


def deciding_trips_by_day(
    trips: pl.DataFrame, lines: Mapping[str, Line], wanted: Collection[str], calendar: Calendar
) -> Counter[date]:
    voting = _with_a_say(trips, lines, wanted).group_by("service_id").agg(pl.sum("count"))
    return calendar.trips_by_day(Counter(dict(voting.iter_rows())))


def _with_a_say(
    trips: pl.DataFrame, lines: Mapping[str, Line], wanted: Collection[str]
) -> pl.DataFrame:
    """The trips that decide which day is run: not doubtful trains, nor unwanted agencies."""
    agencies = {line.agency for line in lines.values() if line.name in wanted}
    routes = [
        route
        for route, line in lines.items()
        if line.is_certain and (line.agency in agencies or not agencies)
    ]
    voting = trips.filter(is_among("route_id", routes))
    return trips if voting.is_empty() else voting


def _report_unknown_services(trips: pl.DataFrame, feed: Feed) -> None:
    if len(trips):
        services = some_of([*map(quoted, trips["service_id"].unique(maintain_order=True))])
        feed.about("trips").warning(
            "gtfs.unknown_service",
            f"left out {counted(len(trips), 'trip')} whose service_id has no days in calendar.txt "
            f"or calendar_dates.txt: {services}.",
            trips[ROW][0],
        )


def _has_dates(feed: Feed) -> bool:
    tables = ("calendar", "calendar_dates")
    return any(len(tidied(b)) for table in tables for b in feed.blocks(table, (), ["service_id"]))


def _report_no_day(feed: Feed) -> None:
    if _has_dates(feed):
        feed.findings.error(
            "gtfs.no_service",
            "no trip runs on any day. Check the ids in calendar.txt and calendar_dates.txt.",
        )
    else:
        feed.findings.error(
            "gtfs.missing_file",
            "the feed's calendar.txt and calendar_dates.txt are missing or empty, so no trip has "
            "a day. Get the whole feed.",
        )
