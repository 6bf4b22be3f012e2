"""The stops that a trip made on one day, with its times and delays."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from simcore.arrays import Ints
from simcore.atlas.outline import Outline
from simcore.charts.figure import text
from simcore.charts.labels import LABELS
from simcore.kpis.operation import Operation


class Call(NamedTuple):
    stop: str
    arrival: float
    departure: float
    delay: int


def calls_of(outline: Outline, day: Operation, visits: Ints) -> list[Call]:
    """Stops that the trip missed are left out."""
    names, stops = day.schedule.stop_names, day.schedule.stops
    return [
        Call(
            outline.name(names[stops[visit]]),
            float(np.fmin(day.arrivals[visit], day.departures[visit])),
            float(np.fmax(day.arrivals[visit], day.departures[visit])),
            round(day.delays[visit]),
        )
        for visit in visits[~np.isnan(day.delays[visits])].tolist()
    ]


def latest_trip(day: Operation) -> int:
    """The number of the trip that ends with the most delay."""
    return int(np.nan_to_num(day.delays[day.schedule.last_visits], nan=-np.inf).argmax())


def labeller(trip: str, calls: list[Call]) -> Callable[[float], str] | None:
    """Names the stop that the trip is at or bound for at a time, and its delay there."""
    departures = [call.departure for call in calls]
    labels = [
        f"<b>Trip {text(trip)}</b><br>To {text(call.stop)}, "
        f"delay there {LABELS['delay_mean'].value(call.delay)}"
        for call in calls
    ]
    return (
        (lambda time: labels[bisect_left(departures, time, hi=len(calls) - 1)]) if calls else None
    )
