"""Puts stops and sources onto the track."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Mark
from simcore.inputs.stops.sites import Site
from simcore.routes.inputs import RouteInputs
from simcore.routes.stops import FARTHEST_TRACK, FEED_REACH, Berth, Stop, berths_near
from simcore.track.graph import Spot, Track

_FEED_ERROR = 25.0  # m that a feed's position is usually off by
_MOST_DOUBT = 250.0  # m; with more, it would seem better to skip the stop
_MOST_TRACKS = 24  # that are tried for a feed's position
_FARTHEST_PLATFORMS = 150.0  # m between blocks that share an ID


def place_stops(
    track: Track, patterns: Iterable[Sequence[str]], inputs: RouteInputs, findings: Findings
) -> dict[str, Stop]:
    """The stops by id. A drawn stop that stands for a timetable's stop takes that one's id."""
    served = {inputs.stop_map.resolve(stop) for stops in patterns for stop in stops}
    taken = {mark.id for site in inputs.sites.values() for mark in site.marks}
    drawn = served - inputs.sites.keys()
    marks = [
        mark
        for mark in inputs.drawing.stops
        if mark.id in drawn or not (mark.id in taken or mark.is_guess or inputs.drawing.is_map)
    ]
    stops = dict(_drawn_stops(track, marks, drawn, findings))
    for stop_id, site in inputs.sites.items():
        point = site.point or site.marks[0].point
        if berths := tuple(_site_berths(track, site, inputs.settings.stop_places)):
            stops[stop_id] = Stop(stop_id, site.name, point, berths)
            continue
        stops.pop(stop_id, None)
        if stop_id in served and not inputs.feed.stops:
            findings.error("drawing.stop_off_track", _off_track("stop", site.marks[0]), at=point)
    return stops


def place_sources(track: Track, marks: Sequence[Mark], findings: Findings) -> list[Spot]:
    spots = []
    for mark in marks:
        berths = berths_near(track, mark)
        if not berths:
            findings.error("drawing.source_off_track", _off_track("source", mark), at=mark.point)
        spots += [berth.spot for berth in berths]
    return spots


def _drawn_stops(
    track: Track, marks: Sequence[Mark], served: set[str], findings: Findings
) -> Iterator[tuple[str, Stop]]:
    """The stops of the drawing's marks. A fault in one with no trips is only a warning."""
    blocks = defaultdict(list)
    for mark in marks:
        blocks[mark.id].append(mark)
    for stop_id, (first, *others) in blocks.items():
        report = findings.error if stop_id in served else findings.warning
        for other in others:
            if math.dist(first.point, other.point) > _FARTHEST_PLATFORMS:
                report(
                    "drawing.doubled_stop",
                    f"the stop at x={first.point[0]:z.0f} y={first.point[1]:z.0f} has the ID "
                    f"{quoted(stop_id)} too. Give each stop its own.",
                    at=other.point,
                )
        if berths := [berth for mark in (first, *others) for berth in berths_near(track, mark)]:
            yield stop_id, Stop(stop_id, first.name, first.point, tuple(berths))
        else:
            report("drawing.stop_off_track", _off_track("stop", first), at=first.point)


def _site_berths(track: Track, site: Site, places: int) -> Iterator[Berth]:
    """A site's berths. Drawn stops rank above a feed's position, often a sign on the kerb."""
    for mark in site.marks:
        apart = math.dist(mark.point, site.point) if site.point else 0.0
        doubt = min(apart / 2 * max(apart / FEED_REACH, 1.0), 100 + apart / 4)
        for berth in berths_near(track, mark):
            yield replace(berth, distance=berth.distance + doubt, apart=apart)
    passes = track.passes_near(site.point, FARTHEST_TRACK) if site.point else []
    for apart, spot in passes[:_MOST_TRACKS]:
        doubt = apart + (_FEED_ERROR + 2 * max(apart - _FEED_ERROR, 0.0)) * bool(site.marks)
        for each in (spot, track.opposite(spot)):
            if track.is_open[each.link]:
                yield Berth(each, places, min(doubt, _MOST_DOUBT + apart / 10), apart)


def _off_track(kind: str, mark: Mark) -> str:
    return (
        f"{kind} {quoted(mark.id or mark.name)} is more than {mark.reach:g} m from any track. Move "
        "its block onto the centre line."
    )
