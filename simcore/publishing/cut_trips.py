"""Carries new times from the parts of a trip that the map's edge has cut over to the whole trip."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.timetable.trips import Trip
from simcore.operations.whole_trips import whole_among
from simcore.scenario.scenario import Scenario


def parts_by_trip(given: Scenario, trips: Iterable[Trip]) -> dict[str, list[Trip]]:
    """The parts of each whole trip, by its name, in the order in which they are driven."""
    known = given.inputs.all_published, given.inputs.timetable.trips
    return _grouped(given, trips, *({trip.name for trip in each} for each in known))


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


def times_of(parts: Sequence[Trip]) -> Floats:
    """Arrivals and departures side by side."""
    return np.concatenate([np.column_stack([part.arrivals, part.departures]) for part in parts])


def moved(old: Floats, calls: Ints, after: Floats, later: Floats) -> Floats:
    """A whole trip's `old` times, after its `calls` have become `later` and now have `after`.

    Each other call moves with the nearest of those.
    """
    every = np.arange(len(old))
    following = np.minimum(np.searchsorted(calls, every), len(calls) - 1)
    previous = np.maximum(np.searchsorted(calls, every) - 1, 0)
    looks_ahead = abs(calls[following] - every) < abs(every - calls[previous])
    looks_ahead |= every < calls[0]
    times: Floats = old + np.where(looks_ahead, later[following, 0], later[previous, 1])[:, None]
    for gap in np.flatnonzero((np.diff(calls) > 1) & (later[1:, 0] < later[:-1, 1])).tolist():
        # Where they have less time, the calls between two studied ones all give up their share.
        between, ends = slice(calls[gap] + 1, calls[gap + 1]), ([gap, gap + 1], [1, 0])
        step = 1 if (np.nan_to_num([*old[between].flat, *after[ends]]) % 60).any() else 60
        shared = np.interp(old[between], (after - later)[ends], after[ends])
        times[between] = np.rint(shared / step) * step
    times[calls] = after
    is_given = ~np.isnan(times)
    times[is_given] = np.maximum.accumulate(times[is_given])
    return times


def whole_trips(given: Scenario, trips: Sequence[Trip]) -> list[Trip]:
    """The trips that the scenario asks for, with the times and blocks of these parts of them."""
    wholes = {trip.name: trip for trip in given.inputs.timetable.trips}
    for name, parts in _grouped(given, trips, wholes).items():
        whole, after = wholes[name], times_of(parts)
        calls, before = np.array(places_in(whole, parts)), times_of([whole])
        arrivals, departures = np.maximum(moved(before, calls, after, after - before[calls]), 0).T
        points = whole.timing_points.copy()
        points[calls] = np.concatenate([part.timing_points for part in parts])
        times = {"arrivals": arrivals, "departures": departures, "timing_points": points}
        wholes[name] = replace(whole, block=parts[0].block, **times)
    return sorted(wholes.values(), key=lambda trip: (trip.departures[0], trip.name))


def with_parts_in_step(given: Scenario, trips: Sequence[Trip]) -> list[Trip]:
    """A trip that comes back onto the map does so as much later as it has left it."""
    old, changed = {trip.name: trip for trip in given.day.timetable.trips}, {}
    for first, *others in parts_by_trip(given, trips).values():
        before = first
        for part in others:
            away = old[part.name].departures[0] - old[before.name].arrivals[-1]
            later = before.arrivals[-1] + away - part.departures[0]
            before = changed[part.name] = part.later_by(later)
    return [changed.get(trip.name, trip) for trip in trips]


def with_runs_beyond(given: Scenario, trips: Sequence[Trip]) -> list[Trip]:
    """Stretches cut trips to the start and end of the whole trip, when their vehicle is busy."""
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


def _grouped(
    given: Scenario, trips: Iterable[Trip], *names: Container[str]
) -> dict[str, list[Trip]]:
    """The trips by their whole trip's name, which is sought in each set of `names` in turn."""
    parts, starts = defaultdict(list), {t.name: t.departures[0] for t in given.day.timetable.trips}
    for trip in sorted(trips, key=lambda trip: (starts[trip.name], trip.name)):
        wholes = (whole_among(trip.name, each) for each in names)
        parts[next(filter(None, wholes), trip.name)].append(trip)
    return dict(parts)


def _in_turn(wanted: Sequence[str], stops: Sequence[str], order: range) -> list[int] | None:
    ahead = iter(order)
    places = [next((n for n in ahead if stops[n] == stop), -1) for stop in wanted]
    return None if -1 in places else places
