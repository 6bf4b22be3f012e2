"""Works out the guide: every strategy, for each period of the day."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.clock import HOUR
from simcore.inputs.settings.keys import PassengerSettings
from simcore.model.passenger_layout import NO_WAY, Departure, Guide, LastChance, Stopping
from simcore.model.records import NONE, Records, as_array, records
from simcore.passengers.following import Outcome, follow, usual_period
from simcore.passengers.last_chances import find_last_chances
from simcore.passengers.places import WALKING_PACE, Places
from simcore.passengers.service import Service
from simcore.passengers.spells import Spell
from simcore.passengers.strategies import Choices, Leg, Node, Strategies, find_strategies

LONG_WALK = 1000.0  # m, in a disruption and from a stop that has no trams

_MOST_RIDES = 100_000_000  # in the guide; a larger network gets longer periods
_FELT = 120.0  # s that a disruption adds to a journey
# Seconds that another stop must save. A better service can slow a journey by as much, as its
# passengers then give up their short cut. Counts say which stops people use, so there it is high.
_RELUCTANCE, _COUNTED_RELUCTANCE = 300.0, 1800.0


@dataclass(frozen=True)
class Offer:
    """All that passengers can use."""

    service: Service
    places: Places
    guide: Guide

    def follow(
        self, origins: Ints, destinations: Ints, starts: Floats, weights: Floats | None = None
    ) -> tuple[NDArray[np.void], Floats]:
        """Each journey's `Outcome` by the timetable, and the weights on and off at each visit."""
        outcomes, exchanges = records(Outcome, len(starts)), np.zeros((2, len(self.service.calls)))
        weights = np.zeros(len(starts)) if weights is None else weights
        places = np.ascontiguousarray(origins), np.ascontiguousarray(destinations)
        follow(
            self.guide, *places, starts.astype(float), weights.astype(float), outcomes, exchanges
        )
        return as_array(outcomes), exchanges


def offer_of(
    service: Service,
    places: Places,
    stated_walks: Mapping[tuple[int, int], float],
    spells: Sequence[Spell],
    settings: PassengerSettings,
    is_counted: bool,
) -> Offer:
    """`stated_walks` has seconds from platform to platform. Infinity bars that change."""
    walks, opens = places.walks(), math.floor(service.departures.min() / HOUR) * HOUR
    for pair, seconds in stated_walks.items():
        walks[pair] = seconds
    hours = (service.arrivals.max() - opens) // HOUR + 1
    period = HOUR * math.ceil(hours * service.first_calls[-1] * len(places) / _MOST_RIDES)
    starts = np.arange(opens, service.arrivals.max() + 1, period)
    count = len(starts) + len(spells)
    ways = np.zeros((count, len(walks), len(places)), np.int16)
    none = {"latest": -1, "way": NO_WAY, "departure": -1, "visit": NONE}
    guide = Guide(
        *_timetable(service),
        walks=walks,
        ways=ways,
        stays=np.zeros(ways.shape, bool),
        rides=np.zeros((count, service.first_calls[-1], len(places)), np.uint16),
        last_chances=records(LastChance, ways[0].size, **none),
        opens=float(opens),
        period=float(period),
        usual_periods=len(starts),
        platform_count=service.platform_count,
        timed_from=float(settings.timed_from),
    )
    usual, ready_to_walk = (
        _choices(service, places, walks, list(stated_walks), settings, is_disrupted=each)
        for each in (False, True)
    )
    if is_counted:
        usual = usual._replace(reluctance=_COUNTED_RELUCTANCE)
    _find_last_chances(guide, service, usual)
    waits = service.waits(starts, period)
    found = chain(
        (_strategies(usual, own) for own in waits),
        (_in_spell(usual, ready_to_walk, waits[usual_period(guide, s.start)], s) for s in spells),
    )
    for number, own in enumerate(found):
        ways[number], guide.stays[number], guide.rides[number] = own.ways, own.stays, own.rides
    return Offer(service, places, guide)


