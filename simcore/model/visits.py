"""Lays out the timetable: what happens at each stop of each trip."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, count, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.tables.variation import DEFAULT_HALTING, Running
from simcore.inputs.timetable.trips import Trip
from simcore.model.inputs import ModelInputs
from simcore.model.layout import Visit
from simcore.model.records import NONE, Records, as_array, concatenated, records
from simcore.model.variates import Variates
from simcore.operations.day_plan import DayPlan
from simcore.routes.paths import Pattern

_LONGEST_HEADWAY = 1800.0  # s; a longer gap is a break in the service, and nobody holds for it

_Pattern = tuple[str, tuple[str, ...]]  # a line, and its stops


def lay_out_visits(
    day: DayPlan,
    inputs: ModelInputs,
    breakdowns: Mapping[tuple[int, int], float],
    variates: Variates,
) -> Records[Visit]:
    """A row for each call of each trip. `breakdowns` has their ends, by trip and call."""
    trips, operation = day.timetable.trips, inputs.operation
    if not trips:
        return records(Visit, 0)
    platforms: dict[object, int] = defaultdict(count().__next__)
    patterns = {
        (line, stops): (line, [*map(day.network.stop_map.resolve, stops)])
        for line, stops in dict.fromkeys((trip.line, trip.stops) for trip in trips)
    }
    ways = _ways(day, inputs, patterns)
    templates = {
        key: _visits(inputs, key[1], *own, [platforms[way] for way in ways[key]])
        for key, own in patterns.items()
    }
    visits = concatenated(Visit, (templates[trip.line, trip.stops] for trip in trips))

    table, departures = as_array(visits), np.concatenate([trip.departures for trip in trips])
    halting = {key: _halting(inputs, *own, variates) for key, own in patterns.items()}
    table["halting"] = _by_visit(halting, trips, inputs.halting.day_parts.of(departures))
    running = {key: _running(inputs, *own, variates) for key, own in patterns.items()}
    intervals = _by_visit(running, trips, inputs.running.day_parts.of(departures))
    table["ratio_mean"], table["ratio_sd"], table["limit"], table["hold_up"] = intervals.T
    if operation.hold == "headway" or table["boarding_rate"].any():
        since, until = _headways(table["platform"], departures)
        table["headway"] = np.where(np.isfinite(since), since, np.minimum(until, _LONGEST_HEADWAY))
        if operation.hold == "headway":
            is_held = np.concatenate([_holding(trip, operation.hold) for trip in trips])
            is_spaced = is_held & (since <= _LONGEST_HEADWAY)
            table["held_headway"] = np.where(is_spaced, operation.headway_share * since, 0.0)
    table["arrival"], table["due"] = np.concatenate([t.arrivals for t in trips]), departures
    lasts = np.cumsum([len(trip.stops) for trip in trips]) - 1
    table["due"][lasts] = table["arrival"][lasts]
    table["earliest_departure"] = earliest_departures(trips, operation.hold, operation.leeway)
    # A trip's own draw holds it at its first stop, if that is an early start.
    delays = inputs.entry_delays.values.values()
    earliest_start = min((each.distribution.lowest for each in delays), default=0.0)
    table["earliest_departure"][np.append(0, lasts[:-1] + 1)] += min(earliest_start, 0.0)
    for (trip, visit), end in breakdowns.items():
        table["breakdown_end"][sum(len(each.stops) for each in trips[:trip]) + visit] = end
    return visits


def earliest_departures(trips: Sequence[Trip], hold: str, leeway: float) -> Floats:
    """The earliest departure of each visit, or -infinity if it is not held to the clock."""
    is_timed = np.concatenate([_holding(trip, hold) for trip in trips]) & (hold != "headway")
    earliest = np.where(is_timed, np.concatenate([trip.departures for trip in trips]), -np.inf)
    if leeway:
        earliest[~np.concatenate([trip.strict_calls for trip in trips])] -= leeway
    return earliest


def key_of(name: str) -> int:
    """A key for random draws. It comes from a name, so it is the same in any timetable."""
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=7).digest())


def _ways(
    day: DayPlan, inputs: ModelInputs, patterns: Mapping[_Pattern, tuple[str, list[str]]]
) -> dict[_Pattern, list[object]]:
    """For each call, what its vehicles follow each other by: the line, the stop and the next one.

    Where passengers board at a rate, they take the line's first tram in their direction, whichever
    stop it goes on to.
    """
    ways: dict[_Pattern, list[object]] = {
        key: [(line, *pair) for pair in pairwise([*drawn, None])]
        for key, (line, drawn) in patterns.items()
    }
    trips = {(t.line, t.stops): t for t in day.timetable.trips} if inputs.boardings.values else {}
    headings: dict[tuple[str, str], Floats] = {}
    for key, trip in trips.items():
        line, drawn = patterns[key]
        for path in day.network.parts[Pattern.of(trip)]:
            for call, at in zip(path.visits, path.on_line(path.calls).tolist(), strict=True):
                rate = inputs.boardings.lookup(drawn[call], line, default=0.0)
                if rate and call < len(drawn) - 1:
                    heading = path.line.direction(at - 1, at + 1)
                    is_along = bool(headings.setdefault((line, drawn[call]), heading) @ heading > 0)
                    ways[key][call] = line, drawn[call], is_along
    return ways


def _visits(
    inputs: ModelInputs,
    stops: Sequence[str],
    line: str,
    drawn: Sequence[str],
    platforms: Sequence[int],
) -> Records[Visit]:
    """A pattern's visits without their times. Boarding counts only between its ends."""
    rates = [inputs.boardings.lookup(stop, line, default=0.0) for stop in drawn[1:-1]]
    calls: Counter[str] = Counter()
    keys = []
    for stop in stops:
        keys.append(key_of(f"{calls[stop]} {stop}"))
        calls[stop] += 1
    return records(
        Visit,
        len(stops),
        key=keys,
        platform=platforms,
        boarding_rate=[0.0, *rates, 0.0],
        breakdown_end=-np.inf,
    )


