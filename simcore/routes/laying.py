"""Lays the routes on the track, and gives the track what they show it to lack."""

from dataclasses import dataclass, replace

from simcore.findings import Findings
from simcore.inputs.drawing import Trait
from simcore.inputs.reading import Inputs
from simcore.inputs.timetable.trips import Timetable
from simcore.routes.double_track.deciding import doubled_edges
from simcore.routes.double_track.relaying import Relaid
from simcore.routes.double_track.two_way import driven_moves
from simcore.routes.feeds.cut_findings import report_cuts
from simcore.routes.feeds.cutting import CutTrip, cut_to_track, cut_trips
from simcore.routes.feeds.mending import route_feed
from simcore.routes.matching import Match
from simcore.routes.paths import Path, Pattern
from simcore.routes.routing import lay_paths, match_routes
from simcore.routes.stops import Stop, place_sources, place_stops
from simcore.routes.track_findings import report_track
from simcore.track.gaps import report_near_misses
from simcore.track.graph import Track
from simcore.track.joining import join_strokes
from simcore.track.overlaps import report_overlaps
from simcore.track.strokes.crowding import find_crowd

_TRACK_SPACING = 3.2  # m between the centre lines of a double track
_SPARE_CLEARANCE = 0.5  # m


@dataclass(frozen=True)
class Laid:
    track: Track
    stops: dict[str, Stop]
    paths: list[Path]
    timetable: Timetable  # as far as the track carries it
    cut_trips: list[CutTrip]


def lay_routes(inputs: Inputs, findings: Findings) -> Laid:
    drawing = inputs.drawing
    drawn = Track([], [], [])
    if drawing.strokes:
        if crowd := find_crowd(drawing.strokes):
            crowd.report(findings)
            return Laid(drawn, {}, [], inputs.timetable, [])
        drawn = join_strokes(drawing, inputs.settings.network.snap_distance, findings)
    track, cut = drawn, []
    matches: dict[Pattern, Match] = {}
    if inputs.timetable.stops:
        agreement, strangers = route_feed(drawn, inputs)
        track = agreement.track
        report_cuts(agreement.fits, strangers, track, inputs, findings)
        timetable, matches = cut_to_track(inputs.timetable, agreement.fits)
        inputs, cut = replace(inputs, timetable=timetable), cut_trips(agreement.fits, strangers)
    if not track.edges:
        return Laid(track, {}, [], inputs.timetable, cut)
    stops = place_stops(track, inputs, findings)
    sources = place_sources(track, drawing.sources, findings)
    paths = match_routes(track, stops, sources, matches, inputs, findings)
    if drawn.edges:
        report_near_misses(drawn, findings, drawing.is_map)
        report_overlaps(drawn, findings)

    if relaid := _relaid(track, paths, inputs, findings):
        track, stops = relaid.track, {name: relaid.stop(stop) for name, stop in stops.items()}
        routes = [(path.name, relaid.itinerary(path.itinerary), path.length) for path in paths]
        paths = lay_paths(track, stops, [*map(relaid.spot, sources)], routes)
    if drawing.is_map or drawing.crs:
        report_track(track, paths, stops, inputs, findings)
    return Laid(track, stops, paths, inputs.timetable, cut)


def _relaid(track: Track, paths: list[Path], inputs: Inputs, findings: Findings) -> Relaid | None:
    """With two tracks where a line stands for both, and without added track that nobody drives."""
    doubled, driven = doubled_edges(track, paths, inputs, findings), driven_moves(paths)
    dropped = {
        number
        for number, edge in enumerate(track.edges)
        if edge.has(Trait.ASSUMED | Trait.RAILWAY).all()
        and driven.keys().isdisjoint((2 * number, 2 * number + 1))
    }
    if not (doubled or dropped) or not paths:
        return None
    spacing = max(_TRACK_SPACING, inputs.settings.network.conflict_clearance + _SPARE_CLEARANCE)
    side = 1 if inputs.driving_side == "left" else -1
    return Relaid(track, doubled, dropped, driven, side * spacing / 2)
