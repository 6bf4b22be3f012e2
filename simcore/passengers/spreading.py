"""Gives times to the journeys that come as a day's total, and to those written after midnight."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.clock import DAY, HOUR
from simcore.findings import Findings
from simcore.inputs.demand.content import Journeys
from simcore.inputs.timetable.trips import Trip
from simcore.passengers.assuming import PEAKING
from simcore.passengers.flows import Flows, repeated
from simcore.passengers.guiding import Offer
from simcore.passengers.ways import Ways, Windows, ways_between

_LONGEST_GATHERING = 1800.0  # s; a rarer tram draws no more passengers
_MOST_ROWS = 2_000_000  # with more, a row lasts several hours
_QUIETEST = 1e-3  # trips an hour


@dataclass(frozen=True)
class Busyness:
    """How many trips start in the hour around a time. With an even service it is even."""

    starts: Floats

    @staticmethod
    def of(trips: Sequence[Trip]) -> "Busyness":
        return Busyness(np.sort([trip.departures[0] for trip in trips]))

    def at(self, times: Floats) -> Floats:
        if (length := min(HOUR, self.starts[-1] - self.starts[0])) == 0:
            return np.ones(len(times))
        early = np.clip(times - length / 2, self.starts[0], self.starts[-1] - length)
        moments, counts = np.unique(self.starts, return_counts=True)
        ranks = np.cumsum(counts) - counts / 2
        started = np.interp(early + length, moments, ranks) - np.interp(early, moments, ranks)
        return np.asarray(np.maximum(started * HOUR / length, _QUIETEST))

    def weights(self, ways: Ways) -> Floats:
        """In proportion to these, a day's passengers take the ways."""
        seconds = np.minimum(ways.ends - ways.starts, _LONGEST_GATHERING)
        return np.asarray(seconds * self.at(ways.ends) ** PEAKING)

    def share(self, start: float, end: float) -> float:
        """Of a day's passengers."""
        weights = self.at(self.starts) ** (PEAKING - 1)
        return float(weights[(start <= self.starts) & (self.starts < end)].sum() / weights.sum())


def with_times(
    journeys: Journeys, offer: Offer, busy: Busyness, hours: tuple[float, float], about: Findings
) -> Journeys:
    """`busy` is of the whole day, so that the simulated `hours` get only their share."""
    is_night = (journeys.ends <= busy.starts[0] - HOUR) & (journeys.starts + DAY < busy.starts[-1])
    starts, ends = journeys.starts + DAY * is_night, journeys.ends + DAY * is_night
    if not (is_daily := np.isnan(starts)).any():
        return replace(journeys, starts=starts, ends=ends)
    share, total = busy.share(*hours), journeys.counts[is_daily].sum()
    about.info(
        "passengers.spread",
        f"{total:,.0f} journeys have no period. They are spread over the times at which trams can "
        "make them, and more than in proportion into the hours with many trips."
        + f" The simulated hours get {share:.0%} of them."
        * (share < 1),
    )
    # Where no tram helps, they keep one row, which the checks then report.
    service, flows = offer.service, Flows.of(journeys, offer.places)
    starts[is_daily] = max(service.departures.min(), hours[0])
    ends[is_daily] = np.maximum(min(service.arrivals.max(), hours[1]), starts[is_daily] + 60)
    counts = journeys.counts * np.where(is_daily, share, 1.0)

    daily = np.flatnonzero(is_daily & flows.is_known & (counts > 0))
    keys = flows.origins[daily] * len(offer.places) + flows.destinations[daily]
    pairs, pair_of_row = np.unique(keys, return_inverse=True)
    owners, shares, earliest, latest = _shares(offer, pairs, busy, hours)
    firsts = np.searchsorted(owners, np.arange(len(pairs) + 1))
    sizes = np.diff(firsts)[pair_of_row]
    spread, ranks = repeated(sizes)
    windows = firsts[pair_of_row[spread]] + ranks
    kept = np.delete(np.arange(len(counts)), daily[sizes > 0])
    rows = np.concatenate([kept, daily[spread]])
    return replace(
        journeys,
        origins=journeys.origins[rows],
        destinations=journeys.destinations[rows],
        starts=np.concatenate([starts[kept], earliest[windows]]),
        ends=np.concatenate([ends[kept], latest[windows]]),
        counts=counts[rows] * np.concatenate([np.ones(len(kept)), shares[windows]]),
        rows=None if journeys.rows is None else journeys.rows[rows],
    )


def _shares(offer: Offer, pairs: Ints, busy: Busyness, hours: tuple[float, float]) -> Floats:
    """For each window its pair, its share of that pair's day, its start and its end."""
    opens, closes = offer.guide.opens, offer.service.departures.max()
    step = HOUR * max(math.ceil(len(pairs) * (closes - opens) / HOUR / _MOST_ROWS), 1)
    parts = [np.zeros((4, 0))]
    for whole in ways_between(offer, *np.divmod(pairs, len(offer.places))):
        starts, ends = np.maximum(whole.starts, hours[0]), np.minimum(whole.ends, hours[1])
        ways = replace(whole, starts=starts, ends=ends).only(ends > starts)
        windows = Windows(ways, np.arange(opens, closes + 1, step))
        weights = windows.sums(busy.weights(ways))
        shares = weights / np.bincount(windows.pairs, weights)[windows.pairs]
        parts.append(np.array([windows.pairs, shares, windows.starts, windows.ends]))
    return np.concatenate(parts, axis=1)
