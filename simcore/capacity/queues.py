"""Puts the time that trams wait for each other down to the places that they wait for."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.capacity.places import Key, Places
from simcore.clock import HOUR
from simcore.engine.state import VEHICLE_AHEAD
from simcore.model import layout
from simcore.model.records import as_array
from simcore.scenario.scenario import Scenario

_REAL_QUEUE = 60.0  # s; a tram that loses so much at two stops in a row stands in one queue


class Queues:
    def __init__(self, scenario: Scenario, places: Places) -> None:
        trips, model = scenario.day.timetable.trips, scenario.model
        self._places, self._trips = places, [n for n, t in enumerate(trips) for _ in t.stops]
        self._stops = [stop for trip in trips for stop in trip.stops]
        self._hours = (as_array(model.visits)["due"] // HOUR).astype(int).tolist()
        self._is_signal = (as_array(model.controls)["kind"] == layout.SIGNAL).tolist()

    def __call__(self, hindrances: NDArray[Any]) -> dict[tuple[Key, int], float]:
        """Seconds by place and hour. A wait behind a tram is for what held this one next."""
        controls, waited = len(self._is_signal), defaultdict[tuple[Key, int], float](float)
        log = hindrances[np.argsort(hindrances["visit"], kind="stable")][::-1]
        by_visit = np.bincount(log["visit"], log["seconds"], len(self._stops) + 1)
        later, head = -2, Key("stop", "")
        for visit, cause, seconds in log[["visit", "cause", "seconds"]].tolist():
            if visit != later:
                goes_on = later == visit + 1 and self._trips[later] == self._trips[visit]
                if not (goes_on and min(by_visit[visit], by_visit[later]) >= _REAL_QUEUE):
                    head = Key("stop", self._stops[visit])
            later = visit
            if cause >= controls:
                head = self._places.of_conflict[cause - controls]
            if (
                cause >= controls
                or cause == VEHICLE_AHEAD
                or (cause >= 0 and self._is_signal[cause])
            ):
                waited[head, self._hours[visit]] += seconds
        return waited
