"""One replication's journeys, by where they start and end."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.passengers.places import Places

STRANDED = 0xFFFF  # in place of a journey's seconds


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

    @staticmethod
    def of(journeys: NDArray[Any], places: Places, *, with_each: bool = False) -> "Travels":
        """Without `with_each`, the arrays that go by journey are empty."""
        journeys = journeys[journeys["origin"] >= 0]
        keys = journeys["origin"].astype(np.int64) * len(places) + journeys["destination"]
        started, has_arrived = np.bincount(keys), ~np.isnan(journeys["time"])
        pairs, spent = (
            np.flatnonzero(started),
            np.nan_to_num(journeys["time"] + journeys["put_off"]),
        )
        each = journeys[np.argsort(keys, kind="stable")] if with_each else journeys[:0]
        times = np.nan_to_num(np.minimum(each["time"].round(), STRANDED - 1), nan=STRANDED)
        return Travels(
            np.array(places.names),
            places.points,
            origins=pairs // len(places),
            destinations=pairs % len(places),
            started=started[pairs],
            arrived=np.bincount(keys[has_arrived], minlength=len(started))[pairs],
            seconds=np.bincount(keys, spent)[pairs].astype(float),
            minutes=(each["start"] // 60).astype(np.uint16),
            times=times.astype(np.uint16),
        )
