"""variant_trips.csv: trips that run in place of the published ones, on their track."""

from dataclasses import replace

import numpy as np

from simcore.findings import did_you_mean, quoted
from simcore.inputs.sheets.table import Table
from simcore.inputs.timetable.table import read_timetable
from simcore.inputs.timetable.trips import Timetable, Trip


def with_changed_trips(published: Timetable, table: Table) -> Timetable:
    changed, findings = read_timetable(table), table.findings
    findings.info(
        "timetable.changed",
        f"these trips run in place of those in {published.file.partition('/')[0]}. To run the "
        "latter, remove this file.",
    )
    by_name = {trip.name: trip for trip in published.trips}
    by_way = {(trip.line, trip.stops): trip for trip in reversed(published.trips)}
    called = {stop for _, stops in by_way for stop in stops}
    names = {stop_id: stop.name for stop_id, stop in published.stops.items() if stop_id in called}
    trips, unknown = [], dict[str, int]()
    for trip in changed.trips:
        if names and (strangers := set(trip.stops) - names.keys()):
            for stop in strangers:
                unknown.setdefault(stop, int(trip.rows[trip.stops.index(stop)]))
            continue
        own, alike = by_name.get(trip.name), by_way.get((trip.line, trip.stops))
        if np.isfinite([trip.arrivals, trip.departures]).all():  # a bad time has been reported
            trips.append(replace(_on_the_way_of(trip, own, alike), file=changed.file))
    for stop, row in unknown.items():
        findings.error(
            "timetable.unknown_stop",
            f"stop {quoted(stop)} is not among those that the feed's trips call at. "
            + did_you_mean(stop, names, "Give one of their ids."),
            row,
        )
    return replace(published, trips=trips)


def _on_the_way_of(trip: Trip, own: Trip | None, alike: Trip | None) -> Trip:
    """A table cannot give a trip's shape, or the stops that it passes without a halt."""
    if same := own if own and own.stops == trip.stops else alike:
        return replace(trip, shape=same.shape, passes=same.passes)
    return replace(trip, shape=own.shape) if own and {*trip.stops} <= {*own.stops} else trip
