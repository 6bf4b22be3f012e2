"""How many are on board of the replay's vehicles."""

from functools import lru_cache

import numpy as np

from railcast.bulk import Row
from railcast.runs.reading import Results
from simcore.kpis.operation import Operation

_DAYS_KEPT = 2


def on_board(results: Results, movement: Row) -> tuple[list[float], list[int], int]:
    """The times at which a movement in service leaves its stops, its loads, and its capacity."""
    day = _first_day(results)
    assert day.loads is not None
    first, last = day.schedule.first_visits[movement.trip], day.schedule.last_visits[movement.trip]
    visits = first + np.flatnonzero(~np.isnan(day.arrivals[first : last + 1]))
    # After a short turn, a movement is only a part of its trip.
    start = np.abs(day.arrivals[visits] - movement.in_service).argmin()
    visits = visits[start : start + len(results.plan.routes[movement.route].calls)]
    times, loads = np.fmax(day.arrivals[visits], day.departures[visits]), day.loads[visits]
    return times.round(1).tolist(), loads["load"].tolist(), int(loads["capacity"][0])


@lru_cache(_DAYS_KEPT)
def _first_day(results: Results) -> Operation:
    return results.first(results.plan.scope)
