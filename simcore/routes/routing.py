"""Finds the path of every route in the timetable."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from simcore.findings import Findings
from simcore.inputs.timetable.trips import Trip
from simcore.routes.approach import source_approaches
from simcore.routes.evidence import Samples
from simcore.routes.feeds.cutting import FittedFeed
from simcore.routes.inputs import RouteInputs, Service
from simcore.routes.matching import Match, Matcher
from simcore.routes.paths import Itinerary, Path, Pattern, appearing, by_pattern, lay_path
from simcore.routes.placing import place_sources, place_stops
from simcore.routes.route_checks import RouteChecks
from simcore.routes.stops import Stop
from simcore.routes.switch_orders import barred_moves
from simcore.routes.turning_back import match_in_parts
from simcore.track.driving_side import wrong_side_shares
from simcore.track.graph import Spot, Track
from simcore.track.searching import Moves

# Extra cost per metre on the wrong side: a tie-break, and a real cost where routes meet head-on.
_WRONG_SIDE = 1e-4
_WRONG_SIDE_INTO_TRAFFIC = 0.25


@dataclass(frozen=True)
class Routed:
    """Stops, sources and paths on the track. A pattern that cannot be driven has no path."""

    track: Track
    stops: dict[str, Stop]
    sources: list[Spot]
    paths: list[Path]


@dataclass(frozen=True)
class _Request:
    name: str
    service: Service
    stops: list[Stop]
    visits: tuple[int, ...]  # where those stops are in the pattern
    barred: Moves


class _Matchers:
    """A matcher for each line, since a map's route relations give each line its own way."""

    def __init__(self, routed: Routed, inputs: RouteInputs) -> None:
        self._track, self._drawing = (track := routed.track), inputs.drawing
        self._fed = set(source_approaches(track, routed.sources, routed.stops.values()))
        self._wrong_side = wrong_side_shares(track, inputs.driving_side)
        # A feed's position does not say which track is meant, so the side has to.
        is_vague = any(site.point for site in inputs.sites.values())
        self._weights = (
            1 + (_WRONG_SIDE_INTO_TRAFFIC if is_vague else _WRONG_SIDE) * self._wrong_side
        )
        self._samples = Samples.of(track) if inputs.drawing.is_map else None
        self._by_line: dict[str, Matcher] = {}

    def of(self, line: str) -> Matcher:
        line = line if self._drawing.line_ways else ""
        if line not in self._by_line:
            weights = self._weights
            if samples := self._samples:
                rates = samples.against_tags() + samples.off_relation(self._drawing, line)
                weights = weights + samples.by_link(rates)
            self._by_line[line] = Matcher(self._track, weights.tolist(), self._fed)
        return self._by_line[line]

    def shun(self, head_on: set[int]) -> None:
        is_head_on = np.isin(range(len(self._weights)), [*head_on])
        self._weights = self._weights + _WRONG_SIDE_INTO_TRAFFIC * self._wrong_side * is_head_on
        self._by_line.clear()


def match_routes(
    feed: FittedFeed, services: Sequence[Service], inputs: RouteInputs, findings: Findings
) -> Routed:
    """Finds each pattern's path. A feed's way is kept unless routes.csv orders another."""
    track, known = feed.track, feed.ways
    stops = place_stops(track, (each.pattern.stops for each in services), inputs, findings)
    placed = Routed(track, stops, place_sources(track, inputs.drawing.sources, findings), [])
    requests = list(_requests(placed, services, inputs, findings))
    matchers = cache(lambda: _Matchers(placed, inputs))

    def is_known(request: _Request) -> bool:
        given = known.get(request.service.pattern)
        return given is not None and request.barred.isdisjoint(pairwise(given.links))

    def match(request: _Request) -> list[Itinerary]:
        service = request.service
        whole = Itinerary(service.pattern, request.visits, Match(0.0, ()), request.barred)
        if is_known(request):
            return [replace(whole, match=known[service.pattern])]
        matcher = matchers().of(service.line)
        return match_in_parts(matcher, whole, request.stops, service.body, stops.values())

    matched = [(request, parts) for request in requests if (parts := match(request))]
    driven = _links(part for _, parts in matched for part in parts)
    head_on = {link for link in driven if link ^ 1 in driven}
    if head_on and not all(map(is_known, requests)):
        matchers().shun(head_on)
        for index, (request, parts) in enumerate(matched):
            if not head_on.isdisjoint(_links(parts)):
                matched[index] = request, match(request) or parts

    numbered = [(r, n, part) for r, parts in matched for n, part in enumerate(parts, 1)]
    routes = [(part_name(r.name, n), part, r.service.body.length) for r, n, part in numbered]
    paths = lay_paths(track, stops, placed.sources, routes)
    checks = RouteChecks(track, inputs, findings)
    for path, (request, _, part) in zip(paths, numbered, strict=True):
        called = [request.stops[request.visits.index(visit)] for visit in part.visits]
        checks.check_path(path, request.service.trips, called)
    if len(matched) == len(requests):
        checks.check_orders_met(paths)
    return replace(placed, paths=paths)


