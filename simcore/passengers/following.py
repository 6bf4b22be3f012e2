"""Follows a passenger's strategy through the timetable, as on a day with no delay or full tram."""

import math

from simcore.arrays import Floats, Ints
from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point, kernel, subroutine
from simcore.model.passenger_layout import (
    ACCEPTABLE,
    ARRIVED,
    ATTRACTIVE,
    NO_WAY,
    STOPS,
    Departure,
    Guide,
    LastChance,
)
from simcore.model.records import Records, Rough, Small

PATIENCE = 900.0  # s of waiting, after which any tram will do that brings them nearer
LONGEST_DELAY, LONGEST_CHANGE = 7200.0, 3600.0  # s for the first tram, and for a later one
MOST_LEGS = 12


class Outcome:
    """Of a journey by the timetable."""

    first_wait: Rough
    time: Rough  # NaN if there is no way
    legs: Small


@kernel
def usual_period(guide: Guide, time: float) -> int:
    return min(max(int((time - guide.opens) / guide.period), 0), guide.usual_periods - 1)


@kernel
def takes(ride: int, is_impatient: bool) -> bool:
    return (ride & (ATTRACTIVE | ACCEPTABLE * is_impatient)) != 0


@kernel
def planned_ride(guide: Guide, departure: Departure, destination: int) -> int:
    return int(guide.rides[usual_period(guide, departure.time), departure.call, destination])


@kernel
def last_chance(guide: Guide, node: int, destination: int) -> LastChance:
    return guide.last_chances[node * guide.ways.shape[2] + destination]


@kernel
def way_from(guide: Guide, period: int, node: int, destination: int, time: float) -> int:
    """The strategy's platform, unless its last tram will have gone and another's will not."""
    way = int(guide.ways[period, node, destination])
    if way == ARRIVED:
        return way
    own = last_chance(guide, node, destination)
    if way == NO_WAY:
        return own.way if 0 <= own.latest - time <= LONGEST_DELAY else way
    is_gone = time + guide.walks[node, way] > last_chance(guide, way, destination).departure
    return own.way if is_gone and time <= own.latest else way


@kernel
def stops_to_ride(
    guide: Guide, period: int, visit: int, destination: int, is_impatient: bool
) -> int:
    """Or 0 to let the tram go. Nobody misses their last, or takes one that will strand them."""
    here = guide.stoppings[visit]
    ride = guide.rides[period, here.call, destination]
    own = last_chance(guide, here.platform, destination)
    if takes(ride, is_impatient):
        off = guide.stoppings[visit + (ride & STOPS)]
        is_safe = off.arrival <= last_chance(guide, off.platform, destination).latest
        if is_safe or own.departure < here.arrival:
            return int(ride & STOPS)
    return own.stops if own.visit == visit else 0


@subroutine
def next_tram(
    guide: Guide, node: int, time: float, destination: int, longest: float
) -> tuple[int, float]:
    """A row of the departures, ARRIVED or NO_WAY; and when they reach its platform, or the end."""
    latest, patient_until, ready, is_waiting = time + longest, time + PATIENCE, time, False
    while time <= latest:
        period = usual_period(guide, time)
        if not (is_waiting and guide.stays[period, node, destination]):
            way = way_from(guide, period, node, destination, time)
            if way == ARRIVED:
                return ARRIVED, time + guide.walks[node, guide.platform_count + destination]
            if way != NO_WAY:
                time = ready = time + guide.walks[node, way]
                node, period = way, usual_period(guide, time)
        end = guide.opens + (period + 1) * guide.period
        end = end if period + 1 < guide.usual_periods else math.inf
        is_waiting = node < guide.platform_count
        if is_waiting:
            for row in range(_first_from(guide, node, time), guide.first_departures[node + 1]):
                departure = guide.departures[row]
                if departure.time >= end or departure.time > latest:
                    break
                is_impatient = departure.time >= patient_until
                if stops_to_ride(guide, period, departure.visit, destination, is_impatient):
                    return row, ready
        time = end
    return NO_WAY, time


@kernel
def ride_leg(guide: Guide, row: int, destination: int) -> tuple[int, int, float]:
    """The visit at which they get off that departure, and then what `next_tram` says there."""
    departure = guide.departures[row]
    period = usual_period(guide, departure.time)
    visit = departure.visit + stops_to_ride(guide, period, departure.visit, destination, True)
    off = guide.stoppings[visit]
    row, time = next_tram(guide, off.platform, off.arrival, destination, LONGEST_CHANGE)
    return visit, row, time


@subroutine
def arrival_by(guide: Guide, row: int, time: float, destination: int) -> float:
    """When they are at their destination, given what `next_tram` says. NaN if never."""
    for _ in range(MOST_LEGS):
        if row < 0:
            break
        _, row, time = ride_leg(guide, row, destination)
    return time if row == ARRIVED else math.nan


@entry_point
def follow(
    guide: Guide,
    origins: Ints,
    destinations: Ints,
    starts: Floats,
    weights: Floats,
    outcomes: Records[Outcome],
    exchanges: Floats,
) -> None:
    """`exchanges` sums the weights of those who board and who alight, by visit."""
    guide = by_reference(guide)
    for number in range(len(starts)):
        outcome, start, destination = outcomes[number], starts[number], destinations[number]
        origin = guide.platform_count + origins[number]
        row, time = next_tram(guide, origin, start, destination, LONGEST_DELAY)
        outcome.first_wait = guide.departures[row].time - time if row >= 0 else 0.0
        while row >= 0 and outcome.legs < MOST_LEGS:
            exchanges[0, guide.departures[row].visit] += weights[number]
            alighted, row, time = ride_leg(guide, row, destination)
            exchanges[1, alighted] += weights[number]
            outcome.legs += 1
        outcome.time = time - start if row == ARRIVED else math.nan


@kernel
def _first_from(guide: Guide, platform: int, time: float) -> int:
    low, high = guide.first_departures[platform], guide.first_departures[platform + 1]
    while low < high:
        middle = (low + high) >> 1
        if guide.departures[middle].time < time:
            low = middle + 1
        else:
            high = middle
    return int(low)
