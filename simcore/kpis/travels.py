"""One replication's journeys, by where they start and end."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.passengers.places import Places

STRANDED = 0xFFFF  # in place of a journey's seconds

_QUARTER, _QUARTERS = 900, 128  # s; the last quarter of an hour takes in any later ones


@dataclass(frozen=True)
class Travels:
    """A place's name is the same in a scenario's variants, and its number may not be."""

    names: NDArray[np.str_]  # by place
    points: Floats
    origins: Ints  # these five go by pair of places, in the order of their numbers
    destinations: Ints
    started: Ints
    arrived: Ints
    seconds: Floats  # summed over those who arrived, from when they wished to leave
    minutes: NDArray[np.uint16]  # these two go by journey, pair after pair: when it starts,
    times: NDArray[np.uint16]  # and how long it takes
    started_at: Ints  # by origin, and the quarter hour in which they wish to leave
    excess_at: NDArray[np.float32]  # likewise: their seconds and stranded, less their pairs' means

    @staticmethod
    def of(journeys: NDArray[Any], places: Places, *, with_each: bool = False) -> "Travels":
        """Without `with_each`, the arrays that go by journey are empty."""
        journeys = journeys[journeys["origin"] >= 0]
        keys = journeys["origin"].astype(np.int64) * len(places) + journeys["destination"]
        started, has_arrived = np.bincount(keys), ~np.isnan(journeys["time"])
        pairs = np.flatnonzero(started)
        spent = np.nan_to_num(journeys["time"] + journeys["put_off"])
        each = journeys[np.argsort(keys, kind="stable")] if with_each else journeys[:0]
        times = np.nan_to_num(np.minimum(each["time"].round(), STRANDED - 1), nan=STRANDED)
        arrived = np.bincount(keys[has_arrived], minlength=len(started))
        seconds = np.bincount(keys, spent).astype(float)
        slower = (spent - (seconds / np.maximum(arrived, 1))[keys]) * has_arrived
        more_stranded = (arrived / np.maximum(started, 1))[keys] - has_arrived
        quarters = np.clip((journeys["start"] - journeys["put_off"]) // _QUARTER, 0, _QUARTERS - 1)
        cells = keys // len(places) * _QUARTERS + quarters.astype(np.int64)
        size = len(places) * _QUARTERS
        excess = [np.bincount(cells, each, size) for each in (slower, more_stranded)]
        return Travels(
            np.array(places.names),
            places.points,
            origins=pairs // len(places),
            destinations=pairs % len(places),
            started=started[pairs],
            arrived=arrived[pairs],
            seconds=seconds[pairs],
            minutes=(each["start"] // 60).astype(np.uint16),
            times=times.astype(np.uint16),
            started_at=np.bincount(cells, minlength=size).reshape(-1, _QUARTERS),
            excess_at=np.array(excess, np.float32).reshape(2, -1, _QUARTERS),
        )
