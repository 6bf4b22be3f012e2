"""Finds rings of full sections in which hardly anything moves."""

from typing import NamedTuple

import numpy as np
import scipy

from simcore.arrays import Bools, Ints
from simcore.model.records import NONE, as_array
from simcore.model.road_layout import RoadModel
from simcore.road.state import Traffic

INTERVAL = 300  # s from one look to the next

_TRICKLE = 0.1  # of a section's throughput


class Gridlock(NamedTuple):
    since: int
    sections: list[int]


class GridlockWatch:
    def __init__(self, road: RoadModel) -> None:
        self._road = road
        self._passed: Ints = np.zeros(road.road_count, dtype=np.int64)
        self._was_full = self._is_reported = np.zeros(road.road_count, dtype=bool)
        self.found: list[Gridlock] = []

    def look(self, traffic: Traffic) -> None:
        """A gridlock that grows, or comes back, is reported only once."""
        road, count = self._road, self._road.road_count
        sections, queues = as_array(road.sections)[:count], as_array(traffic.queues)[:count]
        is_full = queues["load"] + as_array(road.vehicles)["load"].max() > sections["room"]
        is_full &= queues["count"] > 0
        is_slow = queues["passed"] - self._passed <= _TRICKLE * INTERVAL * sections["throughput"]
        for ring in _rings(road, is_full & self._was_full & is_slow):
            if not self._is_reported[ring].any():
                self.found.append(Gridlock(int(traffic.clock[0].second) - INTERVAL, ring.tolist()))
            self._is_reported[ring] = True
        self._passed, self._was_full = queues["passed"].astype(np.int64), is_full


def _rings(road: RoadModel, is_jammed: Bools) -> list[Ints]:
    if not is_jammed.any():
        return []
    sections, ways = as_array(road.sections), as_array(road.ways)
    count = len(sections)
    is_jammed = np.append(is_jammed, np.zeros(count - len(is_jammed), dtype=bool))
    owners = np.tile(np.arange(count).repeat(sections["way_count"]), len(road.vehicles))
    links = (ways["chance"] > 0) & (ways["to"] != NONE) & is_jammed[owners] & is_jammed[ways["to"]]
    graph = scipy.sparse.csr_array(
        (np.ones(links.sum()), (owners[links], ways["to"][links])), (count, count)
    )
    _, parts = scipy.sparse.csgraph.connected_components(graph, connection="strong")
    return [np.flatnonzero(parts == part) for part in np.flatnonzero(np.bincount(parts) > 1)]
