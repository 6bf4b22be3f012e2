"""Passengers at a halt: who gets off, who gets on, who is left behind, and how long that takes."""

import math

from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.queues import go_on, period_at
from simcore.engine.state import Cabin, State
from simcore.model.layout import Model
from simcore.model.passenger_layout import STAYS_ON, STOPS, Carrier, Demand, Guide
from simcore.model.records import NONE
from simcore.passengers.exchanging import crowded
from simcore.passengers.following import LONGEST_CHANGE, next_tram, stops_to_ride

_LONG_STAND = 120.0  # s; people board a tram that is held for longer only as it leaves
_MOST_HELD = 0.4  # of a halt that passengers can account for; the rest is doors and driver


@subroutine
def open_doors(model: Model, state: State, number: int, halt: float, is_end: bool) -> float:
    """Returns the halting time with its passengers. At a trip's ends they use the layover."""
    guide, demand = by_reference(model.guide), by_reference(model.demand)
    movement, now, carrier = state.movements[number], state.run[0].now, demand.carriers[number]
    cabin, visit = state.cabins[carrier.cabin], movement.visit
    before, period = cabin.load, period_at(guide, demand, now)
    if before and period != cabin.period and max(period, cabin.period) >= guide.usual_periods:
        _think_again(guide, state, carrier, visit, period)
    if before:
        for due in range(cabin.visit + 1, (carrier.last_visit if is_end else visit) + 1):
            _alight(guide, state, cabin, due, visit, period)
    cabin.visit, cabin.period, cabin.movement = visit, period, number
    use, plan = state.uses[visit], model.visits[visit]
    use.alighted, use.boarded, use.load = before - cabin.load, 0, cabin.load
    use.capacity, use.seats = carrier.capacity, carrier.seats
    if is_end or visit == model.movements[number].first_visit:
        return halt
    held_until = max(plan.earliest_departure, plan.breakdown_end, movement.rested_at)
    if held_until < now + halt + _LONG_STAND:
        _board(guide, state, carrier, visit, period, now + halt, False)
    seconds = use.boarded * demand.boarding_time + use.alighted * demand.alighting_time
    seconds = crowded(seconds, (before + cabin.load) / 2, carrier.seats, carrier.capacity)
    return _with_exchange(demand, visit, halt, model.variates[plan.halting].expected, seconds)


@subroutine
def close_doors(model: Model, state: State, number: int) -> None:
    """Those who came meanwhile step in without delaying it, and the rest are left behind."""
    guide, demand, now = by_reference(model.guide), by_reference(model.demand), state.run[0].now
    visit, period = state.movements[number].visit, period_at(guide, demand, now)
    _board(guide, state, demand.carriers[number], visit, period, now, True)


@kernel
def _with_exchange(demand: Demand, visit: int, halt: float, mean: float, seconds: float) -> float:
    """A halting time that holds the usual passengers only grows and shrinks with the difference."""
    if len(demand.usual_exchanges) == 0:
        return halt + seconds
    usual = demand.usual_exchanges[visit]
    if mean <= 0.0:
        return halt + max(seconds - usual, 0.0)
    share = (seconds - usual) / max(mean, usual / _MOST_HELD)
    # A crowd adds the same to any draw, and a lack of people cannot take more than there is.
    return float(halt + share * (mean if share > 0.0 else halt))


@kernel
def _alight(guide: Guide, state: State, cabin: Cabin, due: int, visit: int, period: int) -> None:
    """Those get off who meant to at the visit `due`, which the tram may have missed."""
    here, now, number = guide.stoppings[visit], state.run[0].now, state.alighting[due]
    state.alighting[due] = NONE
    while number != NONE:
        rider = state.riders[number]
        following, cabin.load = rider.next, cabin.load - 1
        wait = max(state.departures[rider.boarded] - rider.since, 0.0)
        rider.waited += wait
        if rider.legs > 1:
            state.uses[rider.boarded].changed += 1
            state.uses[rider.boarded].change_wait += wait
        if go_on(guide, state, number, here.platform, period, now):
            row, _ = next_tram(
                guide, here.platform, here.arrival, rider.destination, LONGEST_CHANGE
            )
            if row >= 0:
                rider.planned_change = guide.departures[row].visit
                state.uses[rider.planned_change].planned_changes += 1
        number = following


@subroutine
def _board(
    guide: Guide,
    state: State,
    carrier: Carrier,
    visit: int,
    period: int,
    until: float,
    is_last_chance: bool,
) -> None:
    """In the order in which they came. Who is left behind takes any tram that helps."""
    here, cabin, use = guide.stoppings[visit], state.cabins[carrier.cabin], state.uses[visit]
    queue, now = state.platform_queues[here.platform], state.run[0].now
    before, number = NONE, queue.first
    while number != NONE and (is_last_chance or cabin.load < carrier.capacity):
        rider = state.riders[number]
        following, is_impatient = rider.next, now >= rider.patient_until
        stops = stops_to_ride(guide, period, visit, rider.destination, is_impatient)
        wants = stops > 0 and rider.since <= until
        if wants and cabin.load < carrier.capacity:
            if before == NONE:
                queue.first = following
            else:
                state.riders[before].next = following
            queue.last = before if following == NONE else queue.last
            _take_on(state, number, visit, min(visit + stops, carrier.last_visit))
            cabin.load, use.boarded = cabin.load + 1, use.boarded + 1
        else:
            before = number
            if wants:
                use.refused, rider.patient_until = use.refused + 1, -math.inf
        number = following
    use.load = cabin.load


@kernel
def _take_on(state: State, number: int, visit: int, due: int) -> None:
    rider = state.riders[number]
    rider.first_visit = rider.first_visit if rider.legs else visit
    rider.boarded, rider.legs = visit, rider.legs + 1
    rider.next, state.alighting[due] = state.alighting[due], number
    if rider.planned_change != NONE:
        is_missed = state.departures[rider.planned_change] < rider.since
        state.uses[rider.planned_change].made_changes += not is_missed
        rider.planned_change = NONE


@kernel
def _think_again(guide: Guide, state: State, carrier: Carrier, visit: int, period: int) -> None:
    """As a disruption begins, goes on or ends, those on board choose anew where to get off."""
    everyone, call = NONE, guide.stoppings[visit].call
    for due in range(visit + 1, carrier.last_visit + 1):
        while state.alighting[due] != NONE:
            number = state.alighting[due]
            state.alighting[due], state.riders[number].next = state.riders[number].next, everyone
            everyone = number
    while everyone != NONE:
        number, rider = everyone, state.riders[everyone]
        everyone, ride = rider.next, guide.rides[period, call, rider.destination]
        due = min(visit + (ride & STOPS), carrier.last_visit) if ride & STAYS_ON else visit
        rider.next, state.alighting[due] = state.alighting[due], number
