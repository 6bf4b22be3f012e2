"""Gives a new line its ways, its times and its vehicles."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, permutations

import numpy as np

from simcore.design.blocks import turns_of
from simcore.design.hold_ups import running_for
from simcore.design.layout import Layout
from simcore.design.needs import Needs
from simcore.design.platforms import as_ids, options_along, way_back
from simcore.design.rerouting import Router
from simcore.design.retiming import Retimer
from simcore.design.termini import with_turn_checked
from simcore.design.traces import Trace
from simcore.edits.blocks import as_blocks, joined, layover
from simcore.edits.edit import EditError, lines_of
from simcore.edits.lines import AddLine
from simcore.findings import Findings, counted, did_you_mean, quoted
from simcore.inputs.tables.vehicles import type_named
from simcore.inputs.timetable.selection import selected
from simcore.inputs.timetable.trips import Trip
from simcore.names import as_length
from simcore.operations.rotation import fewest_vehicles
from simcore.routes.paths import Pattern

RECOVERY = 0.1  # of a trip's time, which its layover has at least

_MOST_TRIPS = 5000


def add_line(layout: Layout, edit: AddLine, findings: Findings) -> Layout:
    if edit.line in lines_of(layout.inputs):
        raise EditError(f"line {quoted(edit.line)} exists. Choose another name, or reroute it.")
    if (edit.end - edit.start) / edit.minutes / 60 > _MOST_TRIPS:
        raise EditError(f"that is over {_MOST_TRIPS:,} trips. Shorten the hours.")
    ways = _ways(layout, edit, findings)
    needs, services = Needs(layout), {(edit.line, p): trace for p, trace in ways.items()}
    running = running_for(layout, services, needs)
    layout = replace(layout, inputs=replace(layout.inputs, running=running))
    retimer, turns = Retimer(layout, needs, Needs(layout), edit), turns_of(layout)

    def shortest_layover(trip: Trip) -> float:
        return max(turns.shortest_layover(trip), RECOVERY * trip.duration)

    trips, first = list[Trip](), edit.start
    for pattern, trace in ways.items():
        if trips:  # the way back starts when a vehicle is ready for it, on a whole minute
            turn = max(trip.duration + shortest_layover(trip) for trip in trips)
            offset = 60 * math.ceil(turn / 60) % (60 * edit.minutes)
            first += offset * (first + offset < edit.end)
        trips += _trips(retimer, edit, pattern, trace, first, findings.file or "")
    wanted = layout.inputs.settings.timetable.model_copy(update={"lines": ()})
    if not (trips := selected(trips, wanted)):
        raise EditError("none of its trips starts between timetable.from and timetable.to.")

    def may_follow(before: Trip, after: Trip) -> bool:
        is_the_way_back = before.route != after.route or len(ways) == 1
        has_time = layover(before, after) >= shortest_layover(before)
        return is_the_way_back and has_time and not turns.empty_run(before, after)

    days = joined([[trip] for trip in trips], may_follow)
    named = ([replace(t, block=f"{edit.line}/{n}") for t in day] for n, day in enumerate(days, 1))
    trips = list(as_blocks(named, {trip.block for trip in layout.trips}))
    _report(layout, edit, ways, trips, findings)
    for ended, back in permutations(ways.values(), 2):
        vehicle = layout.inputs.vehicle_of(trips[0])
        layout = with_turn_checked(layout, edit.line, vehicle, ended, back, findings)
    return layout.with_trips([*layout.trips, *trips], ways)


def _ways(layout: Layout, edit: AddLine, findings: Findings) -> dict[Pattern, Trace]:
    router, line = Router(layout), edit.line
    calls = options_along(layout, as_ids(layout, edit.stops), is_exact=True)
    traces = [router.trace(line, calls, None)]
    if edit.back != ():
        back = (
            as_ids(layout, edit.back) if edit.back else way_back(layout, line, traces[0], findings)
        )
        calls = options_along(layout, back, is_exact=bool(edit.back))
        traces.append(router.trace(line, calls, None))
    for trace in traces:
        router.check(line, trace, None, findings)
    taken = {pattern.route for pattern in layout.traces} | layout.inputs.routes.orders.keys()
    routes = (name for number in count() if (name := f"{line}-{number}") not in taken)
    return {
        Pattern(route, trace.stops): trace for trace, route in zip(traces, routes, strict=False)
    }


def _trips(
    retimer: Retimer, edit: AddLine, pattern: Pattern, trace: Trace, first: float, file: str
) -> Iterator[Trip]:
    layout, headway, calls = retimer.layout, 60 * edit.minutes, len(trace.stops)
    kind, taken = _vehicle_type(layout, edit), {trip.name for trip in layout.trips}
    timing = retimer.of(edit.line, trace, trace, headway)
    names = (name for number in count(1) if (name := f"{pattern.route}-{number}") not in taken)
    is_held = all(trip.timing_points.all() for trip in layout.trips)
    for start, name in zip(np.arange(first, edit.end - 0.5, headway).round(), names, strict=False):
        times = timing.timed_from(start, type_named(kind, layout.inputs.vehicle_types))
        marks = np.full(calls, is_held), np.ones(calls, dtype=np.int64)
        yield Trip(name, edit.line, pattern.route, "", kind, trace.stops, *times, *marks, file)


def _vehicle_type(layout: Layout, edit: AddLine) -> str:
    """The one that is given, or else the one that runs the most trips."""
    types = layout.inputs.vehicle_types
    if edit.vehicle_type is None:
        return Counter(trip.vehicle_type for trip in layout.trips).most_common(1)[0][0]
    if edit.vehicle_type not in types:
        hint = did_you_mean(edit.vehicle_type, list(types), f"Use one of: {', '.join(types)}.")
        raise EditError(f"there is no vehicle type {quoted(edit.vehicle_type)}. {hint}")
    return edit.vehicle_type


def _report(
    layout: Layout, edit: AddLine, ways: dict[Pattern, Trace], trips: list[Trip], findings: Findings
) -> None:
    directions = []
    for pattern, trace in ways.items():
        if own := [trip.duration / 60 for trip in trips if trip.route == pattern.route]:
            length, end = as_length(trace.metres(layout.track)), layout.platforms[trace.stops[-1]]
            directions.append(f"{length} to {end.name} in {np.mean(own):.1f} min")
    findings.info(
        "design.new_line",
        f"line {edit.line} runs {', and '.join(directions)}, with a supplement of "
        f"{edit.supplement:g}%. Its {counted(len(trips), 'trip')} take "
        f"{counted(fewest_vehicles(trips, turns_of(layout)).vehicles, 'vehicle')} at once.",
    )
