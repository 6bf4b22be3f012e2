"""Finds the path of every route in the timetable."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.inputs.timetable.trips import Trip
from simcore.routes.approach import source_approaches
from simcore.routes.connecting import Body
from simcore.routes.evidence import Samples
from simcore.routes.matching import Match, Matcher
from simcore.routes.paths import Itinerary, Path, Pattern, appearing, lay_path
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
class _Request:
    name: str
    pattern: Pattern
    trips: list[Trip]
    stops: list[Stop]
    visits: tuple[int, ...]  # where those stops are in the pattern
    barred: Moves
    body: Body  # of its longest vehicle, which can reverse if all can


class _Matchers:
    """A matcher for each line, since a map's route relations give each line its own way."""

    def __init__(self, track: Track, fed: set[Spot], inputs: Inputs) -> None:
        self._track, self._fed, self._drawing = track, fed, inputs.drawing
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
    track: Track,
    stops: dict[str, Stop],
    sources: list[Spot],
    known: Mapping[Pattern, Match],
    inputs: Inputs,
    findings: Findings,
) -> list[Path]:
    """A pattern keeps the match that is `known` for it, unless the routes file orders another."""
    requests = list(_requests(track, stops, inputs, findings))
    checks = RouteChecks(track, inputs, findings)
    matchers = cache(lambda: _Matchers(track, set(_approaches(track, stops, sources)), inputs))

    def is_known(request: _Request) -> bool:
        given = known.get(request.pattern)
        return given is not None and request.barred.isdisjoint(pairwise(given.links))

    def match(request: _Request) -> list[Itinerary]:
        whole = Itinerary(request.pattern, request.visits, Match(0.0, ()), request.barred)
        if is_known(request):
            return [replace(whole, match=known[request.pattern])]
        matcher = matchers().of(request.trips[0].line)
        return match_in_parts(matcher, whole, request.stops, request.body, stops.values())

    matched = []
    for request in requests:
        if parts := match(request):
            matched.append((request, parts))
        else:
            trip = request.trips[0]
            checks.explain_breaks(matchers().of(trip.line), trip, request.stops, request.barred)

    driven = _links(part for _, parts in matched for part in parts)
    head_on = {link for link in driven if link ^ 1 in driven}
    if head_on and not all(map(is_known, requests)):
        matchers().shun(head_on)
        for index, (request, parts) in enumerate(matched):
            if not head_on.isdisjoint(_links(parts)):
                matched[index] = request, match(request) or parts

    numbered = [
        (r, n, part, n < len(parts)) for r, parts in matched for n, part in enumerate(parts, 1)
    ]
    routes = [
        (
            f"{request.name}, part {number}" if number > 1 else request.name,
            part,
            request.body.length,
        )
        for request, number, part, _ in numbered
    ]
    paths = lay_paths(track, stops, sources, routes)
    for path, (request, _, part, turns_back) in zip(paths, numbered, strict=True):
        called = [request.stops[request.visits.index(visit)] for visit in part.visits]
        checks.check_path(path, request.trips, called)
        if turns_back:
            checks.note_turning_back(request.trips[0], called[-1])
    if len(matched) == len(requests):
        checks.check_orders_met(paths)
    return paths


def lay_paths(
    track: Track,
    stops: Mapping[str, Stop],
    sources: Sequence[Spot],
    routes: Sequence[tuple[str, Itinerary, float]],
) -> list[Path]:
    """Each route has a name, and the length of its longest vehicle."""
    approaches, driven = _approaches(track, stops, sources), _links(part for _, part, _ in routes)
    paths, begun = [], set()
    for name, part, length in routes:
        berth = part.match.berths[0].spot
        approach = None if part.pattern in begun else approaches.get(berth)
        paths.append(
            lay_path(track, name, part, appearing(track, berth, length, driven, approach), length)
        )
        begun.add(part.pattern)
    return paths


def _approaches(
    track: Track, stops: Mapping[str, Stop], sources: Sequence[Spot]
) -> dict[Spot, tuple[Spot, tuple[int, ...]]]:
    return source_approaches(
        track, sources, [b.spot for stop in stops.values() for b in stop.berths]
    )


def _links(parts: Iterable[Itinerary]) -> set[int]:
    return {link for part in parts for link in part.match.links}


def _requests(
    track: Track, stops: dict[str, Stop], inputs: Inputs, findings: Findings
) -> Iterator[_Request]:
    """A route's most used pattern takes its name; the others are numbered after it."""
    trips_by_pattern = defaultdict(list)
    for trip in inputs.timetable.trips:
        trips_by_pattern[Pattern.of(trip)].append(trip)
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
