"""Finds the path of every route in the timetable."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.inputs.trips import Trip
from simcore.network.approach import source_approaches
from simcore.network.connecting import Body
from simcore.network.driving_side import wrong_side_shares
from simcore.network.matching import Match, Matcher
from simcore.network.paths import Itinerary, Path, Pattern, appearing, lay_path
from simcore.network.route_checks import RouteChecks
from simcore.network.searching import Moves
from simcore.network.stops import Stop
from simcore.network.switch_orders import barred_moves
from simcore.network.track import Spot, Track
from simcore.network.turning_back import match_in_parts

# Extra cost per metre on the wrong side: a tie-break, and a real cost where routes meet head-on.
_WRONG_SIDE = 1e-4
_WRONG_SIDE_INTO_TRAFFIC = 0.25


@dataclass(frozen=True)
class _Request:
    name: str
    pattern: Pattern
    trips: list[Trip]
    stops: list[Stop]
    visits: tuple[int, ...]  # where those stops are in the pattern
    barred: Moves
    body: Body  # of its longest vehicle, which can reverse if all can


class Router(NamedTuple):
    matcher: Matcher
    approaches: dict[Spot, tuple[Spot, tuple[int, ...]]]
    wrong_side: Floats
    weights: Floats

    @staticmethod
    def of(track: Track, stops: dict[str, Stop], sources: list[Spot], inputs: Inputs) -> "Router":
        berths = [berth.spot for stop in stops.values() for berth in stop.berths]
        approaches = source_approaches(track, sources, berths)
        wrong_side = wrong_side_shares(track, inputs.driving_side)
        # A feed's position does not say which track is meant, so the side has to.
        is_vague = any(site.point for site in inputs.sites.values())
        weights = 1 + (_WRONG_SIDE_INTO_TRAFFIC if is_vague else _WRONG_SIDE) * wrong_side
        return Router(
            Matcher(track, weights.tolist(), set(approaches)), approaches, wrong_side, weights
        )


def match_routes(
    router: Router, stops: dict[str, Stop], inputs: Inputs, findings: Findings
) -> list[Path]:
    matcher, approaches, wrong_side, weights = router
    track = matcher.track
    requests = list(_requests(track, stops, inputs, findings))
    checks = RouteChecks(track, matcher, inputs, findings)

    def match(request: _Request) -> list[Itinerary]:
        whole = Itinerary(request.pattern, request.visits, Match(0.0, ()), request.barred)
        return match_in_parts(matcher, whole, request.stops, request.body, stops.values())

    matched = []
    for request in requests:
        if parts := match(request):
            matched.append((request, parts))
        else:
            checks.explain_breaks(request.trips[0], request.stops, request.barred)

    driven = _links(part for _, parts in matched for part in parts)
    if head_on := {link for link in driven if link ^ 1 in driven}:
        weights = weights + _WRONG_SIDE_INTO_TRAFFIC * wrong_side * np.isin(
            range(len(weights)), [*head_on]
        )
        matcher = Matcher(track, weights.tolist(), set(approaches))
        for index, (request, parts) in enumerate(matched):
            if not head_on.isdisjoint(_links(parts)):
                matched[index] = request, match(request) or parts
        driven = _links(part for _, parts in matched for part in parts)

    paths = []
    for request, parts in matched:
        for number, part in enumerate(parts):
            berth, length = part.match.berths[0].spot, request.body.length
            lead = appearing(
                track, berth, length, driven, None if number else approaches.get(berth)
            )
            name = f"{request.name}, part {number + 1}" if number else request.name
            paths.append(lay_path(track, name, part, lead, length))
            called = [request.stops[request.visits.index(visit)] for visit in part.visits]
            checks.check_path(paths[-1], request.trips[0], called)
            if number < len(parts) - 1:
                checks.note_turning_back(request.trips[0], called[-1])
    if len(matched) == len(requests):
        checks.check_orders_met(paths)
    return paths


def _links(parts: Iterable[Itinerary]) -> set[int]:
    return {link for part in parts for link in part.match.links}


def _requests(
    track: Track, stops: dict[str, Stop], inputs: Inputs, findings: Findings
) -> Iterator[_Request]:
    """A route's most used pattern takes its name; the others are numbered after it."""
    trips_by_pattern = defaultdict(list)
    for trip in inputs.timetable.trips:
        trips_by_pattern[Pattern(trip.route, trip.stops)].append(trip)
    switches = {switch.id: switch for switch in track.switches}
    route_names = {pattern.route for pattern in trips_by_pattern}
    counts: Counter[str] = Counter()
    for pattern, trips in sorted(
        trips_by_pattern.items(), key=lambda item: (item[0].route, -len(item[1]), item[0].stops)
    ):
        counts[pattern.route] += 1
        name = pattern.route
        if counts[pattern.route] > 1:
            while (name := f"{pattern.route}/{counts[pattern.route]}") in route_names:
                counts[pattern.route] += 1
        drawn = [inputs.stop_map.resolve(stop) for stop in pattern.stops]
        orders = inputs.routes.orders.get(pattern.route, [])
        barred = barred_moves(track, switches, orders, findings.about(inputs.routes.file))
        # A stop that is missing has been reported; the way between the others is still checked.
        if visits := tuple(visit for visit, stop in enumerate(drawn) if stop in stops):
            types = {inputs.vehicle_of(trip) for trip in trips}
            body = Body(max(t.length for t in types), all(t.bidirectional for t in types))
            known = [stops[drawn[visit]] for visit in visits]
            yield _Request(name, pattern, trips, known, visits, barred, body)
