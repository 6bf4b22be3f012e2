"""Passengers set off: a few minutes ahead of the trams, so that only those under way are held."""

import math

from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.queues import finish, go_on, join_queue, period_at, review_queues
from simcore.engine.randomness import mix, uniform
from simcore.engine.state import State
from simcore.model.layout import Model
from simcore.model.passenger_layout import ARRIVED, Batch, Demand, Guide
from simcore.model.records import NONE
from simcore.passengers.following import (
    LONGEST_DELAY,
    PATIENCE,
    arrival_by,
    next_tram,
    planned_ride,
    takes,
    usual_period,
)

_STEP, _AHEAD = 60.0, 180.0  # s
_EARLIEST = 600.0  # s before a rare tram that anybody comes for it
_AROUND = 3600.0  # s either side of a tram, which tell whether it is rare


@subroutine
def admit_passengers(model: Model, state: State) -> bool:
    """Takes the passengers' next step. False if it needs more riders, and has to be taken again."""
    guide, demand, run = by_reference(model.guide), by_reference(model.demand), state.run[0]
    period, is_over = period_at(guide, demand, run.next_step), True
    if period != run.period:
        run.period = period
        review_queues(guide, state, period, run.next_step)
    for number in range(len(demand.origins)):
        if not _admit_from(guide, demand, state, number, run.next_step + _AHEAD):
            return False
        origin = demand.origins[number]
        is_over &= origin.first_batch + state.sources[number].batch == origin.end_batch
    is_over &= run.next_step >= guide.opens + 60.0 * len(demand.periods)
    run.next_step = math.inf if is_over else run.next_step + _STEP
    return True


@kernel
def _admit_from(guide: Guide, demand: Demand, state: State, number: int, until: float) -> bool:
    """A batch's passengers come at random times, and take its destinations in a mixed order."""
    origin, source, run = demand.origins[number], state.sources[number], state.run[0]
    key, first = mix(run.key, origin.key), demand.batches[origin.first_batch].first_journey
    while origin.first_batch + source.batch < origin.end_batch:
        batch = demand.batches[origin.first_batch + source.batch]
        journey = batch.first_journey + source.made
        if batch.start >= until:
            break
        if not source.is_drawn:
            share = 0.0 if run.is_deterministic else uniform(key, journey - first)
            source.time, source.is_drawn = _next_time(batch, source.made, source.time, share), True
        if source.time >= until:
            break
        if run.free_rider == NONE:
            return False
        shift = 0 if run.is_deterministic else mix(key, -1 - source.batch) % batch.count
        turn = (shift + source.made * batch.stride) % batch.count
        destination = int(demand.destinations[batch.first_journey + turn])
        _set_off(guide, demand, state, journey, origin.place, destination, source.time)
        source.made, source.is_drawn = source.made + 1, False
        if source.made == batch.count:
            source.batch, source.made = source.batch + 1, 0
    return True


@kernel
def _next_time(batch: Batch, made: int, last: float, share: float) -> float:
    """The earliest of the uniform times that are left. With no `share` they are evenly spaced."""
    if share == 0.0:
        return batch.start + (made + 0.5) * (batch.end - batch.start) / batch.count
    last = last if made else batch.start
    return batch.end - (batch.end - last) * math.pow(share, 1.0 / (batch.count - made))


@subroutine
def _set_off(
    guide: Guide,
    demand: Demand,
    state: State,
    journey: int,
    place: int,
    destination: int,
    time: float,
) -> None:
    run, node = state.run[0], guide.platform_count + place
    number = run.free_rider
    rider = state.riders[number]
    run.free_rider = rider.next
    row, ready = next_tram(guide, node, time, destination, LONGEST_DELAY)
    rider.journey, rider.destination, rider.legs, rider.waited = journey, destination, 0, 0.0
    rider.first_visit, rider.planned_change, rider.patient_until = NONE, NONE, time + PATIENCE
    rider.due, start, platform = arrival_by(guide, row, ready, destination), time, NONE
    if row >= 0:
        rider.first_visit = guide.departures[row].visit  # also if they come to walk instead
        platform = guide.stoppings[rider.first_visit].platform
        earliest = guide.departures[row].time - _EARLIEST
        if ready < earliest and _is_rare(guide, row, platform, destination):
            ready = earliest
        start = max(ready - guide.walks[node, platform], time)
    if journey < len(state.journeys):
        entry = state.journeys[journey]
        entry.origin, entry.destination, entry.start = place, destination, start
        entry.put_off = start - time
    period = period_at(guide, demand, start)
    if row == ARRIVED or math.isnan(rider.due):
        finish(state, number, rider.due)
    elif period == usual_period(guide, start):
        join_queue(state, number, platform, ready)
    else:
        go_on(guide, state, number, node, period, start)


@kernel
def _is_rare(guide: Guide, row: int, platform: int, destination: int) -> bool:
    """Whether their trams are too far apart to just turn up for, or this is the first."""
    time, count, first, last = guide.departures[row].time, 0, math.inf, -math.inf
    while (
        row > guide.first_departures[platform] and guide.departures[row - 1].time >= time - _AROUND
    ):
        row -= 1
    while (
        row < guide.first_departures[platform + 1] and guide.departures[row].time <= time + _AROUND
    ):
        departure, row = guide.departures[row], row + 1
        if takes(planned_ride(guide, departure, destination), False):
            count, first, last = count + 1, min(first, departure.time), departure.time
    return first >= time or last - first > guide.timed_from * (count - 1)
