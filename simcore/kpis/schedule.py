"""The planned stop visits, which actual times are measured against."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.names import natural_order
from simcore.routes.paths import Pattern
from simcore.scenario.deriving import derived
from simcore.scenario.scenario import Scenario

_BY_VISIT = ("lines", "stops", "arrivals", "departures", "metres", "weights", "timing_points")


class PlannedTrip(NamedTuple):
    name: str
    line: str
    weight: float
    stops: Sequence[str]
    arrivals: Floats
    departures: Floats
    metres: Floats
    timing_points: Sequence[bool] = ()  # by stop, or empty if it has none


@dataclass(frozen=True)
class Schedule:
    """The arrays have an entry for each visit: trip after trip, each in calling order."""

    trip_names: list[str]
    line_names: list[str]
    stop_names: list[str]
    trips: Ints
    lines: Ints
    stops: Ints
    arrivals: Floats
    departures: Floats
    metres: Floats  # from the trip's first stop
    weights: Floats
    timing_points: Bools

    @staticmethod
    @derived
    def of(scenario: Scenario) -> "Schedule":
        trips, metres_of = scenario.day.timetable.trips, scenario.network.metres_of
        examples = {Pattern.of(trip): trip for trip in trips}
        metres = {pattern: metres_of(trip) for pattern, trip in examples.items()}
        return Schedule.of_trips(
            [
                PlannedTrip(
                    trip.name,
                    trip.line,
                    scenario.inputs.vehicle_of(trip).weight,
                    trip.stops,
                    trip.arrivals,
                    trip.departures,
                    metres[Pattern.of(trip)],
                    trip.timing_points.tolist(),
                )
                for trip in trips
            ]
        )

    @staticmethod
    def of_trips(trips: Sequence[PlannedTrip]) -> "Schedule":
        sizes = np.array([len(trip.stops) for trip in trips], dtype=np.int64)
        line_names, lines = _numbered([trip.line for trip in trips])
        stop_names, stops = _numbered([stop for trip in trips for stop in trip.stops])
        marks = (trip.timing_points or [False] * len(trip.stops) for trip in trips)
        return Schedule(
            trip_names=[trip.name for trip in trips],
            line_names=line_names,
            stop_names=stop_names,
            trips=np.repeat(np.arange(len(trips)), sizes),
            lines=np.repeat(lines, sizes),
            stops=stops,
            arrivals=_joined(trip.arrivals for trip in trips),
            departures=_joined(trip.departures for trip in trips),
            metres=_joined(trip.metres for trip in trips),
            weights=np.repeat([trip.weight for trip in trips], sizes),
            timing_points=np.fromiter(chain.from_iterable(marks), dtype=bool),
        )

    def only(self, visits: Ints) -> "Schedule":
        """`visits` must be whole trips. Lines and stops keep their numbers."""
        numbers = np.cumsum(self.is_first[visits]) - 1
        kept = self.trips[visits][self.is_first[visits]]
        return replace(
            self,
            trip_names=[self.trip_names[trip] for trip in kept.tolist()],
            trips=numbers,
            **{name: getattr(self, name)[visits] for name in _BY_VISIT},
        )

    @cached_property
    def is_first(self) -> Bools:
        return np.diff(self.trips, prepend=-1).astype(bool)

    @cached_property
    def is_last(self) -> Bools:
        return np.roll(self.is_first, -1)

    @cached_property
    def first_visits(self) -> Ints:
        return np.flatnonzero(self.is_first)

    @cached_property
    def last_visits(self) -> Ints:
        return np.flatnonzero(self.is_last)

    def in_order(self, groups: Ints, chosen: Bools) -> Ints:
        """The chosen visits, group after group, and in each by their planned departures."""
        visits = self._by_departure[chosen[self._by_departure]]
        narrowest = np.min_scalar_type(groups.max(initial=0))  # 16 bits are sorted in linear time
        return visits[np.argsort(groups[visits].astype(narrowest), kind="stable")]

    @cached_property
    def _by_departure(self) -> Ints:
        return np.argsort(self.departures, kind="stable")

    @cached_property
    def pairs(self) -> Ints:
        """One number for each line at each stop."""
        return self.lines * len(self.stop_names) + self.stops

    @cached_property
    def in_headways(self) -> Bools:
        """Which visits count for headways: all but trip ends at a stop that the line leaves."""
        return ~(self.is_last & np.isin(self.pairs, self.pairs[~self.is_last]))

    @cached_property
    def ways(self) -> Ints:
        """At a stop id that both directions share, a code for the next stop. Elsewhere 0."""
        count, leaves = len(self.stop_names), ~self.is_last
        onward = np.roll(self.stops, -1)
        here, there = self.stops[leaves], onward[leaves]
        is_two_way = np.isin(there * count + here, here * count + there) & (here != there)
        return np.where(leaves & np.isin(self.stops, here[is_two_way]), onward + 1, 0)

    @cached_property
    def due(self) -> Floats:
        """The time that delay is measured against: the departure, or a trip's last arrival."""
        return np.where(self.is_last, self.arrivals, self.departures)

    def delays(self, arrivals: Floats, departures: Floats) -> Floats:
        return (np.where(self.is_last, arrivals, departures) - self.due).round(3)

    def has_the_times_of(self, other: "Schedule") -> bool:
        """Whether it has most of the other's calls, and has moved none of those."""
        own, others = self._times_by_call(), other._times_by_call()
        shared = own.keys() & others.keys()
        return len(shared) > len(others) / 2 and all(own[call] == others[call] for call in shared)

    def _times_by_call(self) -> dict[tuple[str, str], list[tuple[float, float]]]:
        calls = defaultdict(list)
        columns = (self.trips, self.stops, self.arrivals, self.departures)
        for trip, stop, arrival, departure in zip(*(c.tolist() for c in columns), strict=True):
            calls[self.trip_names[trip], self.stop_names[stop]].append((arrival, departure))
        return calls

    def completed(self, arrivals: Floats) -> Bools:
        """Whether each trip reached its last stop."""
        return ~np.isnan(arrivals[self.last_visits])

    def since_stop_before(self, here: Floats, before: Floats) -> Floats:
        """`here` less `before` at the trip's previous stop, and NaN at its first."""
        return np.where(self.is_first, np.nan, here - np.roll(before, 1))


def _numbered(names: Sequence[str]) -> tuple[list[str], Ints]:
    distinct = sorted(set(names), key=natural_order)
    numbers = {name: number for number, name in enumerate(distinct)}
    return distinct, np.array([numbers[name] for name in names], dtype=np.int64)


def _joined(parts: Iterable[Floats]) -> Floats:
    return np.concatenate([np.zeros(0), *parts])
