"""Cuts a feed's trips to the track that there is, and accounts for each one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from simcore.inputs.timetable.trips import Trip
from simcore.routes.feeds.callings import Calling, TripGroup, by_way
from simcore.routes.feeds.fitting import Fit, Part
from simcore.routes.feeds.mending import route_feed
from simcore.routes.inputs import RouteInputs
from simcore.routes.matching import Match
from simcore.routes.paths import Pattern
from simcore.track.graph import Track

_SAME_WAY = 25.0  # m by which the ways of two shapes may differ in length


@dataclass(frozen=True)
class KeptPart:
    """A part of a cut trip, and the seconds beyond the map at its ends. None at the trip's own."""

    name: str
    first_stop: str
    last_stop: str
    before: float | None
    after: float | None  # up to the next part, if there is one


@dataclass(frozen=True)
class CutTrip:
    """A trip that does not make all its calls. With none kept, it is left out."""

    trip: str
    line: str
    calls: int
    kept: int
    is_stranger: bool = False  # its line is no tram, and does not fit the track
    parts: tuple[KeptPart, ...] = ()
    block: str = ""
    span: tuple[float, float] = (0.0, 0.0)  # the whole trip's departure and arrival


@dataclass(frozen=True)
class FittedFeed:
    """A feed's patterns on the track, which has what they need and the map lacks."""

    track: Track
    fits: list[Fit] = field(default_factory=list)
    strangers: list[Calling] = field(default_factory=list)
    ways: dict[Pattern, Match] = field(default_factory=dict)  # of the trips as they are cut
    shapes: list[dict[str, list[str]]] = field(default_factory=list)  # by fit, route and part


def fit_feed(drawn: Track, groups: Sequence[TripGroup], inputs: RouteInputs) -> FittedFeed:
    """Fits each group to the track, and merges shapes that give a pattern the same way."""
    agreement, strangers = route_feed(drawn, groups, inputs)
    known: dict[Pattern, dict[str, Part]] = defaultdict(dict)

    def shape_of(fit: Fit, route: str, part: Part) -> str:
        own = fit.calling.shape
        others = known[Pattern(route, tuple(fit.calling.stops[call] for call in part.calls))]
        same = (shape for shape, other in others.items() if _is_same_way(part, other))
        others.setdefault(shape := own if own in others else next(same, own), part)
        return shape

    shapes = [
        {route: [shape_of(fit, route, part) for part in fit.parts] for route in fit.calling.routes}
        for fit in agreement.fits
    ]
    ways = {
        replace(pattern, shape=shape): part.match
        for pattern, parts in known.items()
        for shape, part in parts.items()
    }
    return FittedFeed(agreement.track, agreement.fits, strangers, ways, shapes)


def cut_to_track(trips: Sequence[Trip], feed: FittedFeed) -> tuple[list[Trip], list[CutTrip]]:
    """The trips as they run, and an account of those that do not run whole."""
    names, alike = {trip.name for trip in trips}, by_way(trips)
    kept, cut = list[Trip](), []
    for fit, shapes in zip(feed.fits, feed.shapes, strict=True):
        is_whole = fit.is_whole
        for trip in alike[fit.calling.way]:
            parts = [*_parts(trip, fit.parts, names)]
            shaped = zip(parts, shapes[trip.route], strict=True)
            kept += (p if p.shape == shape else replace(p, shape=shape) for p, shape in shaped)
            if not is_whole:
                cut.append(_account(trip, fit, parts))
    for calling in feed.strangers:
        cut += [CutTrip(t.name, t.line, len(t.stops), 0, True) for t in alike[calling.way]]
    return sorted(kept, key=lambda trip: (trip.departures[0], trip.name)), cut


def _account(trip: Trip, fit: Fit, parts: Sequence[Trip]) -> CutTrip:
    start, end = trip.departures.item(0), trip.arrivals.item(-1)
    returns, kept = [*(part.departures.item(0) for part in parts[1:]), end], list[KeptPart]()
    for part, fitted, back in zip(parts, fit.parts, returns, strict=False):
        before = 0.0 if kept else part.departures.item(0) - start
        after = back - part.arrivals.item(-1)
        enters, leaves = fitted.calls[0] > 0, fitted.calls[-1] < len(trip.stops) - 1
        beyond = before if enters else None, after if leaves else None
        kept.append(KeptPart(part.name, part.stops[0], part.stops[-1], *beyond))
    counts = len(trip.stops), fit.kept
    return CutTrip(trip.name, trip.line, *counts, False, tuple(kept), trip.block, (start, end))


def _is_same_way(one: Part, other: Part) -> bool:
    return all(abs(a - b) < _SAME_WAY for a, b in zip(one.metres, other.metres, strict=True))


def _parts(trip: Trip, parts: Sequence[Part], names: set[str]) -> Iterator[Trip]:
    """A trip that leaves the track and comes back goes on as "name (2)"."""
    for number, calls in enumerate((part.calls for part in parts), 1):
        if len(calls) == len(trip.stops):
            yield trip
            continue
        name = trip.name
        while number > 1 and name in names:
            name += f" ({number})"
        yield replace(
            trip,
            name=name,
            stops=tuple(trip.stops[call] for call in calls),
            arrivals=trip.arrivals[calls],
            departures=trip.departures[calls],
            timing_points=trip.timing_points[calls],
            rows=trip.rows[calls],
            passes=(),
        )
