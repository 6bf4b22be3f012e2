"""Journeys between places, and how many of them the timetable can carry."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.demand.content import Journeys, Scaling
from simcore.passengers.guiding import Offer
from simcore.passengers.places import Places

GOLDEN = 0.6180339887498949
_NEVER = 1e9  # s
_MOST_SAMPLES = 600  # of a row


class Survey(NamedTuple):
    """Of a day with no delay and no full tram."""

    without_way: Floats  # passengers, by row
    boarded: Floats  # by visit
    alighted: Floats


@dataclass(frozen=True)
class Flows:
    """Like `Journeys`, but from place to place."""

    origins: Ints
    destinations: Ints
    starts: Floats
    ends: Floats
    counts: Floats
    rows: Ints  # of the file, or 0

    @staticmethod
    def of(journeys: Journeys, places: Places) -> "Flows":
        """An unknown stop is the place -1."""
        meant = np.array([[*places.meant_by(stop), -1][0] for stop in journeys.stops], np.int64)
        rows = np.zeros_like(journeys.origins) if journeys.rows is None else journeys.rows
        ends = meant[journeys.origins], meant[journeys.destinations]
        return Flows(*ends, journeys.starts, journeys.ends, journeys.counts, rows)

    @staticmethod
    def none() -> "Flows":
        whole, real = np.zeros(0, np.int64), np.zeros(0)
        return Flows(whole, whole, real, real, real, whole)

    @property
    def is_known(self) -> Bools:
        return (self.origins >= 0) & (self.destinations >= 0)

    def only(self, kept: Bools) -> "Flows":
        return self if kept.all() else Flows(*(each[kept] for each in vars(self).values()))

    def within(self, start: float, end: float) -> "Flows":
        """With the part of each row that lies in this time."""
        starts, ends = np.maximum(self.starts, start), np.minimum(self.ends, end)
        counts = self.counts * (ends - starts) / (self.ends - self.starts)
        return replace(self, starts=starts, ends=ends, counts=counts).only(ends > starts)

    def scaled(self, scaling: Scaling, places: Places) -> "Flows":
        """A row that its times cut becomes several."""
        is_met = np.ones(len(self.counts), bool)
        if scaling.stop is not None:
            meant = places.meant_by(scaling.stop)
            is_met = np.isin(self.origins, meant) | np.isin(self.destinations, meant)
        met = self.only(is_met)
        if not len((chosen := met.within(scaling.start, scaling.end)).counts):
            return self
        parts = (
            *(self.only(~is_met), met.within(-_NEVER, max(scaling.start, -_NEVER))),
            replace(chosen, counts=chosen.counts * scaling.factor),
            met.within(min(scaling.end, _NEVER), _NEVER),
        )
        whole = Flows(*map(np.concatenate, zip(*(vars(p).values() for p in parts), strict=True)))
        return whole.only(whole.counts > 0)

    def as_journeys(self, places: Places, file: str) -> Journeys:
        """Each place goes by the id of one of its platforms."""
        stops, times = [ids[0] for ids in places.ids], (self.starts, self.ends)
        return Journeys(file, stops, self.origins, self.destinations, *times, self.counts)

    def survey(self, offer: Offer) -> Survey:
        """Follows about as many samples as each row has passengers."""
        sizes = np.clip(np.ceil(self.counts), 1, _MOST_SAMPLES).astype(np.int64)
        rows, ranks = repeated(sizes)
        shares = (ranks + (rows + 1) * GOLDEN % 1) / sizes[rows]
        starts = self.starts[rows] + shares * (self.ends - self.starts)[rows]
        weights = (self.counts / sizes)[rows]
        outcomes, exchanges = offer.follow(
            self.origins[rows], self.destinations[rows], starts, weights
        )
        lost = np.bincount(rows, weights * np.isnan(outcomes["time"]), len(sizes))
        return Survey(lost.astype(float), *exchanges)


def repeated(sizes: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its size, and beside it the count from 0."""
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) - (np.cumsum(sizes) - sizes)[owners]
