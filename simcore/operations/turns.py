"""What a vehicle needs between two trips, by the timetable alone."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from simcore.inputs.drawing import Point
from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.tables.layovers import Layover
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.tables.vehicles import VehicleType, type_named
from simcore.inputs.timetable.trips import Trip

ONE_TERMINUS = 400.0  # m between the stop of arriving and that of leaving
_EMPTY_SPEED = 5.0  # m/s along the straight line


@dataclass(frozen=True)
class Turns:
    point_of: Callable[[str], Point]  # by the timetable's id
    stop_map: StopMap
    layovers: Rules[Layover]
    vehicle_types: Mapping[str, VehicleType]
    operation: OperationSettings

    def type_of(self, trip: Trip) -> str:
        return type_named(trip.vehicle_type, self.vehicle_types).name

    def shortest_layover(self, trip: Trip) -> float:
        stop, usual = self.stop_map.resolve(trip.stops[-1]), Layover.usual(self.operation)
        return self.layovers.lookup(stop, trip.line, default=usual).shortest

    def metres_apart(self, ended: str, begun: str) -> float:
        """From stop to stop in a straight line, and 0 within one terminus."""
        metres = math.dist(self.point_of(ended), self.point_of(begun))
        return 0.0 if metres <= ONE_TERMINUS else metres

    def empty_run(self, before: Trip, after: Trip) -> float:
        """A rough guess at its seconds."""
        return self.metres_apart(before.stops[-1], after.stops[0]) / _EMPTY_SPEED

    def is_possible(self, before: Trip, after: Trip) -> bool:
        shortest = self.shortest_layover(before)
        layover = float(after.departures[0] - before.arrivals[-1])
        return (
            shortest <= layover <= max(self.operation.max_layover, shortest)
            and self.type_of(before) == self.type_of(after)
            and not self.empty_run(before, after)
        )

    def termini(
        self, firsts: Collection[str], lasts: Collection[str]
    ) -> tuple[dict[str, int], dict[str, int]]:
        """The terminus of each first stop and of each last. Near ones share it, in a chain too."""
        points = np.array([complex(*self.point_of(stop)) for stop in (*firsts, *lasts)])
        is_last = np.arange(len(points)) >= len(firsts)
        is_near = (np.abs(points[:, None] - points) <= ONE_TERMINUS) & (is_last[:, None] != is_last)
        numbers = scipy.sparse.csgraph.connected_components(is_near)[1].tolist() if firsts else []
        return (
            dict(zip(firsts, numbers, strict=False)),
            dict(zip(lasts, numbers[len(firsts) :], strict=True)),
        )
