"""Passengers off the tram: where they go to wait, and how their journeys end."""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.state import Rider, State
from simcore.model.passenger_layout import ARRIVED, NO_WAY, Demand, Guide
from simcore.model.records import NONE
from simcore.passengers.following import LONGEST_CHANGE, MOST_LEGS, PATIENCE, way_from

STRANDING = 3600.0  # s of delay that a nested run counts for a stranded passenger
_LONGEST_WAIT = 3 * 3600.0  # s, for room in a tram or for a closure to end


@kernel
def period_at(guide: Guide, demand: Demand, time: float) -> int:
    return int(demand.periods[min(max(int((time - guide.opens) / 60), 0), len(demand.periods) - 1)])


@kernel
def join_queue(state: State, number: int, platform: int, time: float) -> None:
    rider, queue = state.riders[number], state.platform_queues[platform]
    rider.next, rider.since = NONE, time
    if queue.first == NONE:
        queue.first = number
    else:
        state.riders[queue.last].next = number
    queue.last = number


@subroutine
def go_on(guide: Guide, state: State, number: int, node: int, period: int, time: float) -> bool:
    """Sends a passenger from a node to their next platform. False if the journey ends instead."""
    rider = state.riders[number]
    way = way_from(guide, period, node, rider.destination, time)
    if way == ARRIVED:
        finish(state, number, time + guide.walks[node, guide.platform_count + rider.destination])
        return False
    if rider.legs >= MOST_LEGS or (way == NO_WAY and node >= guide.platform_count):
        finish(state, number, math.nan)
        return False
    time += 0.0 if way == NO_WAY else guide.walks[node, way]
    rider.patient_until = time + PATIENCE
    join_queue(state, number, node if way == NO_WAY else way, time)
    return True


@kernel
def finish(state: State, number: int, time: float) -> None:
    """A time of NaN strands the passenger."""
    rider, run = state.riders[number], state.run[0]
    run.passenger_delay += STRANDING if math.isnan(time) else time - rider.due
    if rider.journey < len(state.journeys):
        journey = state.journeys[rider.journey]
        journey.time, journey.delay = time - journey.start, time - rider.due
        journey.wait = rider.waited
        journey.legs = rider.legs
        journey.first_visit = rider.first_visit
    rider.next, run.free_rider = run.free_rider, number


@subroutine
def review_queues(guide: Guide, state: State, period: int, time: float) -> None:
    """In a new period, those who wait may do better elsewhere, or have no tram left to wait for."""
    for platform in range(guide.platform_count):
        number = state.platform_queues[platform].first
        state.platform_queues[platform].first = NONE
        while number != NONE:
            rider = state.riders[number]
            following = rider.next
            if _gives_up(guide, rider, platform, period, time):
                finish(state, number, math.nan)
            elif rider.since >= time or guide.stays[period, platform, rider.destination]:
                join_queue(state, number, platform, rider.since)
            else:
                rider.waited += time - rider.since
                go_on(guide, state, number, platform, period, time)
            number = following


@kernel
def _gives_up(guide: Guide, rider: Rider, platform: int, period: int, time: float) -> bool:
    has_no_way = guide.ways[period, platform, rider.destination] == NO_WAY
    return time - rider.since > (LONGEST_CHANGE if has_no_way else _LONGEST_WAIT)
