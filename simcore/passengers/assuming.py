"""Spreads a number of journeys over the day and the network, where nothing else is known.

Journeys start where and when trams leave, and more than in proportion in the busy hours. They go to
stops that many trams reach, less often the longer that takes, and seldom to one within a walk.
"""

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.clock import HOUR
from simcore.model.records import as_array
from simcore.passengers.flows import Flows
from simcore.passengers.guiding import Offer

PEAKING = 1.5  # an hour's journeys grow with its departures to this power

_DECAY = 600.0  # s of a journey that make it rarer by the factor e
_WALKED = 700.0  # m, below which most people walk
_NEAREST = 250  # destinations of each origin
_LONGEST_WAIT = 1800.0  # s; with no tram for longer, nobody sets off
_IN_HAND = 900.0  # s; nobody sets off later than so long before their last chance
_STEPS = 6  # of an hour in which a journey begins or ceases to be possible


def assumed_flows(offer: Offer, total: float) -> Flows:
    service, places = offer.service, offer.places
    hours = ((service.departures - offer.guide.opens) // HOUR).astype(np.int64)
    at = places.of_platform[service.platform_of_visit]
    calls = np.zeros((2, hours.max() + 2, len(places)))
    np.add.at(calls[0], (hours, at), ~service.is_last)
    np.add.at(calls[1], (hours, at), ~service.is_first)
    leaving, reaching = calls[0, :-1], calls[1, :-1] + calls[1, 1:]

    origins, destinations, metres = nearest_pairs(offer, _NEAREST)
    hour, pair = np.nonzero((leaving[:, origins] > 0) & (reaching[:, destinations] > 0))
    origins, destinations = origins[pair], destinations[pair]
    starts, ends, seconds = _possible(offer, origins, destinations, offer.guide.opens + hour * HOUR)
    latest = as_array(offer.guide.last_chances)["latest"].reshape(-1, len(places))
    ends = np.clip(latest[service.platform_count + origins, destinations] - _IN_HAND, starts, ends)
    weights = reaching[hour, destinations] * appeal(seconds, metres[pair]) * (ends - starts)

    sources = hour * len(places) + origins
    shares = weights / np.maximum(np.bincount(sources, weights)[sources], 1e-300)
    counts = shares * leaving[hour, origins] * leaving.sum(axis=1)[hour] ** (PEAKING - 1)
    # As the service ends, the few stops that can still be reached must not get everybody.
    choice = np.bincount(sources, ends - starts, leaving.size).reshape(leaving.shape)
    counts *= (choice / np.maximum(choice.max(axis=0), 1.0))[hour, origins]
    counts *= total / (counts.sum() or 1.0)
    return Flows(origins, destinations, starts, ends, counts, np.zeros_like(hour)).only(counts > 0)


def appeal(seconds: Floats, metres: Floats) -> Floats:
    """How likely a journey is for its time and its distance."""
    return np.asarray(np.exp(-seconds / _DECAY) * -np.expm1(-((metres / _WALKED) ** 2)))


def nearest_pairs(offer: Offer, count: int) -> tuple[Ints, Ints, Floats]:
    """Each served place with so many others, and the metres between them."""
    served = np.flatnonzero(offer.places.is_served)
    points = offer.places.points[served] @ np.array([1, 1j])
    metres = np.abs(points[:, None] - points)
    nearest = np.sort(np.argsort(metres, axis=1)[:, 1 : count + 1], axis=1)
    first, second = np.repeat(np.arange(len(served)), nearest.shape[1]), nearest.ravel()
    return served[first], served[second], metres[first, second]


def _possible(
    offer: Offer, origins: Ints, destinations: Ints, hours: Floats
) -> tuple[Floats, Floats, Floats]:
    """The part of each hour in which the journey can be made, and its time from the first tram."""

    def seconds_at(rows: Ints, step: int) -> Floats:
        starts = hours[rows] + min(step * HOUR / _STEPS, HOUR - 1)
        outcomes, _ = offer.follow(origins[rows], destinations[rows], starts)
        is_soon = outcomes["first_wait"] <= _LONGEST_WAIT
        return np.where(is_soon, outcomes["time"] - outcomes["first_wait"], np.nan)

    every, seconds = np.arange(len(hours)), np.full((_STEPS + 1, len(hours)), np.nan, np.float32)
    seconds[0], seconds[-1] = seconds_at(every, 0), seconds_at(every, _STEPS)
    edges = np.flatnonzero(np.isnan(seconds[0] + seconds[-1]))
    for step in range(1, _STEPS):
        seconds[step, edges] = seconds_at(edges, step)
    is_possible = ~np.isnan(seconds)
    first, last = is_possible.argmax(axis=0), _STEPS - is_possible[::-1].argmax(axis=0)
    shortest = np.where(is_possible, seconds, np.inf).min(axis=0).astype(float)
    return hours + first * HOUR / _STEPS, hours + last * HOUR / _STEPS, shortest
