"""One replication of road traffic, and of the trams in it if there are any."""

import math
from typing import Any

import numpy as np

from simcore.engine import loop
from simcore.engine.simulation import Simulation, key_of_run
from simcore.engine.state import RUNNING
from simcore.model.layout import Model
from simcore.model.road_plan import RoadPlan
from simcore.road.day import RoadDay
from simcore.road.lockstep import advance_together
from simcore.road.uniformizing import advance_cars

_PATIENCE = 3600  # s for which no tram has moved, and none waits for a set time


class StreetSimulation(Simulation):
    def __init__(self, model: Model, plan: RoadPlan, seed: int, replication: int, **options: Any):
        super().__init__(model, seed, replication, **options)
        self.roads = RoadDay(plan, key_of_run(seed, replication), len(model.movements))
        self._moved_at, self._metres = plan.start, 0.0
        self._read_only += [plan, plan.model]

    def advance(self, until: float = math.inf) -> bool:
        while True:
            stage_end = self.roads.stage_end
            has_events = super().advance(min(stage_end, until))
            self.roads.read_counters()
            if self._is_over(has_events):
                return False
            if until <= stage_end:
                return True

    @property
    def is_complete(self) -> bool:
        return super().is_complete and self.roads.second >= self.roads.plan.hours[1]

    def command_road_light(self, light: int, green_until: float) -> None:
        lamp = self.roads.traffic.lamps[light]
        lamp.is_commanded, lamp.green_until = True, green_until

    def stuck_in_traffic(self) -> list[tuple[int, int]]:
        """After the run has stalled: each movement stuck behind cars, with its section."""
        movements, trams = self.movements, self.roads.traffic.trams
        is_kept = (movements["phase"] == RUNNING) & np.isfinite(movements["kept_at"])
        return [
            (number, int(self.roads.road.streets[trams[number].street].section))
            for number in np.flatnonzero(is_kept).tolist()
            if trams[number].cars_ahead
        ]

    def _handle_events(self, until: float) -> int:
        road, traffic = self.roads.road, self.roads.traffic
        if len(self._model.movements):
            return advance_together(self._model, self._state, road, traffic, until)
        advance_cars(road, traffic, until)
        return loop.NO_EVENTS

    def _is_over(self, has_events: bool) -> bool:
        movements, now = self.movements, self.roads.second
        if (metres := movements["position"].sum()) != self._metres:
            self._moved_at, self._metres = now, metres
        is_stalled = now - self._moved_at > _PATIENCE
        has_ended = not has_events and (is_stalled or super().is_complete)
        return has_ended and now >= self.roads.plan.hours[1]
