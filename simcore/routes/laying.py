"""Lays the routes on the track, and gives the track what they show it to lack.

What the track lacks is told from the published trips, so that a variant runs on the track of its
base. Each slow step is cached by itself. The steps between them read the trips, and are quick.
"""

from collections.abc import Mapping, Sequence

from simcore.cache.stages import StageCache
from simcore.findings import Findings
from simcore.inputs.drawing import StretchLimit, Trait
from simcore.inputs.tables.vehicles import VehicleType
from simcore.inputs.timetable.trips import Trip
from simcore.routes.double_track.deciding import doubled_edges, driven_both_ways, warn_of_meetings
from simcore.routes.double_track.relaying import Relaid
from simcore.routes.double_track.two_way import driven_moves
from simcore.routes.feeds.callings import examples_of, groups_of
from simcore.routes.feeds.cut_findings import report_cuts
from simcore.routes.feeds.cutting import CutTrip, FittedFeed, cut_to_track, fit_feed
from simcore.routes.inputs import RouteInputs, Service, services_of
from simcore.routes.limits import changed_limits, limits_along
from simcore.routes.network import Network
from simcore.routes.routing import Routed, explain_routes, lay_paths, match_routes
from simcore.routes.track_findings import report_track
from simcore.track.aligning import TRACK_SPACING
from simcore.track.contacts import find_contacts
from simcore.track.gaps import report_bridged_gaps
from simcore.track.graph import Track
from simcore.track.junctions import find_junctions
from simcore.track.laying import check_track

_SPARE_CLEARANCE = 0.5  # m


def lay_routes(
    drawn: Track,
    trips: list[Trip],
    published: list[Trip],
    vehicles: Mapping[str, VehicleType],
    limits: Sequence[StretchLimit],
    inputs: RouteInputs,
    cache: StageCache,
    findings: Findings,
) -> tuple[Network, list[Trip], list[CutTrip]]:
    """The network, the trips as far as it carries them, and an account of those that are cut."""
    feed, cut = FittedFeed(drawn), list[CutTrip]()
    if inputs.feed.stops and (drawn.edges or inputs.drawing.is_from_shapes):
        feed = cache.on_disk(fit_feed)(drawn, groups_of(published, trips), inputs)
        cache.on_disk(report_cuts)(feed, examples_of(trips), inputs, findings)
        trips, cut = cut_to_track(trips, feed)
    if not feed.track.edges:
        nothing = Network(feed.track, [], [], {}, inputs.stop_map, [], {}, {}, inputs.settings)
        return nothing, trips, cut

    services = services_of(trips, vehicles)
    routed = cache.on_disk(match_routes)(feed, services, inputs, findings)
    explain_routes(routed, services, trips, inputs, findings)
    if drawn.edges:
        on_track = (each for each in findings if each.code.startswith("track."))
        reported = [(f.x, f.y) for f in on_track if f.x is not None and f.y is not None]
        cache.on_disk(check_track)(drawn, inputs.drawing.is_map, reported, findings)
    doubled, stated = set[int](), inputs.settings.double_lines
    if stated or (stated is None and inputs.drawing.is_from_shapes):
        doubled = driven_both_ways(routed.paths)
    elif stated is None and inputs.drawing.is_map:
        base_track, unheard = cache.on_disk(_base_track), Findings(findings.file)
        doubled, known = base_track(feed, published, vehicles, inputs, cache, unheard)
        if _edges(routed) - known:  # of other track, only the variant's trips can tell
            doubled = doubled | (doubled_edges(routed.track, routed.paths, trips) - known)
    elif stated is None:
        warn_of_meetings(routed.track, routed.paths, trips, findings)
    network = cache.on_disk(_network)(routed, doubled, services, limits, inputs, findings)
    report_bridged_gaps(drawn, findings)
    return network, trips, cut


def _base_track(
    feed: FittedFeed,
    published: list[Trip],
    vehicles: Mapping[str, VehicleType],
    inputs: RouteInputs,
    cache: StageCache,
    findings: Findings,
) -> tuple[set[int], set[int]]:
    """The edges that the published trips need doubled, and all the edges that they drive."""
    trips = cut_to_track(published, feed)[0] if feed.fits else published
    routed = cache.on_disk(match_routes)(feed, services_of(trips, vehicles), inputs, findings)
    return doubled_edges(routed.track, routed.paths, trips), _edges(routed)


def _edges(routed: Routed) -> set[int]:
    return {link // 2 for link in driven_moves(routed.paths)}


def _network(
    routed: Routed,
    doubled: set[int],
    services: Sequence[Service],
    limits: Sequence[StretchLimit],
    inputs: RouteInputs,
    findings: Findings,
) -> Network:
    track, stops, paths = routed.track, routed.stops, routed.paths
    if relaid := _relaid(routed, doubled, inputs):
        track, stops = relaid.track, {name: relaid.stop(stop) for name, stop in stops.items()}
        routes = [(path.name, relaid.itinerary(path.itinerary), path.length) for path in paths]
        paths = lay_paths(track, stops, [*map(relaid.spot, routed.sources)], routes)
    if inputs.drawing.is_map or inputs.drawing.crs:
        report_track(track, paths, stops, services, inputs, findings)
    contacts, changes = find_contacts(track), changed_limits(track, paths, limits)
    acceleration = inputs.settings.curve_acceleration
    return Network(
        track=track,
        contacts=contacts,
        junctions=find_junctions(track, contacts, {link for path in paths for link in path.links}),
        stops=stops,
        stop_map=inputs.stop_map,
        paths=paths,
        limits={path: limits_along(path, acceleration, changes) for path in paths},
        changed_limits=changes,
        settings=inputs.settings,
    )


def _relaid(routed: Routed, doubled: set[int], inputs: RouteInputs) -> Relaid | None:
    """The track with its lines doubled and unused added track dropped. None if unchanged."""
    driven = driven_moves(routed.paths)
    dropped = {
        number
        for number, edge in enumerate(routed.track.edges)
        if edge.has(Trait.ASSUMED | Trait.RAILWAY).all()
        and driven.keys().isdisjoint((2 * number, 2 * number + 1))
    }
    if not (doubled or dropped) or not routed.paths:
        return None
    spacing = max(TRACK_SPACING, inputs.settings.conflict_clearance + _SPARE_CLEARANCE)
    side = 1 if inputs.driving_side == "left" else -1
    return Relaid(routed.track, doubled, dropped, driven, side * spacing / 2)
