"""Checks that what one file names exists in another."""

from itertools import pairwise
from typing import Any

from simcore.findings import Findings, counted, did_you_mean, quoted
from simcore.inputs.drawing import Drawing
from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.stops.sites import Site
from simcore.inputs.stops.suggesting import NO_GUESS, suggest
from simcore.inputs.tables.routes import Routes
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.tables.vehicles import VehicleType
from simcore.inputs.timetable.trips import Timetable

_WHERE_STOPS_ARE = {
    False: "Say which layers or blocks they are, in network.stop_layers or network.stop_blocks.",
    True: "Add a map or a layer that has them, or give the timetable as a feed with positions.",
}


def check_stops(
    timetable: Timetable,
    stop_map: StopMap,
    drawing: Drawing,
    sites: dict[str, Site],
    findings: Findings,
) -> None:
    """Reports stops that were not found. A feed's own are spared, as its trips get cut."""
    names = drawing.stop_names.keys() | sites.keys()
    rows: dict[str, list[tuple[str, int]]] = {}
    unknown = {
        stop
        for stops in {trip.stops for trip in timetable.trips}
        for stop in stops
        if stop_map.resolve(stop) not in names and (stop in stop_map.rows or not timetable.stops)
    }
    for trip in timetable.trips if unknown else ():
        for stop, row in zip(trip.stops, trip.rows.tolist(), strict=True):
            if stop in unknown:
                rows.setdefault(stop, []).append((timetable.file_of(trip), row))
    if rows and not names:
        findings.about(drawing.file).error(
            "drawing.no_stops",
            f"no stops were found in it, and the timetable calls at {counted(len(rows), 'stop')}. "
            + _WHERE_STOPS_ARE[drawing.is_map],
        )
        return
    in_order = sorted(rows, key=lambda stop: min(rows[stop]))
    served = {stop_map.resolve(s) for stops in {t.stops for t in timetable.trips} for s in stops}
    taken = served.union(*(site.aliases for site in sites.values()))
    guesses = suggest(map(stop_map.resolve, in_order), drawing.stops, taken) if rows else {}
    for stop in in_order:
        drawn = stop_map.resolve(stop)
        guess = guesses.get(drawn, NO_GUESS)
        hint = guess.question or "Add a stop block with this ID, or map it in stop_map.csv."
        message = f"stop {quoted(drawn)} is not in the drawing. {hint}"
        offering = findings.offering(subject=stop, guess=guess.stop, certainty=guess.certainty)
        if stop in stop_map.rows:
            offering.about(stop_map.file).error(
                "stop_map.unknown_stop", message, stop_map.rows[stop]
            )
            continue
        if len(rows[stop]) > 1:
            message += f" It stands on {counted(len(rows[stop]) - 1, 'more row')}."
        file, row = min(rows[stop])
        offering.about(file).error("timetable.unknown_stop", message, row)


def check_vehicle_types(
    timetable: Timetable, types: dict[str, VehicleType], findings: Findings
) -> None:
    reported = {"", *types}
    for trip in sorted(timetable.trips, key=lambda trip: trip.rows[0]):
        if trip.vehicle_type not in reported:
            reported.add(trip.vehicle_type)
            hint = did_you_mean(trip.vehicle_type, list(types), "Add it to vehicles.csv.")
            findings.about(timetable.file_of(trip)).error(
                "timetable.unknown_vehicle_type",
                f"the vehicle type {quoted(trip.vehicle_type)} is not described. {hint}",
                int(trip.rows[0]),
            )


def check_routes(
    routes: Routes, timetable: Timetable, drawing: Drawing, findings: Findings
) -> None:
    findings = findings.about(routes.file)
    in_use = {trip.route for trip in timetable.trips}
    switches = {mark.id for mark in drawing.switches}
    for route, orders in routes.orders.items():
        if in_use and route not in in_use:
            findings.warning(
                "routes.unknown_route",
                f"no trip takes route {quoted(route)}, so its rows are not used. "
                + did_you_mean(route, in_use, "Check the timetable's route column."),
                orders[0].row,
            )
        for order in orders:
            if order.switch not in switches:
                findings.error(
                    "routes.unknown_switch",
                    f"switch {quoted(order.switch)} is not in the drawing. "
                    + did_you_mean(order.switch, switches, "Add a switch block with this ID."),
                    order.row,
                )


def check_rules(
    rules: Rules[Any],
    timetable: Timetable,
    stop_map: StopMap,
    stops: dict[str, str],
    findings: Findings,
) -> None:
    findings = findings.about(rules.file)
    lines = {trip.line for trip in timetable.trips}
    for column, name, row in rules.named():
        if column == "line" and lines and name not in lines:
            hint = did_you_mean(name, lines, "Check the timetable's line column.")
            findings.warning(
                "table.unknown_line",
                f"line {quoted(name)} is not in the timetable, so the row is not used. {hint}",
                row,
            )
        elif column != "line" and name not in stops and name not in stop_map.drawn_as:
            hint = did_you_mean(name, stops, "Correct it, or remove the row.")
            findings.error(
                "table.unknown_stop", f"stop {quoted(name)} is not in the drawing. {hint}", row
            )


def check_intervals(
    running: Rules[Any], timetable: Timetable, stop_map: StopMap, findings: Findings
) -> None:
    patterns = {trip.stops for trip in timetable.trips}
    driven = {leg for stops in patterns for leg in pairwise(map(stop_map.resolve, stops))}
    served = {stop for leg in driven for stop in leg}
    for (start, end, *_), row in running.written.items():
        leg = stop_map.resolve(start), stop_map.resolve(end)
        if served.issuperset(leg) and leg not in driven:
            findings.about(running.file).warning(
                "running.unknown_interval",
                f"no trip calls at {quoted(end)} right after {quoted(start)}, so the row is not "
                "used. Give a row for each interval between them.",
                row,
            )


def check_operation(timetable: Timetable, operation: OperationSettings, findings: Findings) -> None:
    findings = findings.about(timetable.file)
    trips = timetable.trips
    if (
        operation.hold == "timing_points"
        and trips
        and not any(t.timing_points.any() for t in trips)
    ):
        findings.warning(
            "timetable.no_timing_points",
            'operation.hold is "timing_points", but no row has timing_point = yes, so vehicles '
            "wait only at their first stop.",
        )
