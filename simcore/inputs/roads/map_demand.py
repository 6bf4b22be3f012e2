"""An assumed demand for a map's roads: a gravity model, thinned where it would jam them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from simcore.arrays import Floats, Ints
from simcore.inputs.roads.content import Demand, RoadLight, Section
from simcore.inputs.roads.map_zones import Zone

TRIPS_A_LANE_KM = 15.0  # in the peak hour
DECAY = 5000.0  # m of route, over which a pair's trips fall to 1/e
HIGHEST_LOAD = 0.6  # of what a section can pass
WEEKDAY = (
    *(0.08, 0.05, 0.04, 0.04, 0.08, 0.25, 0.6, 1.0, 0.9, 0.7, 0.65, 0.68),
    *(0.72, 0.74, 0.78, 0.88, 1.0, 1.0, 0.82, 0.6, 0.42, 0.32, 0.24, 0.14),
)

_LANE_THROUGHPUT = 1800.0  # vehicles an hour
_GIVING_WAY = 0.5  # of its throughput is left to a road that meets a higher one
_LONGEST_DETOUR = 4.0  # nobody comes into the map just to turn back


def assume_demand(
    sections: Sequence[Section],
    turns: csr_array,
    lights: Iterable[RoadLight],
    zones: tuple[list[Zone], list[Zone]],
    trips_per_hour: float | None,
) -> tuple[Demand, ...]:
    origins, destinations = zones
    if not origins or not destinations:
        return ()
    starts, ends = (np.array([zone.section for zone in each]) for each in zones)
    routes = _routes(sections, turns, starts, ends)
    metres = routes @ np.array([section.length for section in sections])
    weights = np.outer([z.weight for z in origins], [z.weight for z in destinations]).ravel()
    trips = weights * np.exp(-metres / DECAY) * (metres > 0) * _is_direct(sections, zones, metres)
    if not trips.any():
        return ()
    trips *= TRIPS_A_LANE_KM * lane_km(sections) / trips.sum()
    trips = _thinned(trips, routes, HIGHEST_LOAD * _throughputs(sections, lights))
    if trips_per_hour is not None:
        trips *= trips_per_hour / trips.sum()
    pairs = ((sections[start], sections[end]) for start in starts for end in ends)
    return tuple(
        Demand(start.id, rate / 3600, start.origin, end.id, profile=WEEKDAY, is_assumed=True)
        for (start, end), rate in zip(pairs, trips.tolist(), strict=True)
        if rate > 0
    )


def lane_km(sections: Iterable[Section]) -> float:
    return sum(section.length * section.lanes for section in sections) / 1000


def _routes(sections: Sequence[Section], turns: csr_array, starts: Ints, ends: Ints) -> csr_array:
    """A row for each pair, with the sections of its fastest route. It is empty if there is none."""
    seconds = np.array([section.length / section.speed for section in sections])
    timed = csr_array((seconds[turns.indices], turns.indices, turns.indptr), shape=turns.shape)
    _, before = dijkstra(timed, indices=starts, return_predecessors=True)
    pair = np.flatnonzero(before[:, ends] >= 0)
    at, rows, columns = ends[pair % len(ends)], [pair[:0]], [pair[:0]]
    while len(pair):
        rows.append(pair)
        columns.append(at)
        at = before[pair // len(ends), at].astype(np.int64)
        pair, at = pair[at >= 0], at[at >= 0]
    row, column = np.concatenate(rows), np.concatenate(columns)
    shape = len(starts) * len(ends), len(sections)
    return csr_array((np.ones(len(row)), (row, column)), shape=shape)


def _is_direct(
    sections: Sequence[Section], zones: tuple[list[Zone], list[Zone]], metres: Floats
) -> Floats:
    starts = np.array([complex(*sections[zone.section].points[0]) for zone in zones[0]])
    ends = np.array([complex(*sections[zone.section].points[-1]) for zone in zones[1]])
    is_entry, is_exit = (np.array([zone.is_gateway for zone in each]) for each in zones)
    is_through = np.outer(is_entry, is_exit).ravel()
    is_detour = metres > _LONGEST_DETOUR * np.abs(starts[:, None] - ends).ravel()
    return np.where(is_through & is_detour, 0.0, 1.0)


def _throughputs(sections: Sequence[Section], lights: Iterable[RoadLight]) -> Floats:
    highest: dict[str, int] = defaultdict(int)
    for section in sections:
        highest[section.to_node] = max(highest[section.to_node], section.rank)
    green = {light.section: light.green / light.cycle for light in lights}
    return np.array(
        [
            _LANE_THROUGHPUT
            * s.lanes
            * green.get(s.id, _GIVING_WAY if s.rank < highest[s.to_node] else 1)
            for s in sections
        ]
    )


def _thinned(trips: Floats, routes: csr_array, limits: Floats) -> Floats:
    """Divides each pair's trips by the overload of the busiest section on its route."""
    overload = routes.multiply(routes.T @ trips / limits).max(axis=1).toarray()
    return np.asarray(trips / np.maximum(overload, 1))
