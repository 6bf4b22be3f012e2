"""One replication of the road traffic, and what is measured of it."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.model.records import as_array
from simcore.model.road_plan import RoadPlan
from simcore.road.gridlock import INTERVAL, Gridlock, GridlockWatch
from simcore.road.state import first_traffic


@dataclass(frozen=True)
class RoadOutcome:
    """The arrays are by section, over the measured hours. `counts` cover the whole run."""

    passed: Floats
    vehicle_seconds: Floats
    load_seconds: Floats
    left: float  # the network, in the measured hours
    sensors: Ints  # by sensor and interval
    counts: dict[str, int]
    gridlocks: list[Gridlock]


class RoadDay:
    """The traffic of one replication. It pauses at each `stage_end` to read the counters."""

    def __init__(self, plan: RoadPlan, key: int, trams: int = 0) -> None:
        self.plan, self.road = plan, plan.model
        self.traffic = first_traffic(plan.model, plan.initial, plan.start, key, trams)
        self._watch = GridlockWatch(plan.model)
        self._totals: list[tuple[Floats, float]] = []
        self._sensors: list[Ints] = []
        self._read_at = plan.start - 1
        self.read_counters()

    @property
    def second(self) -> int:
        return int(self.traffic.clock[0].second)

    @property
    def stage_end(self) -> int:
        look = self.second + INTERVAL - (self.second - self.plan.start) % INTERVAL
        marks = self.plan.marks
        return min([look, *marks[marks > self.second][:1].tolist()])

    def read_counters(self) -> None:
        """Takes the readings that are due in this second."""
        now, queues = self.second, as_array(self.traffic.queues)
        if now == self._read_at:
            return
        self._read_at = now
        if (now - self.plan.start) % INTERVAL == 0:
            self._watch.look(self.traffic)
        if now in self.plan.marks:
            self._sensors.append(queues["passed"][self.plan.sensors].astype(np.int64))
        if now in self.plan.hours:
            vehicles = queues["vehicle_seconds"] + queues["count"] * float(now)
            loads = queues["load_seconds"] + queues["load"] * float(now)
            left = float(self.traffic.clock[0].left)
            self._totals.append((np.array([queues["passed"], vehicles, loads]), left))

    def outcome(self) -> RoadOutcome:
        (first, left_before), (last, left) = self._totals
        clock = self.traffic.clock[0]
        counts = {
            "iterations": clock.iterations,
            "initial": self.plan.initial.sum(),
            "entered": clock.entered,
            "left": clock.left,
            "inside": as_array(self.traffic.queues)["count"].sum(),
            "turned_away": clock.turned_away,
        }
        passed, vehicle_seconds, load_seconds = last - first
        return RoadOutcome(
            passed,
            vehicle_seconds,
            load_seconds,
            left - left_before,
            np.diff(self._sensors, axis=0).T,
            {name: int(count) for name, count in counts.items()},
            self._watch.found,
        )
