"""The planned stop visits, which actual times are measured against."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.model.scenario import Scenario
from simcore.names import natural_order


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

    @staticmethod
    def of(scenario: Scenario) -> "Schedule":
        trips = scenario.inputs.timetable.trips
        sizes = [len(trip.stops) for trip in trips]
        line_names, lines = _numbered([trip.line for trip in trips])
        stop_names, stops = _numbered([stop for trip in trips for stop in trip.stops])
        return Schedule(
            trip_names=[trip.name for trip in trips],
            line_names=line_names,
            stop_names=stop_names,
            trips=np.repeat(np.arange(len(trips)), sizes),
            lines=np.repeat(lines, sizes),
            stops=stops,
            arrivals=np.concatenate([trip.arrivals for trip in trips]),
            departures=np.concatenate([trip.departures for trip in trips]),
            metres=np.concatenate([path.calls - path.calls[0] for path in scenario.trip_paths]),
            weights=np.repeat([scenario.inputs.vehicle_of(trip).weight for trip in trips], sizes),
        )

    @cached_property
    def is_first(self) -> Bools:
        return np.append(True, self.trips[1:] != self.trips[:-1])

    @cached_property
    def is_last(self) -> Bools:
        return np.append(self.is_first[1:], True)

    def delays(self, arrivals: Floats, departures: Floats) -> Floats:
        """Of the departure, or of the arrival at a trip's last stop."""
        delays = np.where(self.is_last, arrivals - self.arrivals, departures - self.departures)
        return delays.round(3)

    def completed(self, arrivals: Floats) -> Bools:
        """Whether each trip reached its last stop."""
        return ~np.isnan(arrivals[self.is_last])

    def is_counted(self, warm_up: float) -> Bools:
        """The warm-up runs from the first scheduled departure."""
        return np.asarray(self.departures >= self.departures.min() + warm_up)

    def since_stop_before(self, here: Floats, before: Floats) -> Floats:
        """`here` less `before` at the trip's previous stop, and NaN at its first."""
        return np.where(self.is_first, np.nan, here - np.roll(before, 1))


def _numbered(names: Sequence[str]) -> tuple[list[str], Ints]:
    distinct = sorted(set(names), key=natural_order)
    numbers = {name: number for number, name in enumerate(distinct)}
    return distinct, np.array([numbers[name] for name in names])
