"""Cuts a feed's trips to the track that there is, and accounts for each one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.inputs.trips import Timetable, Trip
from simcore.network.cut_findings import Cut, report_cuts
from simcore.network.fitting import drivable_parts
from simcore.network.matching import Matcher
from simcore.network.stops import Stop

# What it takes for a line that is not listed as a tram to count as running on the track.
_NEAR_TRACK, _SHARE_OF_STOPS = 30.0, 0.8


@dataclass(frozen=True)
class CutTrip:
    """A trip that does not make all its calls. With none kept, it is left out."""

    trip: str
    line: str
    calls: int
    kept: int


def cut_to_track(
    stops: dict[str, Stop], matcher: Matcher, inputs: Inputs, findings: Findings
) -> tuple[Timetable, list[CutTrip]]:
    timetable = inputs.timetable
    by_pattern = defaultdict(list)
    for trip in timetable.trips:
        by_pattern[trip.line, trip.stops].append(trip)
    cuts = []
    for (_, ids), trips in by_pattern.items():
        placed = [stops.get(inputs.stop_map.resolve(stop)) for stop in ids]
        points = [
            stop.point if stop else site.point if (site := inputs.sites.get(stop_id)) else None
            for stop_id, stop in zip(ids, placed, strict=True)
        ]
        cuts.append(Cut(trips, placed, drivable_parts(placed, points, matcher)))
    strangers = {line for line in timetable.other_lines if not _fits(line, cuts, matcher)}
    cuts = [replace(c, parts=[], is_stranger=True) if c.line in strangers else c for c in cuts]
    report_cuts(cuts, matcher.track, inputs, findings)

    names = {trip.name for trip in timetable.trips}
    kept = [part for cut in cuts for trip in cut.trips for part in _parts(trip, cut.parts, names)]
    kept.sort(key=lambda trip: (trip.departures[0], trip.name))
    changed = [
        CutTrip(trip.name, trip.line, len(trip.stops), sum(map(len, cut.parts)))
        for cut in cuts
        if not cut.is_whole
        for trip in cut.trips
    ]
    return replace(timetable, trips=kept), changed


def _fits(line: str, cuts: Sequence[Cut], matcher: Matcher) -> bool:
    """A metro or a bus may follow a tramway for a while, but not for most of its way."""
    is_near = [
        bool(stop and any(call in part for part in cut.parts))
        and any(matcher.track.spots_near(stop.point, _NEAR_TRACK))  # type: ignore[union-attr]
        for cut in cuts
        if cut.line == line
        for call, stop in enumerate(cut.stops)
    ]
    return sum(is_near) >= _SHARE_OF_STOPS * len(is_near)


def _parts(trip: Trip, parts: list[list[int]], names: set[str]) -> Iterator[Trip]:
    """A trip that leaves the track and comes back goes on as "name (2)"."""
    for number, calls in enumerate(parts, 1):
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
        )