def _halting(inputs: ModelInputs, line: str, drawn: Sequence[str], variates: Variates) -> Ints:
    """A variate for each stop and each part of the day."""
    rules = inputs.halting
    return np.array(
        [
            [
                variates.number(rules.lookup(stop, line, default=DEFAULT_HALTING, at=at))
                for at in rules.day_parts.starts
            ]
            for stop in drawn
        ]
    )


def _running(inputs: ModelInputs, line: str, drawn: Sequence[str], variates: Variates) -> Floats:
    """The fields of a `Visit`, for the interval before each stop and each part of the day."""
    rules, usual = inputs.running, Running.usual(inputs.operation.speed_ratio)

    def fields(each: Running) -> tuple[float, ...]:
        hold_up = variates.number(each.hold_ups) if each.hold_up else NONE
        return each.mean, each.sd, each.limit_kmh / 3.6, hold_up

    starts = rules.day_parts.starts
    rows = [
        [fields(rules.lookup(*pair, line, default=usual, at=at)) for at in starts]
        for pair in pairwise(drawn)
    ]
    return np.array([[fields(usual)] * len(starts), *rows])


def _by_visit(
    by_pattern: Mapping[_Pattern, NDArray[Any]], trips: Sequence[Trip], parts: Ints
) -> NDArray[Any]:
    """From values by stop and part of the day, those that each visit meets."""
    firsts = dict(
        zip(by_pattern, accumulate(map(len, by_pattern.values()), initial=0), strict=False)
    )
    rows = [firsts[trip.line, trip.stops] + np.arange(len(trip.stops)) for trip in trips]
    return np.asarray(np.concatenate(list(by_pattern.values()))[np.concatenate(rows), parts])


def _holding(trip: Trip, hold: str) -> Bools:
    """Whether a trip is held at each call. By headway, with no timing points, at all."""
    everywhere = hold == "all" or (hold == "headway" and not trip.timing_points.any())
    held = trip.timing_points & (hold != "first") | everywhere
    held[0], held[-1] = True, False
    return held


def _headways(platforms: Ints, departures: Floats) -> tuple[Floats, Floats]:
    """For each visit, the planned time since the one before and until the next, or infinity."""
    order = np.lexsort((departures, platforms))
    gaps = np.where(np.diff(platforms[order]) == 0, np.diff(departures[order]), np.inf)
    since, until = np.empty((2, len(order)))
    since[order], until[order] = np.append(np.inf, gaps), np.append(gaps, np.inf)
    return since, until
