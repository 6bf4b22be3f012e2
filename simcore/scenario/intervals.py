"""What is known, before any run, of the way to each stop visit. It can be stored as JSON."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import count

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.timetable.trips import Trip
from simcore.model.records import NONE, as_array
from simcore.model.rounding import all_rounded
from simcore.routes.paths import Path, Pattern
from simcore.scenario.deriving import derived
from simcore.scenario.free_running import FreeRunning
from simcore.scenario.scenario import Scenario
from simcore.typical.late_starts import TYPICAL_STARTS

_Lights = tuple[tuple[int, tuple[int, ...]], ...]  # visits of a trip, each with those on its way


@dataclass(frozen=True)
class Interval:
    """The times are mean seconds. `FreeRun` explains the first three."""

    clear: float = 0.0
    curves: float = 0.0
    limits: float = 0.0
    hold_ups: float = 0.0  # slow running that nothing on the map explains
    usual_halt: float = 0.0  # of the line, unless the trip starts or ends here
    usual_kmh: float = 0.0  # the line's usual limit
    lights: tuple[int, ...] = ()  # on the way, counted among the network's lights
    # At a trip's first stop:
    entry_delay: float = 0.0
    is_typical_start: bool = False  # that delay is the one which is assumed for every city
    follows_trip: bool = False  # its vehicle has run another before


@dataclass(frozen=True)
class Intervals:
    distinct: list[Interval]
    of_visit: list[int]

    @staticmethod
    @derived
    def of(scenario: Scenario) -> "Intervals":
        numbers: dict[Interval, int] = defaultdict(count().__next__)
        survey = _Survey(scenario)
        alike: dict[object, list[int]] = {}
        of_visit: list[int] = []
        for number, trip in enumerate(scenario.day.timetable.trips):
            key = survey.signature(number, trip)
            if key not in alike:
                alike[key] = [numbers[each] for each in survey.intervals(number, trip)]
            of_visit += alike[key]
        return Intervals(list(numbers), of_visit)

    def by_visit(self, name: str) -> Floats:
        return np.array([getattr(each, name) for each in self.distinct], float)[self._numbers]

    @cached_property
    def _numbers(self) -> Ints:
        return np.array(self.of_visit, dtype=np.int64)


class _Survey:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._running = scenario, FreeRunning(scenario)
        model, trips = scenario.model, scenario.day.timetable.trips
        visits, movements = as_array(model.visits), as_array(model.movements)
        means = as_array(model.variates)["expected"]
        self._bounds = np.cumsum([0, *(len(trip.stops) for trip in trips)]).tolist()
        entry_delays = np.zeros(len(visits))
        expected = movements["entry_delay_chance"] * means[movements["entry_delay"]]
        np.maximum.at(entry_delays, movements["first_visit"], expected)
        self._entry_delays = entry_delays[self._bounds[:-1]].tolist()
        hold_ups = np.where(visits["hold_up"] == NONE, 0.0, means[visits["hold_up"]])
        self._driving = np.column_stack([visits["ratio_mean"], visits["limit"], hold_ups])
        self._usual_halts = self._median_halts(means[visits["halting"]])
        duties = scenario.day.duties
        self._followers = {s.number for duty in duties for s in duty if s.number != duty[0].number}
        self._lights = _lights_by_trip(scenario)

    def signature(self, number: int, trip: Trip) -> object:
        """A key that is equal for trips with the same intervals."""
        route = trip.line, Pattern.of(trip), self._scenario.inputs.vehicle_of(trip)
        driving, lights = self._driving[self._visits(number)].tobytes(), self._lights[number]
        return route, self._start(number, trip), driving, lights

    def intervals(self, number: int, trip: Trip) -> list[Interval]:
        intervals = [self._start(number, trip), *[Interval()] * (len(trip.stops) - 1)]
        for path in self._scenario.network.parts[Pattern.of(trip)]:
            for visit, interval in self._along(path, number, trip):
                intervals[visit] = interval
        for visit, lights in self._lights[number]:
            intervals[visit] = replace(intervals[visit], lights=lights)
        intervals[-1] = replace(intervals[-1], usual_halt=0.0)
        return intervals

    def _along(self, path: Path, number: int, trip: Trip) -> Iterator[tuple[int, Interval]]:
        vehicle = self._scenario.inputs.vehicle_of(trip)
        driving, halt = self._driving[self._visits(number)].tolist(), self._usual_halts[trip.line]
        for call, visit in enumerate(path.visits[1:], 1):
            ratio, limit, hold_up = driving[visit]
            run = self._running.to_call(path, call, trip.line, vehicle, ratio, limit)
            times = run.clear, run.curves, run.limits, round(run.fitted + hold_up, 2), halt
            yield visit, Interval(*times, run.usual_kmh)

    def _start(self, number: int, trip: Trip) -> Interval:
        inputs = self._scenario.inputs
        stop, at = inputs.stop_map.resolve(trip.stops[0]), trip.departures[0]
        rule = inputs.entry_delays.lookup(trip.line, stop, default=None, at=at)
        return Interval(
            entry_delay=self._entry_delays[number],
            is_typical_start=rule in TYPICAL_STARTS.values(),
            follows_trip=number in self._followers,
        )

    def _visits(self, trip: int) -> slice:
        return slice(self._bounds[trip], self._bounds[trip + 1])

    def _median_halts(self, halts: Floats) -> dict[str, float]:
        by_line: dict[str, list[float]] = defaultdict(list)
        for number, trip in enumerate(self._scenario.day.timetable.trips):
            by_line[trip.line] += halts[self._visits(number)][1:-1].tolist()
        return {line: float(np.median(own or [0.0])) for line, own in by_line.items()}


def _lights_by_trip(scenario: Scenario) -> dict[int, _Lights]:
    """Each visit with its lights. A vehicle that turns on the track drives a path of its own."""
    by_call = lights_by_call(scenario)

    @cache
    def on(path: Path) -> _Lights:
        calls = ((call, visit) for call, visit in enumerate(path.visits) if call or not visit)
        return tuple(
            (visit, by_call[path, call]) for call, visit in calls if (path, call) in by_call
        )

    found: dict[int, _Lights] = defaultdict(tuple)
    for movement in scenario.day.movements:
        found[movement.stint.number] += on(movement.path)
    return found


def lights_by_call(scenario: Scenario) -> dict[tuple[Path, int], tuple[int, ...]]:
    """The lights on the way to each call. One that stands at a stop is met on leaving."""
    working, model = scenario.day, scenario.model
    if not working.lights:
        return {}
    gates, first_gates = as_array(model.gates), as_array(model.courses)["first_gate"].tolist()
    ends = np.flatnonzero(np.isinf(gates["position"]))
    found: dict[tuple[Path, int], tuple[int, ...]] = defaultdict(tuple)
    for path, first in dict(zip(scenario.course_paths, first_gates, strict=True)).items():
        own = gates[first : ends[np.searchsorted(ends, first)]]
        lights = own["control"] - len(working.signals)
        calls = np.searchsorted(all_rounded(path.calls), own["position"], side="right")
        for light, call in zip(lights.tolist(), calls.tolist(), strict=True):
            if 0 <= light < len(working.lights):
                found[path, call] += (light,)
    return found
