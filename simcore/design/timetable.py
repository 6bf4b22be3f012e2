"""Runs a table's trips on a network that edits have changed."""

from collections.abc import Mapping
from dataclasses import replace

from simcore.design.hold_ups import running_for
from simcore.design.layout import Layout
from simcore.design.needs import Needs
from simcore.design.platforms import options_at
from simcore.design.rerouting import Router
from simcore.design.traces import Trace
from simcore.edits.edit import EditError
from simcore.findings import Findings
from simcore.inputs.checks.references import check_vehicle_types
from simcore.inputs.files.recognition import CHANGED_TIMETABLE
from simcore.inputs.files.sources import Sources
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.timetable.table import read_timetable
from simcore.routes.paths import Pattern


def with_timetable(layout: Layout, files: Mapping[str, bytes], findings: Findings) -> Layout:
    """A trip takes the way of the one that it replaces, or of another with the same stops."""
    if not files:
        findings.warning("edits.no_change", f"there is no {CHANGED_TIMETABLE}. Remove the edit.")
        return layout
    inputs = layout.inputs
    known = KnownNames.of(inputs.drawing).with_those_of(inputs.timetable)
    table = read_timetable(Sources.of(files, findings).table(CHANGED_TIMETABLE, known))
    check_vehicle_types(table, inputs.vehicle_types, findings)
    if findings.has_errors_anywhere or not table.trips:
        raise EditError(f"{table.file} has errors, or no trips.")
    by_name = {trip.name: trip for trip in layout.trips}
    by_stops = {trip.stops: trip for trip in reversed(layout.trips)}
    router, trips, traces, new = Router(layout), [], dict[Pattern, Trace](), {}
    for trip in table.trips:
        own = by_name.get(trip.name)
        alike = own if own and own.stops == trip.stops else by_stops.get(trip.stops)
        trips.append(replace(trip, shape=alike.shape if alike else "", file=table.file))
        if (pattern := Pattern.of(trips[-1])) in traces:
            continue
        if alike:
            traces[pattern] = layout.traces[Pattern.of(alike)]
        else:
            calls = [options_at(layout, stop) for stop in trip.stops]
            old = layout.traces[Pattern.of(own)] if own else None
            traces[pattern] = new[trip.line, pattern] = router.trace(trip.line, calls, old)
    running = running_for(layout, new, Needs(layout))
    layout = replace(layout, inputs=replace(inputs, running=running)).with_trips(trips, traces)
    return replace(layout, settled=layout.trips)