def _strategies(choices: Choices, waits: Floats, spell: Spell | None = None) -> Strategies:
    legs, shape = as_array(choices.legs), (len(choices.walks), len(choices.reaches))
    legs["closed_for"], legs["skipped_for"] = (
        (spell.closed_for, spell.skipped_for) if spell else (0, 0)
    )
    legs["rate"] = 1 / (waits + spell.skipped_for + spell.starved_for if spell else waits)
    found = Strategies(
        ways=np.zeros(shape, np.int16),
        stays=np.zeros(shape, bool),
        rides=np.zeros((len(legs), shape[1]), np.uint16),
        leaving=np.zeros(shape),
        waiting=np.zeros(shape),
    )
    find_strategies(choices, found)
    return found


def _in_spell(usual: Choices, ready_to_walk: Choices, waits: Floats, spell: Spell) -> Strategies:
    """Only those whom it hits walk further than usual, or it would do all others a favour."""
    before, now = _strategies(usual, waits), _strategies(usual, waits, spell)
    walking = _strategies(ready_to_walk, waits, spell)
    is_hit = (now.leaving > before.leaving + _FELT) | (now.waiting > before.waiting + _FELT)
    is_hit |= np.isinf(now.leaving)  # as for those who have been carried past their stop
    return now._replace(
        ways=np.where(is_hit, walking.ways, now.ways),
        stays=np.where(is_hit, walking.stays, now.stays),
        rides=np.where(is_hit[as_array(usual.legs)["platform"]], walking.rides, now.rides),
    )


def _find_last_chances(guide: Guide, service: Service, choices: Choices) -> None:
    is_near = np.zeros((len(guide.walks), service.platform_count), bool)
    sizes = np.diff(as_array(choices.nodes)["first_neighbour"])
    is_near[np.repeat(np.arange(len(sizes)), sizes), choices.neighbours] = True
    leaving = np.flatnonzero(~service.is_last)
    backwards = leaving[np.argsort(service.departures[leaving], kind="stable")][::-1].copy()
    exits = np.full(len(service.calls), NONE, np.int32)
    find_last_chances(guide, backwards, service.departures, is_near, choices.reaches, exits)


def _timetable(service: Service) -> tuple[Records[Stopping], Records[Departure], Ints]:
    platforms, leaving = service.platform_of_visit, np.flatnonzero(~service.is_last)
    visits = leaving[np.lexsort((service.departures[leaving], platforms[leaving]))]
    by_visit = {"arrival": service.arrivals, "call": service.calls, "platform": platforms}
    by_time = {"time": service.departures[visits], "visit": visits, "call": service.calls[visits]}
    return (
        records(Stopping, len(platforms), **by_visit),
        records(Departure, len(visits), **by_time),
        np.searchsorted(platforms[visits], np.arange(service.platform_count + 1)),
    )


def _choices(
    service: Service,
    places: Places,
    walks: NDArray[np.float32],
    stated: list[tuple[int, int]],
    settings: PassengerSettings,
    *,
    is_disrupted: bool,
) -> Choices:
    platforms, longest = service.platform_count, max(LONG_WALK, settings.longest_walk)
    is_usual = places.is_served & (not is_disrupted)
    reaches = np.where(is_usual, settings.longest_walk, longest) * WALKING_PACE
    place = np.append(places.of_platform, np.arange(len(places)))
    is_near = (walks[:, :platforms] <= reaches[place, None]) | (place[:, None] == place[:platforms])
    for pair in stated:
        is_near[pair] = math.isfinite(walks[pair])
    owners, neighbours = np.nonzero(is_near)
    by_platform, numbers = np.argsort(service.platform_of_call), np.arange(len(place) + 1)
    return Choices(
        legs=records(
            Leg,
            len(by_platform),
            platform=service.platform_of_call,
            is_last=service.is_last_call,
            running=service.running_times,
            halting=service.halting_times,
        ),
        nodes=records(
            Node,
            len(numbers),
            place=np.append(place, 0),
            first_leg=np.searchsorted(service.platform_of_call[by_platform], numbers),
            first_neighbour=np.searchsorted(owners, numbers),
        ),
        legs_by_platform=by_platform,
        neighbours=np.ascontiguousarray(neighbours),
        walks=walks,
        reaches=reaches,
        is_served=places.is_served,
        platform_count=platforms,
        change=float(settings.change_penalty),
        reluctance=_RELUCTANCE,
        may_walk_all=is_disrupted,
    )
