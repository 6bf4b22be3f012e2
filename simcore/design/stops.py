"""Adds, moves and removes stops."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from simcore.design.layout import Layout
from simcore.design.rerouting import Option, Router, as_it_is
from simcore.design.retiming import rerouted
from simcore.design.traces import Hop, Trace
from simcore.design.track import nearest_spot
from simcore.edits.design import AtPoint
from simcore.edits.edit import EditError, lines_of, require
from simcore.edits.stops import AddStop, MoveStop, RemoveStop, with_places
from simcore.findings import Findings, quoted
from simcore.inputs.coordinates import to_degrees
from simcore.inputs.drawing import Mark
from simcore.inputs.tables.rules import ALL
from simcore.inputs.timetable.trips import ListedStop
from simcore.names import as_length, lines_in_words
from simcore.routes.matching import OFF_TRACK_COST
from simcore.routes.stops import Berth, Stop
from simcore.track.graph import Spot, Track
from simcore.track.searching import Leg

_BOTH_TRACKS = 12.0  # m by which the track of the other direction may be further off
_AS_NEAR = 0.25  # m
_PARALLEL = 0.7  # the cosine between two headings
_CLOSEST = 20.0  # m from one call to the next
_ONE_PASS = 60.0  # m along a way, within which two berths serve the same call
_ROUND_ABOUT = 200.0  # m that a moved stop may add to a trip, beyond its own move


def add_stop(layout: Layout, edit: AddStop, findings: Findings) -> Layout:
    inputs = layout.inputs
    if edit.stop in {ALL, *layout.used_berths, *inputs.stop_map.drawn_as} or any(
        layout.platforms[served].id == edit.stop for served in layout.used_berths
    ):
        raise EditError(f"the id {quoted(edit.stop)} is taken. Choose another.", edit.point)
    for line in edit.lines or ():
        require("line", line, lines_of(inputs))
    places = edit.places or inputs.settings.network.stop_places
    berths = _berths_at(layout.track, edit, places, _AS_NEAR if edit.oneway else _BOTH_TRACKS)
    stop = Stop(edit.stop, edit.name or edit.stop, edit.point, berths)
    after = _with_stop(layout, edit.stop, stop)
    if edit.places:
        after = replace(after, inputs=with_places(after.inputs, edit.stop, edit.places))
    changes = {}
    for (line, pattern), trace in layout.services.items():
        is_meant = edit.lines is None or {line, ALL} & {*edit.lines}
        if is_meant and (longer := _calling_at(layout.track, trace, stop)).stops != trace.stops:
            _check_spacing(layout, longer, stop)
            changes[line, pattern] = longer
    if missing := {*(edit.lines or ())} - {ALL, *(line for line, _ in changes)}:
        raise EditError(
            f"no trip of {lines_in_words(missing)} passes here. Add the stop without it, and then "
            "reroute it.",
            edit.point,
        )
    return rerouted(layout, changes, edit, findings, after)


def move_stop(layout: Layout, edit: MoveStop, findings: Findings) -> Layout:
    old, track = layout.platform(edit.stop), layout.track
    places = layout.used_berths.get(edit.stop, old.berths)[0].places
    stop = replace(old, point=edit.point, berths=_berths_at(track, edit, places, _BOTH_TRACKS))
    after = _with_stop(layout, edit.stop, stop)
    router, changes = Router(layout), {}
    for (line, pattern), trace in layout.services.items():
        if not (calls := [n for n, s in enumerate(trace.stops) if layout.platforms[s] is old]):
            continue
        options = as_it_is(trace)
        for call in calls:
            own = trace.stops[call]
            options[call] = [Option(own, b, b.distance * OFF_TRACK_COST) for b in stop.berths]
        changes[line, pattern] = moved = router.trace(
            line, options, _by_way_of(trace, calls, stop, track)
        )
        further = moved.metres(track) - trace.metres(track)
        if further > len(calls) * (2 * math.dist(old.point, stop.point) + _ROUND_ABOUT):
            raise EditError(
                f"line {line} would drive {as_length(further)} further to call there. Keep "
                f"{old.name} between the stops before and after it, on their track.",
                edit.point,
            )
        _check_spacing(after, moved, stop)
        router.check(line, moved, trace, findings)
    return rerouted(layout, changes, edit, findings, after)


def remove_stop(layout: Layout, edit: RemoveStop, findings: Findings) -> Layout:
    stop, changes = layout.platform(edit.stop), {}
    for (line, pattern), trace in layout.services.items():
        calls = [n for n, each in enumerate(trace.stops) if layout.platforms[each] is stop]
        if any(hop.turns_back for n in calls for hop in trace.hops[max(n - 1, 0) : n + 1]):
            raise EditError(f"line {line} turns back at {stop.name}. Reroute it first.", stop.point)
        if calls:
            changes[line, pattern] = _without(trace, calls)
    layout = rerouted(layout, changes, edit, findings)
    rules, drawing = layout.inputs.running, layout.inputs.drawing
    running = replace(rules, values={k: v for k, v in rules.values.items() if stop.id not in k[:2]})
    drawing = replace(drawing, stops=[mark for mark in drawing.stops if mark.id != stop.id])
    stops = {name: each for name, each in layout.stops.items() if name != stop.id}
    return replace(
        layout, inputs=replace(layout.inputs, running=running, drawing=drawing), stops=stops
    )


def _berths_at(track: Track, edit: AtPoint, places: int, further: float) -> tuple[Berth, ...]:
    """On the nearest track, and on those beside it that are at most so much `further` off."""
    nearest = nearest_spot(track, edit)
    heading, apart = track.heading(nearest), math.dist(track.point(nearest), edit.point)
    near = track.passes_near(edit.point, apart + further)
    return tuple(
        Berth(spot, places, distance)
        for distance, each in near
        if abs(track.heading(each) @ heading) > _PARALLEL and _is_abreast(track, edit, each, apart)
        for spot in (each, track.opposite(each))
        if track.is_open[spot.link]
    )


def _is_abreast(track: Track, edit: AtPoint, spot: Spot, nearest: float) -> bool:
    """An edge that only ends nearby also has a nearest spot, but that is not beside the stop."""
    step = np.subtract(edit.point, track.point(spot))
    return bool(
        abs(step @ track.heading(spot)) < 1.0 + nearest / 2 or np.hypot(*step) <= nearest + _AS_NEAR
    )


def _with_stop(layout: Layout, served: str, stop: Stop) -> Layout:
    """The drawing and a feed's list get the stop too, for maps and exports."""
    inputs = layout.inputs
    mark = Mark(stop.id, stop.name, stop.point, stop.berths[0].places)
    marks = [*(each for each in inputs.drawing.stops if each.id != stop.id), mark]
    timetable, crs = inputs.timetable, inputs.drawing.crs
    if timetable.stops:
        listed = timetable.stops.get(served, ListedStop(stop.name, "", "", None))
        if crs:
            longitude, latitude = to_degrees(np.array([stop.point]), crs)[0].round(7).tolist()
            listed = replace(listed, degrees=(longitude, latitude))
        listed = replace(listed, name=stop.name)
        timetable = replace(timetable, stops=timetable.stops | {served: listed})
    inputs = replace(
        inputs,
        drawing=replace(inputs.drawing, stops=marks),
        timetable=timetable,
        sites={name: site for name, site in inputs.sites.items() if name != stop.id},
    )
    return replace(layout, inputs=inputs, stops=layout.stops | {stop.id: stop})


