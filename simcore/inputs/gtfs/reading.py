"""Reads one service day of a GTFS feed."""

from dataclasses import replace

import polars as pl

from simcore.findings import Findings
from simcore.inputs.gtfs.archive import Archive
from simcore.inputs.gtfs.area import Area, lines_near
from simcore.inputs.gtfs.calls import read_calls
from simcore.inputs.gtfs.feed import Feed, is_among
from simcore.inputs.gtfs.frequencies import read_periods
from simcore.inputs.gtfs.lines import Line, check_names, choose_lines, named, read_lines, settled
from simcore.inputs.gtfs.listing import list_trips, of_the_day
from simcore.inputs.gtfs.running import running_trips
from simcore.inputs.gtfs.shapes import read_shapes
from simcore.inputs.gtfs.stop_times import StopTimes
from simcore.inputs.gtfs.stops import listed_stops, read_stops
from simcore.inputs.settings.keys import TimetableSettings
from simcore.inputs.timetable.trips import Timetable

_REQUIRED = ("routes", "trips", "stop_times", "stops")


def read_gtfs(
    content: bytes,
    wanted: TimetableSettings,
    findings: Findings,
    area: tuple[float, float, float, float] | None = None,
    *,
    has_track: bool = True,
) -> Timetable:
    """Reads the timetable. A faulty row costs that row or its trip, and is no error.

    `area` is the track's bounds in degrees: west, south, east, north. Lines outside are left out.
    Without track, trains are read only if the feed has no trams.
    """
    feed = Feed(Archive(content, findings), findings)
    nothing = Timetable(f"{findings.file}/stop_times.txt", [])
    if not _is_whole(feed):
        return nothing
    all_stops = read_stops(feed)
    lines, listed, stop_times = possible_lines(feed, all_stops, wanted, area, has_track=has_track)
    check_names(lines.values(), wanted.lines, feed)
    lines = settled(lines, wanted.lines)
    listed = listed.filter(is_among("route_id", lines))
    periods = read_periods(feed, listed["trip_id"])
    listed = of_the_day(listed, lines, periods, wanted, feed)
    if feed.has_errors:
        return nothing

    rows = stop_times.of(listed)
    if feed.has_errors:
        return nothing
    stops = listed_stops(all_stops, rows["stop_id"])
    calls = read_calls(feed, rows, listed["trip_id"].to_list(), stops)
    trips, repeats = running_trips(listed, lines, calls, periods, stops, feed)
    if not trips and not feed.has_errors:
        findings.error("timetable.empty", "the feed has no trip that could run. Get another feed.")
    shapes = read_shapes(feed, trips, stops)
    used = {stop for trip in trips for stop in (*trip.stops, *(s for _, s in trip.passes))}
    doubtful = {line.name for line in lines.values() if not line.is_certain}
    zones = feed.frame("agency", (), ("agency_timezone",))["agency_timezone"]
    return replace(
        nothing,
        trips=[t if not t.shape or t.shape in shapes else replace(t, shape="") for t in trips],
        stops={stop_id: stop for stop_id, stop in stops.items() if stop_id in used},
        other_lines=frozenset(doubtful.intersection(trip.line for trip in trips)),
        time_zone=next(iter(zones), ""),
        shapes=shapes,
        repeats=repeats,
    )


def possible_lines(
    feed: Feed,
    stops: pl.DataFrame,
    wanted: TimetableSettings,
    area: tuple[float, float, float, float] | None,
    *,
    has_track: bool,
) -> tuple[dict[str, Line], pl.DataFrame, StopTimes]:
    """By route, the lines that may run on the track; and the trips and calls of those and more."""
    all_lines = named(read_lines(feed), wanted.lines)
    lines = choose_lines(all_lines, wanted, has_track, feed)
    listed = list_trips(feed, all_lines, lines)
    stop_times = StopTimes(feed, listed)
    if area and not feed.has_errors:
        served = stop_times.served(stops)
        lines = lines_near(Area(*area), lines, all_lines, served, wanted.lines, feed)
    return lines, listed, stop_times


def _is_whole(feed: Feed) -> bool:
    missing = [table for table in _REQUIRED if not feed.has(table)]
    for table in [] if feed.has_errors else missing:
        feed.findings.error(
            "gtfs.missing_file", f"the feed's {table}.txt is missing or empty. Get the whole feed."
        )
    return not feed.has_errors