def explain_routes(
    routed: Routed,
    services: Sequence[Service],
    trips: Sequence[Trip],
    inputs: RouteInputs,
    findings: Findings,
) -> None:
    """Reports the patterns that have no path, or turn back. It names a trip, so is not cached."""
    parts, checks = by_pattern(routed.paths), RouteChecks(routed.track, inputs, findings)
    if all(len(parts.get(service.pattern, ())) == 1 for service in services):
        return
    first_trips = {Pattern.of(trip): trip for trip in reversed(trips)}
    matchers = cache(lambda: _Matchers(routed, inputs))
    for request in _requests(routed, services, inputs, findings):
        trip, own = first_trips[request.service.pattern], parts.get(request.service.pattern, [])
        if not own:
            checks.explain_breaks(matchers().of(trip.line), trip, request.stops, request.barred)
        for path in own[:-1]:
            checks.note_turning_back(trip, request.stops[request.visits.index(path.visits[-1])])


def lay_paths(
    track: Track,
    stops: Mapping[str, Stop],
    sources: Sequence[Spot],
    routes: Sequence[tuple[str, Itinerary, float]],
) -> list[Path]:
    """The path of each route, given as its name, itinerary and longest vehicle's length."""
    approaches = source_approaches(track, sources, stops.values())
    driven = _links(part for _, part, _ in routes)
    paths, begun = [], set()
    for name, part, length in routes:
        berth = part.match.berths[0].spot
        approach = None if part.pattern in begun else approaches.get(berth)
        lead = appearing(track, berth, length, driven, approach)
        paths.append(lay_path(track, name, part, lead, length))
        begun.add(part.pattern)
    return paths


def path_names(services: Sequence[Service]) -> Iterator[str]:
    """A route's busiest pattern takes the route's name, and the others get a number too."""
    routes, counts = {service.pattern.route for service in services}, Counter[str]()
    for service in services:
        name = route = service.pattern.route
        counts[route] += 1
        while counts[route] > 1 and (name := f"{route}/{counts[route]}") in routes:
            counts[route] += 1
        yield name


def part_name(name: str, number: int) -> str:
    return f"{name}, part {number}" if number > 1 else name


def _links(parts: Iterable[Itinerary]) -> set[int]:
    return {link for part in parts for link in part.match.links}


def _requests(
    placed: Routed, services: Sequence[Service], inputs: RouteInputs, findings: Findings
) -> Iterator[_Request]:
    """What to match for each service."""
    track, stops = placed.track, placed.stops
    switches = {switch.id: switch for switch in track.switches}
    for service, name in zip(services, path_names(services), strict=True):
        pattern = service.pattern
        drawn = [inputs.stop_map.resolve(stop) for stop in pattern.stops]
        orders = inputs.switch_orders.orders.get(pattern.route, [])
        barred = barred_moves(track, switches, orders, findings.about(inputs.switch_orders.file))
        # A stop that is missing has been reported; the way between the others is still checked.
        if visits := tuple(visit for visit, stop in enumerate(drawn) if stop in stops):
            yield _Request(name, service, [stops[drawn[visit]] for visit in visits], visits, barred)
