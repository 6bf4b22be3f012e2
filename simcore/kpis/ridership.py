"""Counts of passengers: at each stop, on each stretch, and along each line in each hour."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.kpis.estimates import Estimate, Estimates, as_estimate, estimate
from simcore.kpis.grouped import Groups, ratio
from simcore.kpis.operation import Operation
from simcore.kpis.passengers import quotient
from simcore.kpis.scope import Scope

ALL_STOPS = ALL_HOURS = -1  # the last place of an array by stop or by hour

_COUNTED = ("journeys", "boarded", "alighted", "refused", "changed", "planned_changes")
_BY_STOP = (*_COUNTED, "missed_changes", "denied", "change_wait", "missed_transfers")
_BY_CALL = ("trams", "load", "fullest", "seats", "capacity")


@dataclass(frozen=True)
class Riders:
    """Means over replications, by the names that `Ridership` gives."""

    scope: Scope
    hours: range
    stretches: list[tuple[str, str]]
    means: dict[str, Floats]
    half_widths: dict[str, Floats]

    def at(self, name: str, stop: int = ALL_STOPS) -> Estimate:
        return as_estimate(self.means[name][stop], self.half_widths[name][stop])


class Ridership:
    """Measures a replication into one flat array, which `read` takes apart again.

    A visit belongs to the hour of its scheduled departure. A stretch counts the trams that call at
    both its ends, so not those on a diversion.
    """

    def __init__(self, scope: Scope) -> None:
        self._scope, schedule = scope, scope.schedule
        names, calls = schedule.stop_names, scope.directions.call_of_visit
        hours = (schedule.departures // 3600).astype(np.int64)
        self._visits = np.flatnonzero(scope.counted)
        used = hours[self._visits]
        self._hours = range(used.min(), used.max() + 1) if len(used) else range(0)
        hours, width = hours - self._hours.start, len(self._hours)

        self._leaving = leaving = np.flatnonzero(scope.counted & ~schedule.is_last)
        self._on_route = on_route = leaving[calls[leaving] >= 0]
        codes = schedule.stops[leaving] * len(names) + schedule.stops[leaving + 1]
        codes, stretches = np.unique(codes, return_inverse=True)
        self._stretches = [(names[c // len(names)], names[c % len(names)]) for c in codes.tolist()]

        stops, call_count = schedule.stops[self._visits], scope.directions.call_count
        self._at_stops = Groups(stops, len(names))
        self._in_hours = Groups(stops * width + hours[self._visits], len(names) * width)
        self._on_stretches = Groups(stretches * width + hours[leaving], len(codes) * width)
        self._at_calls = Groups(calls[on_route] * width + hours[on_route], call_count * width)
        self._shapes: dict[str, tuple[int, ...]] = {
            **dict.fromkeys(_BY_STOP, (len(names) + 1,)),
            "refused_by_hour": (len(names), width),
            **dict.fromkeys(("carried", "places"), (len(codes), width)),
            **dict.fromkeys(_BY_CALL, (call_count, width + 1)),
        }

    def __call__(self, day: Operation) -> Floats:
        parts = self._of_stops(day) | self._of_stretches(day) | self._of_calls(day)
        return np.concatenate([parts[name].ravel() for name in self._shapes])

    def over(self, days: Iterable[Operation], threads: int = 1) -> Riders:
        return self.read(*estimate(days, self, threads=threads))

    def read(self, estimates: Estimates) -> Riders:
        ends = np.cumsum([math.prod(shape) for shape in self._shapes.values()])

        def parted(values: Floats) -> dict[str, Floats]:
            parts = zip(self._shapes.items(), np.split(values, ends[:-1]), strict=True)
            return {name: part.reshape(shape) for (name, shape), part in parts}

        figures = parted(estimates.mean), parted(estimates.half_width)
        return Riders(self._scope, self._hours, self._stretches, *figures)

    def _of_stops(self, day: Operation) -> dict[str, Floats]:
        assert day.loads is not None
        loads = day.loads[self._visits]
        sums = {n: self._at_stops.sum(loads[n]) for n in (*_COUNTED, "change_wait", "made_changes")}
        sums = {name: np.append(each, each.sum()) for name, each in sums.items()}
        missed = sums["planned_changes"] - sums["made_changes"]
        return sums | {
            "missed_changes": missed,
            "denied": ratio(sums["refused"], sums["refused"] + sums["boarded"]),
            "change_wait": ratio(sums["change_wait"], sums["changed"]),
            "missed_transfers": quotient("missed_transfers", missed, sums["planned_changes"]),
            "refused_by_hour": self._in_hours.sum(loads["refused"]),
        }

    def _of_stretches(self, day: Operation) -> dict[str, Floats]:
        assert day.loads is not None
        is_driven = ~np.isnan(day.arrivals[self._leaving] + day.arrivals[self._leaving + 1])
        return {
            name: self._on_stretches.sum(day.loads[field][self._leaving] * is_driven)
            for name, field in (("carried", "load"), ("places", "capacity"))
        }

    def _of_calls(self, day: Operation) -> dict[str, Floats]:
        assert day.loads is not None
        cells, loads = self._at_calls, day.loads[self._on_route]
        is_made = ~np.isnan(day.arrivals[self._on_route])
        shape = self._scope.directions.call_count, len(self._hours)

        def total(values: Floats) -> Floats:
            by_hour = cells.sum(values * is_made).reshape(shape)
            return np.column_stack([by_hour, by_hour.sum(axis=1)])

        trams, most = total(np.ones(len(loads))), np.zeros(shape)
        np.maximum.at(most.ravel(), cells.of_item, loads["load"].astype(float))
        most = np.column_stack([most, most.max(axis=1, initial=0)])
        means = {name: ratio(total(loads[name]), trams) for name in ("load", "seats", "capacity")}
        return means | {"trams": trams, "fullest": np.where(trams > 0, most, np.nan)}
