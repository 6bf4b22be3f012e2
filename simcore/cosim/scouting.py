"""Runs a copy of the network ahead, to learn when a vehicle next comes to or leaves a place.

The network can then sleep until that moment. A command that comes first makes the copy void.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.cosim.wiring import Wiring
from simcore.engine.logged_motion import time_at
from simcore.engine.simulation import Simulation
from simcore.engine.state import DONE, RUNNING

_MOTION = ["time", "position", "speed", "acceleration"]


class Sighting(NamedTuple):
    tick: int  # the first one after it
    place: str
    change: int
    is_passage: bool
    trip: int
    counter: int  # which of the scout's `seen` it advances


def just_before(tick: int) -> float:
    return math.nextafter(tick / 1000, -math.inf)


def nothing_seen(wiring: Wiring) -> Ints:
    """How many marks each movement has passed, and then how far each watched visit has come."""
    visits = sum(len(calls.visits) for calls in wiring.stops.values())
    return np.zeros(len(wiring.trip_of_movement) + visits, dtype=np.int64)


def positions_at(vehicles: NDArray[Any], time: float) -> Floats:
    elapsed = np.where(vehicles["phase"] >= RUNNING, time - vehicles["time"], 0.0)
    moved = (vehicles["speed"] + vehicles["acceleration"] * elapsed / 2) * elapsed
    return np.asarray(vehicles["position"] + moved)


class Scout:
    def __init__(self, simulation: Simulation, wiring: Wiring, seen: Ints, now: int) -> None:
        self._simulation, self._wiring, self._seen = simulation.scout(), wiring, seen.copy()
        self._has_marks = np.array([bool(marks) for marks in wiring.marks], dtype=bool)
        self.reached = now

    @property
    def is_complete(self) -> bool:
        return self._simulation.is_complete

    def look_ahead(self, until: int) -> list[Sighting]:
        """Advances the copy to `until`, and returns what it saw on the way, in time order."""
        simulation, earliest = self._simulation, self.reached + 1
        before = simulation.movements.copy()
        simulation.forget_pieces()
        simulation.advance(just_before(until))
        self.reached = until
        return sorted(
            Sighting(min(max(math.floor(time * 1000) + 1, earliest), until), *rest)
            for time, rest in (*self._at_sensors(before), *self._at_stops())
        )

    def _at_sensors(
        self, before: NDArray[Any]
    ) -> Iterator[tuple[float, tuple[str, int, bool, int, int]]]:
        after, end = self._simulation.movements, just_before(self.reached)
        has_run = (after["phase"] >= RUNNING) & (before["phase"] != DONE)
        moved = np.flatnonzero(has_run & self._has_marks[after["course"]])
        fronts = np.where(after["phase"][moved] == DONE, np.inf, positions_at(after[moved], end))
        for number, front in zip(moved.tolist(), fronts.tolist(), strict=True):
            marks = self._wiring.marks[after["course"][number]][self._seen[number] :]
            for mark in (each for each in marks if each.position <= front):
                self._seen[number] += 1
                time = time_at(self._pieces(number, before[number], front, end), mark.position)
                trip = int(self._wiring.trip_of_movement[number])
                yield time, (mark.place, mark.change, mark.is_passage, trip, number)

    def _pieces(self, number: int, before: Any, front: float, end: float) -> NDArray[Any]:
        logged = self._simulation.pieces
        rows = [tuple(before[name] for name in _MOTION)] * int(before["phase"] >= RUNNING)
        rows += logged[logged["movement"] == number][_MOTION].tolist()
        rows += [(end, front, 0.0, 0.0)] * math.isfinite(front)
        return np.array(rows, dtype=[(name, float) for name in _MOTION])

    def _at_stops(self) -> Iterator[tuple[float, tuple[str, int, bool, int, int]]]:
        first = len(self._wiring.trip_of_movement)
        for place, calls in self._wiring.stops.items():
            seen = self._seen[first : first + len(calls.visits)]
            for stage, times in enumerate((self._simulation.arrivals, self._simulation.departures)):
                for row in np.flatnonzero(
                    (seen == stage) & ~np.isnan(times[calls.visits])
                ).tolist():
                    seen[row] += 1
                    rest = place, 1 - 2 * stage, stage == 0, int(calls.trips[row]), first + row
                    yield float(times[calls.visits[row]]), rest
            first += len(calls.visits)
