"""A trip's stops on one day, with the times and delays that a tooltip shows."""

from typing import NamedTuple

import numpy as np

from railcast.dashboards.dashboard import Dashboard
from simcore.arrays import Ints
from simcore.kpis.operation import Operation


class Call(NamedTuple):
    stop: str
    arrival: float
    departure: float
    delay: int


def calls_of(board: Dashboard, day: Operation, visits: Ints) -> list[Call]:
    """The stops that the trip made, without those that it missed."""
    names, stops = day.schedule.stop_names, day.schedule.stops
    return [
        Call(
            board.plan.outline.name(names[stops[visit]]),
            float(np.fmin(day.arrivals[visit], day.departures[visit])),
            float(np.fmax(day.arrivals[visit], day.departures[visit])),
            round(day.delays[visit]),
        )
        for visit in visits[~np.isnan(day.delays[visits])].tolist()
    ]
