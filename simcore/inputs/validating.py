"""Checks a scenario's files against each other, as its edits have left them."""

from dataclasses import replace

from simcore.findings import Findings
from simcore.inputs.checks import plausibility, references
from simcore.inputs.content import Inputs
from simcore.inputs.stops.sites import find_sites
from simcore.inputs.timetable.selection import select_trips, selected


def validate(inputs: Inputs, selected_by: str, findings: Findings) -> Inputs:
    """Checks the inputs, and drops the trips that the file `selected_by` does not select."""
    inputs = _with_new_stops_found(inputs, findings)
    settings, about_settings = inputs.settings, findings.about(inputs.settings_file)
    wanted, published = settings.timetable, inputs.published
    timetable = select_trips(inputs.timetable, published, wanted, findings.about(selected_by))
    inputs = replace(inputs, timetable=timetable)
    references.check_vehicle_types(timetable, inputs.vehicle_types, findings)
    references.check_operation(timetable, settings.operation, findings)
    if inputs.drawing.has_track or inputs.drawing.stops:
        references.check_stops(timetable, inputs.stop_map, inputs.drawing, inputs.sites, findings)
        plausibility.check_scale(timetable, inputs.stop_map, inputs.drawing, findings)
        plausibility.check_directions(timetable, findings)
    plausibility.check_blocks(timetable, findings)
    plausibility.check_events(timetable, settings.kpi, about_settings)
    plausibility.check_warm_up(timetable, settings.kpi, about_settings)
    return replace(inputs, published=selected(published, wanted))


def _with_new_stops_found(inputs: Inputs, findings: Findings) -> Inputs:
    """Parsing has found the stops of the trips that it read. An edit may have added others."""
    known = {stop for stops in {trip.stops for trip in inputs.all_trips} for stop in stops}
    new = [trip for trip in inputs.timetable.trips if not known.issuperset(trip.stops)]
    if not new:
        return inputs
    timetable = replace(inputs.timetable, trips=new)
    sites = find_sites(timetable, inputs.stop_map, inputs.drawing, findings)
    return inputs.with_sites({stop: site for stop, site in sites.items() if stop not in known})


def _stop_names(inputs: Inputs) -> dict[str, str]:
    return inputs.drawing.stop_names | {stop: site.name for stop, site in inputs.sites.items()}


def check_tables(read: Inputs, inputs: Inputs, findings: Findings) -> None:
    """A row may be about a stop or a trip as it was `read`, or as the edits have left `inputs`."""
    timetable, stop_map, drawing = inputs.timetable, inputs.stop_map, inputs.drawing
    if not (drawing.has_track or drawing.stops):
        return
    names = _stop_names(read) | _stop_names(inputs)
    for stop_id, stop in timetable.stops.items():
        names.setdefault(stop_id, stop.name)
        names.setdefault(stop.station or stop_id, stop.name)
    whole = replace(timetable, trips=[*read.published, *read.all_trips, *timetable.trips])
    references.check_intervals(inputs.running, whole, stop_map, findings)
    references.check_routes(inputs.routes, whole, drawing, findings)
    for rules in inputs.rules.values():
        references.check_rules(rules, whole, stop_map, names, findings)
