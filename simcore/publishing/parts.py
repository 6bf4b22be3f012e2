"""The trips that run, as parts of the whole trips that were cut to the track."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from simcore.inputs.timetable.trips import Trip
from simcore.scenario.scenario import Scenario

_LATER_PART = re.compile(r"(.*) \(\d+\)", re.DOTALL)


def parts_by_trip(given: Scenario, trips: Iterable[Trip]) -> dict[str, list[Trip]]:
    """By the name of the whole trip, in the order in which they are driven."""
    inputs, parts = given.inputs, defaultdict(list)
    published = {trip.name for trip in inputs.all_published}
    asked = {trip.name for trip in inputs.timetable.trips}
    starts = {trip.name: trip.departures[0] for trip in given.day.timetable.trips}
    for trip in sorted(trips, key=lambda trip: (starts[trip.name], trip.name)):
        parts[_whole(trip.name, published) or _whole(trip.name, asked) or trip.name].append(trip)
    return dict(parts)


def places_in(whole: Trip, parts: Sequence[Trip]) -> list[int] | None:
    """Which of the trip's calls the parts make. None if they take another way."""
    stops = tuple(stop for part in parts for stop in part.stops)
    if stops == whole.stops:
        return list(range(len(stops)))
    by_row = {call: n for n, call in enumerate(zip(whole.rows.tolist(), whole.stops, strict=True))}
    calls = [call for part in parts for call in zip(part.rows.tolist(), part.stops, strict=False)]
    if len(calls) == len(stops) and parts[0].file == whole.file and by_row.keys() >= {*calls}:
        return [by_row[call] for call in calls]
    # The earliest end and then the latest start, since a loop calls at a stop twice.
    forwards = _in_turn(stops, whole.stops, range(len(whole.stops)))
    backwards = forwards and _in_turn(stops[::-1], whole.stops, range(forwards[-1], -1, -1))
    return backwards and backwards[::-1]


def with_parts_in_step(given: Scenario, trips: Sequence[Trip]) -> list[Trip]:
    """A trip that comes back onto the map does so as much later as it has left it."""
    old, moved = {trip.name: trip for trip in given.day.timetable.trips}, {}
    for first, *others in parts_by_trip(given, trips).values():
        before = first
        for part in others:
            away = old[part.name].departures[0] - old[before.name].arrivals[-1]
            later = before.arrivals[-1] + away - part.departures[0]
            before = moved[part.name] = part.later_by(later)
    return [moved.get(trip.name, trip) for trip in trips]


def with_runs_beyond(given: Scenario, trips: Sequence[Trip]) -> list[Trip]:
    """Each starts and ends when it does beyond the map: its vehicle is taken for so long."""
    published, longer = {trip.name: trip for trip in given.inputs.all_published}, {}
    for name, parts in parts_by_trip(given, trips).items() if given.inputs.timetable.stops else ():
        if (whole := published.get(name)) and (places := places_in(whole, parts)):
            for part in parts:
                arrivals, departures = part.arrivals.copy(), part.departures.copy()
                if part is parts[0]:
                    departures[0] -= whole.departures[places[0]] - whole.departures[0]
                if part is parts[-1]:
                    arrivals[-1] += whole.arrivals[-1] - whole.arrivals[places[-1]]
                longer[part.name] = replace(part, arrivals=arrivals, departures=departures)
    return [longer.get(trip.name, trip) for trip in trips]


def _whole(name: str, names: Container[str]) -> str:
    while name not in names:
        if not (match := _LATER_PART.fullmatch(name)):
            return ""
        name = match[1]
    return name


def _in_turn(wanted: Sequence[str], stops: Sequence[str], order: range) -> list[int] | None:
    ahead = iter(order)
    places = [next((n for n in ahead if stops[n] == stop), -1) for stop in wanted]
    return None if -1 in places else places