def _calling_at(track: Track, trace: Trace, stop: Stop) -> Trace:
    """The trace with a call wherever it passes the stop."""
    if trace.links.isdisjoint(berth.spot.link for berth in stop.berths):
        return trace
    stops, berths, legs = [trace.stops[0]], [trace.berths[0]], []
    for hop, following, berth in zip(trace.hops, trace.stops[1:], trace.berths[1:], strict=True):
        for between, leg in _split(hop, stop, track):
            stops.append(stop.id if between else following)
            berths.append(between or berth)
            legs.append(leg)
    return Trace(tuple(stops), tuple(berths), tuple(legs), trace.barred)


def _split(hop: Hop, stop: Stop, track: Track) -> Iterator[tuple[Berth | None, Leg]]:
    """The legs of a hop that calls at the stop, each with the berth that it leads to."""
    parts, done, passes = hop.parts(track), 0.0, []
    for index, part in enumerate(parts):
        for berth in stop.berths:
            if berth.spot.link == part.link and part.start <= berth.spot.offset <= part.end:
                passes.append((berth.distance, done + berth.spot.offset - part.start, index, berth))
        done += part.metres
    kept: list[tuple[float, int, Berth]] = []
    for _, position, index, berth in sorted(passes, key=lambda each: each[:3]):
        if all(abs(position - other) > _ONE_PASS for other, _, _ in kept):
            kept.append((position, index, berth))
    if not kept:
        yield None, hop.leg
        return
    ends = [(0.0, 0, None), *sorted(kept, key=lambda each: each[0]), (done, len(parts) - 1, None)]
    for (start, first, _), (end, last, between) in pairwise(ends):
        yield between, Leg(end - start, hop.leg.links[first:last])


def _without(trace: Trace, calls: list[int]) -> Trace:
    kept = [call for call in range(len(trace.stops)) if call not in calls]
    legs = (trace.legs[first:last] for first, last in pairwise(kept))
    joined = (
        own[0] if len(own) == 1 else Leg(sum(e.cost for e in own), sum((e.links for e in own), ()))
        for own in legs
    )
    stops, berths = tuple(trace.stops[n] for n in kept), tuple(trace.berths[n] for n in kept)
    return Trace(stops, berths, tuple(joined), trace.barred)


def _by_way_of(trace: Trace, calls: list[int], stop: Stop, track: Track) -> Trace:
    """Hops to and from the moved stop that keep to the trace's own way, as far as it has them."""
    if any(hop.turns_back for call in calls for hop in trace.hops[max(call - 1, 0) : call + 1]):
        return trace
    return (
        _calling_at(track, _without(trace, calls), stop) if len(trace.stops) > len(calls) else trace
    )


def _check_spacing(layout: Layout, trace: Trace, stop: Stop) -> None:
    for hop, pair in zip(trace.hops, pairwise(trace.stops), strict=True):
        others = [each for each in pair if layout.inputs.stop_map.resolve(each) != stop.id]
        if len(others) == 1 and (metres := hop.metres(layout.track)) < _CLOSEST:
            raise EditError(
                f"this place is only {as_length(metres)} from the stop "
                f"{layout.platforms[others[0]].name}. Leave {_CLOSEST:g} m, or remove that one.",
                stop.point,
            )
