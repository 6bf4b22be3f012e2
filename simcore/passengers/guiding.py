"""Works out the guide: every strategy, for each period of the day."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.inputs.settings.keys import PassengerSettings
from simcore.model.passenger_layout import NO_WAY, Departure, Guide, LastChance, Stopping
from simcore.model.records import NONE, Records, as_array, records
from simcore.passengers.following import Outcome, follow, usual_period
from simcore.passengers.last_chances import find_last_chances
from simcore.passengers.places import WALKING_PACE, Places
from simcore.passengers.service import Service
from simcore.passengers.spells import Spell
from simcore.passengers.strategies import Choices, Leg, Node, find_strategies

HOUR = 3600.0
LONG_WALK = 1000.0  # m, in a disruption and from a stop that has no trams

_MOST_RIDES = 100_000_000  # in the guide; a larger network gets longer periods
_USUAL_RELUCTANCE, _DISRUPTED_RELUCTANCE = 1800.0, 300.0  # s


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
) -> Offer:
    """`stated_walks` has seconds from platform to platform. Infinity bars that change."""
    walks, opens = places.walks(), math.floor(service.departures.min() / HOUR) * HOUR
    for pair, seconds in stated_walks.items():
        walks[pair] = seconds
    hours, size = (
        (service.arrivals.max() - opens) // HOUR + 1,
        service.first_calls[-1] * len(places),
    )
    period = HOUR * math.ceil(hours * size / _MOST_RIDES)
    starts = np.arange(opens, service.arrivals.max() + 1, period)
    count = len(starts) + len(spells)
    ways = np.zeros((count, len(walks), len(places)), np.int16)
    rides = np.zeros((count, service.first_calls[-1], len(places)), np.uint16)
    guide = Guide(
        *_timetable(service),
        walks=walks,
        ways=ways,
        stays=np.zeros(ways.shape, bool),
        rides=rides,
        last_chances=records(
            LastChance, ways[0].size, latest=-1, way=NO_WAY, departure=-1, visit=NONE
        ),
        opens=float(opens),
        period=float(period),
        usual_periods=len(starts),
        platform_count=service.platform_count,
        timed_from=float(settings.timed_from),
    )
    waits = service.waits(starts, period)
    usual = _choices(service, places, walks, list(stated_walks), settings, is_disrupted=False)
    _find_last_chances(guide, service, usual)
    for number, own in enumerate(waits):
        as_array(usual.legs)["rate"] = 1 / own
        find_strategies(usual, ways[number], guide.stays[number], rides[number])
    for number, spell in enumerate(spells, len(starts)):
        choices = _choices(service, places, walks, list(stated_walks), settings, is_disrupted=True)
        own, legs = waits[usual_period(guide, spell.start)], as_array(choices.legs)
        legs["rate"] = 1 / (own + spell.skipped_for + spell.starved_for)
        legs["closed_for"], legs["skipped_for"] = spell.closed_for, spell.skipped_for
        find_strategies(choices, ways[number], guide.stays[number], rides[number])
    return Offer(service, places, guide)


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
        reluctance=_DISRUPTED_RELUCTANCE if is_disrupted else _USUAL_RELUCTANCE,
        may_walk_all=is_disrupted,
    )
