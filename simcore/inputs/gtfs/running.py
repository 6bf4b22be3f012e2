"""The day's trips, each with its own calls and times."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from simcore.findings import counted, quoted
from simcore.inputs.gtfs.calls import Calls
from simcore.inputs.gtfs.feed import Feed, some_of
from simcore.inputs.gtfs.frequencies import Period, count_starts, departures, run_name
from simcore.inputs.gtfs.lines import Line
from simcore.inputs.gtfs.repeats import without_repeats
from simcore.inputs.limits import MOST_ROWS
from simcore.inputs.timetable.trips import ListedStop, Trip


def running_trips(
    listed: pl.DataFrame,
    lines: Mapping[str, Line],
    calls: Mapping[str, Calls],
    periods: Mapping[str, list[Period]],
    stops: Mapping[str, ListedStop],
    feed: Feed,
) -> tuple[list[Trip], dict[str, list[Trip]]]:
    """The day's trips, and their repeats. A row with periods gives a trip for each start."""
    visits = (count_starts(periods.get(name, ())) * len(own.stops) for name, own in calls.items())
    if sum(visits) > MOST_ROWS:
        feed.findings.error(
            "gtfs.too_large",
            f"the day has more than the limit of {MOST_ROWS:,} stop visits. Check "
            "frequencies.txt, or choose some lines with timetable.lines.",
        )
        return [], {}
    trips: list[Trip] = []
    assumed: dict[str, int] = {}  # the row of frequencies.txt, by trip
    for row in listed.iter_rows(named=True):
        if (name := row["trip_id"]) not in calls:
            continue
        trip = _trip(row, lines[row["route_id"]].name, calls[name])
        if name not in periods:
            trips.append(trip)
            continue
        starts = departures(periods[name])
        _check_overlap(trip, periods[name], len(starts), feed)
        for start, period in starts.items():
            trips.append(_starting_at(start, trip))
            if not period.is_exact:
                assumed[trips[-1].name] = period.row
    by_name = {line.name: line for line in lines.values()}
    trips, repeats = without_repeats(trips, by_name, stops, feed)
    trips.sort(key=lambda trip: (trip.departures[0], trip.name))
    _report_assumed([trip for trip in trips if trip.name in assumed], assumed, feed)
    _report_passes(trips, stops, feed)
    return trips, repeats


def _trip(row: Mapping[str, str], line: str, calls: Calls) -> Trip:
    return Trip(
        name=row["trip_id"],
        line=line,
        route=f"{line}-{row['direction_id']}" if row["direction_id"] else line,
        block=row["block_id"],
        vehicle_type="",
        stops=calls.stops,
        arrivals=calls.times[:, 0],
        departures=calls.times[:, 1],
        timing_points=calls.timing_points,
        rows=calls.rows,
        shape=row["shape_id"],
        passes=calls.passes,
    )


def _starting_at(start: int, trip: Trip) -> Trip:
    later = start - trip.departures[0]
    return replace(
        trip,
        name=run_name(trip.name, start),
        block="",  # such trips overlap, so no one vehicle runs them
        arrivals=trip.arrivals + later,
        departures=trip.departures + later,
    )


def _check_overlap(trip: Trip, periods: Sequence[Period], kept: int, feed: Feed) -> None:
    if surplus := count_starts(periods) - kept:
        feed.about("frequencies").warning(
            "gtfs.doubled_trips",
            f"the periods of trip {quoted(trip.name)} overlap. Left out "
            f"{counted(surplus, 'departure')} that another period already covers.",
            periods[0].row,
            calls=surplus * len(trip.stops),
        )


def _report_assumed(trips: Sequence[Trip], rows: Mapping[str, int], feed: Feed) -> None:
    if trips:
        lines = sorted({trip.line for trip in trips})
        feed.about("frequencies").warning(
            "gtfs.assumed_times",
            f"the feed gives only a headway for {counted(len(trips), 'trip')} of "
            f"{'line' if len(lines) == 1 else 'lines'} {some_of(lines, 8)}. Their clock times are "
            "assumed, evenly from the start of each period, so judge them by regularity rather "
            "than punctuality.",
            min(rows[trip.name] for trip in trips),
            calls=sum(len(trip.stops) for trip in trips),
        )


def _report_passes(trips: Sequence[Trip], stops: Mapping[str, ListedStop], feed: Feed) -> None:
    if passed := [stops[stop].name for trip in trips for _, stop in trip.passes]:
        feed.about("stop_times").info(
            "gtfs.no_halt",
            f"trams pass without a halt at {counted(len(passed), 'call')} where nobody may board "
            f"or alight: {some_of(list(dict.fromkeys(passed)), 8)}.",
            calls=len(passed),
        )
