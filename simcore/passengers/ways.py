"""The ways of a day between pairs of places, and the times in which passengers come for them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.clock import HOUR
from simcore.passengers.guiding import Offer
from simcore.passengers.listing_ways import AFTER, LATEST, LEGS, PAIR, SECONDS, VISITS, list_ways

LISTED_LEGS = 3

_PAIRS_AT_ONCE, _USUAL_WAYS = 1000, 300  # the latter of a pair in a day
_MOST_WAYS = 20_000_000  # with more, some trams are skipped
_BEFORE_THE_FIRST = 600.0  # s


@dataclass(frozen=True)
class Ways:
    """By pair and time. Who sets off between `starts` and `ends` goes that way."""

    pairs: Ints
    starts: Floats
    ends: Floats
    seconds: Floats  # from the first tram on
    legs: Ints
    boarded: Ints  # a visit for each of the listed legs, or -1
    alighted: Ints

    def only(self, kept: Bools) -> "Ways":
        return Ways(*(each[kept] for each in vars(self).values()))


@dataclass(frozen=True)
class Windows:
    """Runs of ways of one pair, whose first trams leave between the same two `cuts`."""

    ways: Ways
    cuts: Floats

    @cached_property
    def of_way(self) -> Ints:
        slots = np.searchsorted(self.cuts, self.ways.ends, "right")
        keys = self.ways.pairs * (len(self.cuts) + 1) + slots
        return np.asarray(np.cumsum(np.diff(keys, prepend=-1) != 0) - 1)

    @cached_property
    def firsts(self) -> Ints:
        return np.flatnonzero(np.diff(self.of_way, prepend=-1))

    @property
    def pairs(self) -> Ints:
        return self.ways.pairs[self.firsts]

    @property
    def starts(self) -> Floats:
        return self.ways.starts[self.firsts]

    @property
    def ends(self) -> Floats:
        return self.ways.ends[np.flatnonzero(np.diff(self.of_way, append=-1))]

    def sums(self, by_way: Floats) -> Floats:
        return np.bincount(self.of_way, by_way, len(self.firsts)).astype(float)


def ways_between(offer: Offer, origins: Ints, destinations: Ints) -> Iterator[Ways]:
    """In parts, each with all the ways of its pairs."""
    end, room = float(offer.service.departures.max()), _USUAL_WAYS * min(len(origins), 1000)
    stride = max((end - offer.guide.opens) * len(origins) / _MOST_WAYS, 1.0)
    stride = stride if len(origins) * _USUAL_WAYS > _MOST_WAYS else 1.0
    for first in range(0, len(origins), _PAIRS_AT_ONCE):
        own = [each[first : first + _PAIRS_AT_ONCE].copy() for each in (origins, destinations)]
        while True:
            ways, times = np.full((room, VISITS + 2 * LISTED_LEGS), -1), np.empty((room, 3))
            if (count := list_ways(offer.guide, own[0], own[1], end, stride, ways, times)) >= 0:
                break
            room *= 2
        ways, times = ways[:count], times[:count]
        visits = ways[:, VISITS:]
        visits[np.arange(2 * LISTED_LEGS) >= 2 * ways[:, LEGS, None]] = -1
        pairs, ends = ways[:, PAIR] + first, times[:, LATEST]
        starts = _starts(pairs, times[:, AFTER], ends)
        yield Ways(
            pairs, starts, ends, times[:, SECONDS], ways[:, LEGS], visits[:, ::2], visits[:, 1::2]
        )


def _starts(pairs: Ints, afters: Floats, ends: Floats) -> Floats:
    """For the first tram, or one after a break, they come as long as for the next."""
    to_next = np.where(np.diff(pairs, append=-1) == 0, np.diff(ends, append=0.0), np.inf)
    return np.where(ends - afters > HOUR, ends - np.minimum(to_next, _BEFORE_THE_FIRST), afters)
