"""Says which trips of a feed were cut or left out, and why."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import shapely

from simcore.findings import Findings, counted, quoted
from simcore.inputs.stops.suggesting import NO_GUESS, suggest
from simcore.routes.feeds.callings import Calling, Example, Way
from simcore.routes.feeds.cutting import FittedFeed
from simcore.routes.feeds.fitting import Fit
from simcore.routes.inputs import RouteInputs
from simcore.routes.stops import FARTHEST_TRACK, FEED_REACH, Berth, Stop
from simcore.track.gaps import Gap, find_gap
from simcore.track.graph import Track

_FARTHEST_GAP = 2000.0  # m from two stops to a gap that may be what parts them
_OFF_SHAPE, _NOISE = 0.1, 100.0  # a share of a hop's length, and metres


_Examples: TypeAlias = Mapping[Way, Example]


def report_cuts(
    feed: FittedFeed, examples: _Examples, inputs: RouteInputs, findings: Findings
) -> None:
    def running(calling: Calling) -> Calling:
        return replace(calling, trips=examples[calling.way].trips)

    track, strangers = feed.track, [running(c) for c in feed.strangers if c.way in examples]
    fits = [replace(f, calling=running(f.calling)) for f in feed.fits if f.calling.way in examples]
    of_feed = findings.about(inputs.feed.file)
    of_trips = findings.about(next((e.file for e in examples.values()), "") or inputs.feed.file)
    _report_total(fits, bool(examples), track, inputs, of_feed)
    _report_strangers(strangers, examples, of_trips)
    _report_lost_stops(fits, examples, inputs, of_trips)
    _report_moved_stops(fits, track, inputs, of_feed)
    _report_breaks(fits, track, inputs, findings)
    _report_trips(fits, examples, inputs, of_trips)
    _report_shapes(fits, examples, inputs, of_feed)


def _report_total(
    fits: Sequence[Fit], has_trips: bool, track: Track, inputs: RouteInputs, findings: Findings
) -> None:
    trips, whole, lost = (
        sum(fit.calling.trips for fit in fits if counts(fit))
        for counts in (bool, lambda fit: fit.is_whole, lambda fit: not fit.parts)
    )
    calls = sum(fit.calling.trips * len(fit.stops) for fit in fits)
    kept = sum(fit.calling.trips * fit.kept for fit in fits)
    if has_trips and lost == trips:
        findings.error(
            "timetable.off_track", f"no trip runs on the track. {_why_none(track, inputs)}"
        )
    elif whole < trips:
        share = math.floor(1000 * kept / calls) / 10
        parts = sum(fit.calling.trips * len(fit.parts) for fit in fits)
        split = f" Each part of a cut trip runs by itself, which makes {counted(parts, 'trip')}."
        findings.info(
            "timetable.cut_summary",
            f"of {counted(trips, 'trip')}, {whole:,} run whole, {trips - whole - lost:,} are cut "
            f"and {lost:,} are left out.{split * (parts > trips - lost)} {kept:,} of {calls:,} "
            f"calls are served ({share:g}%).",
            calls=calls - kept,
        )


def _report_strangers(
    strangers: Sequence[Calling], examples: _Examples, findings: Findings
) -> None:
    by_line: dict[str, list[Calling]] = defaultdict(list)
    for calling in strangers:
        by_line[calling.line].append(calling)
    for own in by_line.values():
        what = "left out, as the line is no tram and keeps off the track"
        findings.info("gtfs.other_line", *_about(own, examples, what))


def _report_trips(
    fits: Sequence[Fit], examples: _Examples, inputs: RouteInputs, findings: Findings
) -> None:
    groups: dict[tuple[str, str, str], list[Fit]] = defaultdict(list)
    for fit in (fit for fit in fits if not fit.is_whole):
        names = [inputs.feed.stops[stop].name for stop in fit.calling.stops]
        parts = [part.calls for part in fit.parts]
        ranges = " and ".join(f"from {names[p[0]]} to {names[p[-1]]}" for p in parts)
        skipped = [names[i] for p in parts for i in range(p[0], p[-1]) if i not in p]
        passing = f", passing {' and '.join(skipped)}" if skipped else ""
        code, what = "timetable.trip_cut", f"cut to run {ranges}{passing}"
        if not parts:
            code, what = (
                "timetable.trip_left_out",
                "left out, with no two stops that track connects",
            )
        groups[code, fit.calling.line, what].append(fit)
    for (code, _, what), own in groups.items():
        # A trip that is only broken loses no call, but one of them starts afresh.
        calls = sum(f.calling.trips * max(len(f.stops) - f.kept, 1) for f in own)
        stops, hop = own[0].stops, own[0].missing_hops()[0]
        at = next((stop.point for stop in stops[hop : hop + 2] if stop), None)
        findings.warning(code, *_about([fit.calling for fit in own], examples, what), at, calls)


def _about(callings: Sequence[Calling], examples: _Examples, what: str) -> tuple[str, int]:
    """A message and its row."""
    trips, first = sum(each.trips for each in callings), examples[callings[0].way]
    subject = f"line {callings[0].line}: {counted(trips, 'trip')}, such as {quoted(first.name)},"
    return f"{subject} {'is' if trips == 1 else 'are'} {what}.", int(first.rows[0])


def _report_lost_stops(
    fits: Sequence[Fit], examples: _Examples, inputs: RouteInputs, findings: Findings
) -> None:
    calls, rows = Counter[str](), {}
    for fit in fits:
        example = examples[fit.calling.way]
        for stop_id, stop, row in zip(fit.calling.stops, fit.stops, example.rows, strict=True):
            if stop is None:
                calls[stop_id] += fit.calling.trips
                rows[stop_id] = int(row)
    listed, outside = inputs.feed.stops, defaultdict(list)
    unplaced = [s for s in calls if not (s in inputs.sites and inputs.sites[s].point)]
    taken = {mark.id for site in inputs.sites.values() for mark in site.marks}
    guesses = suggest((listed[stop].name for stop in unplaced), inputs.drawing.stops, taken)
    for stop_id in calls:
        name = listed[stop_id].name
        if stop_id in inputs.sites and inputs.sites[stop_id].point:
            outside[name].append(stop_id)
            continue
        guess = guesses.get(name, NO_GUESS)
        hint = guess.question
        findings.offering(subject=stop_id, guess=guess.stop, certainty=guess.certainty).warning(
            "timetable.unmatched_stop",
            f"stop {quoted(stop_id)} ({name}) is not on the drawing's track, and is left out. "
            f"{hint}{' ' * bool(hint)}To keep it, map it in stop_map.csv.",
            rows[stop_id],
            calls=calls[stop_id],
        )
    for name, own in outside.items():
        findings.warning(
            "timetable.stops_off_track",
            f"{name} lies more than {FARTHEST_TRACK:g} m from any track, and is left out. "
            "If trams run there, use a map that reaches it.",
            at=inputs.sites[own[0]].point,
            calls=sum(calls[stop_id] for stop_id in own),
        )


def _report_moved_stops(
    fits: Sequence[Fit], track: Track, inputs: RouteInputs, findings: Findings
) -> None:
    calls = Counter[str]()
    farthest: dict[str, Berth] = {}
    for fit in fits:
        for part in fit.parts:
            for call, berth in zip(part.calls, part.match.berths, strict=True):
                if berth.apart > FEED_REACH:
                    name = inputs.feed.stops[fit.calling.stops[call]].name
                    calls[name] += fit.calling.trips
                    farthest[name] = max(farthest.get(name, berth), berth, key=lambda b: b.apart)
    for name, berth in farthest.items():
        findings.info(
            "timetable.stop_moved",
            f"trams halt at {name} up to {berth.apart:.0f} m from where the feed has it, since "
            "their track passes there.",
            at=track.point(berth.spot),
            calls=calls[name],
        )


def _report_breaks(
    fits: Sequence[Fit], track: Track, inputs: RouteInputs, findings: Findings
) -> None:
    """Reports two stops in a row that both have track, but no way between them."""
    breaks, ends, seconds = Counter[tuple[str, str]](), {}, {}
    for fit in fits:
        called = {call for part in fit.parts for call in part.calls}
        for call in fit.missing_hops():
            start, end = fit.stops[call : call + 2]
            if start and end and (not called or not called.isdisjoint((call, call + 1))):
                breaks[key := (start.id, end.id)] += fit.calling.trips
                ends[key] = start, end
                seconds[key] = fit.calling.elapsed[call + 1] - fit.calling.elapsed[call]
    for key, count in breaks.items():
        start, end = ends[key]
        apart = math.dist(start.point, end.point)
        gap = _gap_between(track, start, end)
        cause = "Check those stops' positions, and the map for missing track or a one-way tag."
        findings.offering(**(gap.remedy if gap else {})).warning(
            "route.broken",
            f"{counted(count, 'trip')} cannot go on from {start.name} to {end.name}, "
            f"{apart:,.0f} m away, without turning back or a detour that {seconds[key]:,.0f} s do "
            f"not allow. {gap.explained(inputs.drawing.is_map) if gap else cause}",
            at=gap.point if gap else end.point,
            calls=count,
        )


def _gap_between(track: Track, start: Stop, end: Stop) -> Gap | None:
    reach = min(2 * math.dist(start.point, end.point), _FARTHEST_GAP)
    starts, goals = ([berth.spot.link for berth in stop.berths] for stop in (start, end))
    return find_gap(
        track, starts, goals, lambda p: max(math.dist(p, s.point) for s in (start, end)) <= reach
    )


def _report_shapes(
    fits: Sequence[Fit], examples: _Examples, inputs: RouteInputs, findings: Findings
) -> None:
    calls, worst = Counter[tuple[str, str]](), {}
    for fit in fits:
        calling, shape = fit.calling, fit.calling.shape
        if not calling.course and inputs.drawing.crs and shape in inputs.feed.shapes:
            findings.warning(
                "route.off_shape",
                f"shape {quoted(shape)} does not pass the stops of line {calling.line}, such as "
                f"those of trip {quoted(examples[calling.way].name)}, and is not used for "
                "them.",
                calls=calling.trips * len(calling.stops),
            )
        for first, last, metres in fit.legs() if calling.course else ():
            drawn = calling.on_shape(first, last)
            if abs(metres - drawn) > _OFF_SHAPE * drawn + _NOISE and calling.is_drawn_out(
                first, last
            ):
                start, end = (inputs.feed.stops[calling.stops[c]].name for c in (first, last))
                calls[start, end] += calling.trips
                worst[start, end] = metres, drawn, calling.points[last]
    for (start, end), (metres, drawn, point) in worst.items():
        findings.warning(
            "route.off_shape",
            f"trams drive {metres:,.0f} m from {start} to {end}, where their shape has "
            f"{drawn:,.0f} m. Check the track there, and the shape.",
            at=point,
            calls=calls[start, end],
        )


def _why_none(track: Track, inputs: RouteInputs) -> str:
    points = [site.point for site in inputs.sites.values() if site.point]
    if inputs.drawing.is_from_shapes:
        return "The feed's shapes do not pass its stops. Add the track as a map or a drawing."
    if not points:
        return (
            "Give the drawing's stops the feed's names or ids, map them in stop_map.csv, or state "
            "the drawing's coordinate system in network.crs."
        )
    _, distances = track.chords.tree.query_nearest(shapely.points(points), return_distance=True)
    advice = "that both files are of one city" if inputs.drawing.is_map else "network.crs"
    return f"The feed's nearest stop lies {distances.min() / 1000:,.1f} km from it. Check {advice}."
