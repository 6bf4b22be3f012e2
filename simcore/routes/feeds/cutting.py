"""Cuts a feed's trips to the track that there is, and accounts for each one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from simcore.inputs.timetable.trips import Timetable, Trip
from simcore.routes.feeds.callings import Calling
from simcore.routes.feeds.fitting import Fit, Part
from simcore.routes.matching import Match
from simcore.routes.paths import Pattern

_SAME_WAY = 25.0  # m by which the ways of two shapes may differ in length


@dataclass(frozen=True)
class CutTrip:
    """A trip that does not make all its calls. With none kept, it is left out."""

    trip: str
    line: str
    calls: int
    kept: int
    is_stranger: bool = False  # its line is no tram, and does not fit the track


def cut_to_track(
    timetable: Timetable, fits: Sequence[Fit]
) -> tuple[Timetable, dict[Pattern, Match]]:
    """The trips as they run, and the way of each pattern. Shapes that give one way become one."""
    names = {trip.name for trip in timetable.trips}
    ways: dict[Pattern, dict[str, Part]] = defaultdict(dict)
    kept = []
    for fit in fits:
        for trip in fit.calling.trips:
            for part, cut in zip(fit.parts, _parts(trip, fit.parts, names), strict=True):
                known = ways[Pattern(cut.route, cut.stops)]
                same = (s for s, other in known.items() if _is_same_way(part, other))
                shape = cut.shape if cut.shape in known else next(same, cut.shape)
                known.setdefault(shape, part)
                kept.append(cut if shape == cut.shape else replace(cut, shape=shape))
    kept.sort(key=lambda trip: (trip.departures[0], trip.name))
    matches = {
        replace(pattern, shape=shape): part.match
        for pattern, known in ways.items()
        for shape, part in known.items()
    }
    return replace(timetable, trips=kept), matches


def cut_trips(fits: Sequence[Fit], strangers: Sequence[Calling]) -> list[CutTrip]:
    own = (
        CutTrip(trip.name, trip.line, len(trip.stops), fit.kept)
        for fit in fits
        if not fit.is_whole
        for trip in fit.calling.trips
    )
    others = (CutTrip(t.name, t.line, len(t.stops), 0, True) for c in strangers for t in c.trips)
    return [*own, *others]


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
