"""Finds the path of every route in the timetable."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.inputs.trips import Trip
from simcore.network.approach import source_approaches
from simcore.network.driving_side import wrong_side_shares
from simcore.network.matching import Match, Matcher
from simcore.network.paths import Path, Pattern, lay_path
from simcore.network.route_checks import RouteChecks
from simcore.network.searching import Moves
from simcore.network.stops import Stop
from simcore.network.switch_orders import barred_moves
from simcore.network.track import Spot, Track

# Extra cost per metre on the wrong side: a tie-break, and a real cost where routes meet head-on.
_WRONG_SIDE = 1e-4
_WRONG_SIDE_INTO_TRAFFIC = 0.25


@dataclass(frozen=True)
class _Request:
    name: str
    pattern: Pattern
    trips: list[Trip]
    stops: list[Stop]
    barred: Moves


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

    matched: list[tuple[_Request, Match]] = []
    for request in requests:
        match = matcher.match(request.stops, request.barred)[0]
        if len(match.berths) == len(request.stops):
            matched.append((request, match))
        else:
            checks.explain_breaks(request.trips[0], request.stops, request.barred)

    driven = {link for _, match in matched for link in match.links}
    if head_on := {link for link in driven if link ^ 1 in driven}:
        weights = weights + _WRONG_SIDE_INTO_TRAFFIC * wrong_side * np.isin(
            range(len(weights)), [*head_on]
        )
        matcher = Matcher(track, weights.tolist(), set(approaches))
        for index, (request, match) in enumerate(matched):
            if not head_on.isdisjoint(match.links):
                matched[index] = request, matcher.match(request.stops, request.barred)[0]
        driven = {link for _, match in matched for link in match.links}

    paths = []
    for request, match in matched:
        longest = max(inputs.vehicle_of(trip).length for trip in request.trips)
        approach = approaches.get(match.berths[0].spot)
        paths.append(
            lay_path(track, request.name, request.pattern, match, approach, longest, driven)
        )
        checks.check_path(paths[-1], request.trips[0], request.stops)
    if len(matched) == len(requests):
        checks.check_orders_met(paths)
    return paths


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
        if known := [stops[stop] for stop in drawn if stop in stops]:
            yield _Request(name, pattern, trips, known, barred)
