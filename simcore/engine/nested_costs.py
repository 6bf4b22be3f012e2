"""What a nested run has cost by the time that it ends."""

import math

from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.forecast import free_time_to
from simcore.engine.kinematics import catch_up
from simcore.engine.punctuality import Window, is_on_time
from simcore.engine.queues import STRANDING
from simcore.engine.state import DONE, HALTING, RUNNING, State
from simcore.model.layout import Model
from simcore.model.passenger_layout import Guide
from simcore.model.records import NONE
from simcore.passengers.following import LONGEST_CHANGE, arrival_by, next_tram

SWDI, DELAY, UNPUNCTUAL, PASSENGER_DELAY = range(4)


@subroutine
def cost_of(model: Model, start: State, state: State, criterion: int, window: Window) -> float:
    """Sums the criterion over trips not done at `start`. Unfinished ones keep their delay."""
    if criterion == PASSENGER_DELAY:
        return _passenger_delay(model, state) - start.run[0].passenger_delay
    total = 0.0
    for number in range(len(model.movements)):
        movement, plan = state.movements[number], model.movements[number]
        course = model.courses[movement.course]
        is_trip = model.calls[course.first_call].is_stop
        if not is_trip or movement.phase < RUNNING or start.movements[number].phase == DONE:
            continue
        ahead = _coming_delay(model, state, number) if movement.phase <= HALTING else 0.0
        for call in range(course.first_call, course.last_call + 1):
            visit = plan.first_visit + model.calls[call].visit
            is_last = call == course.last_call
            times = state.arrivals if is_last else state.departures
            delay = times[visit] - model.visits[visit].due
            delay = ahead if math.isnan(delay) else delay
            if criterion == DELAY:
                total += delay
            elif criterion == UNPUNCTUAL:
                total += not is_on_time(delay, window)
            elif is_last or call == course.first_call:
                total += plan.weight * max(delay, 0.0) * (1.0 if is_last else -1.0)
    return total


@subroutine
def _passenger_delay(model: Model, state: State) -> float:
    """Those who are under way go on by the timetable, from where their tram's delay leaves them."""
    guide, now, total = by_reference(model.guide), state.run[0].now, state.run[0].passenger_delay
    for platform in range(len(state.platform_queues)):
        total += _delay_from(guide, state, state.platform_queues[platform].first, platform, now)
    for number in range(len(state.cabins)):
        cabin, last = state.cabins[number], model.demand.carriers[number].last_visit
        if cabin.load:
            is_driving = RUNNING <= state.movements[cabin.movement].phase <= HALTING
            late = _coming_delay(model, state, cabin.movement) if is_driving else 0.0
            for visit in range(cabin.visit + 1, last + 1):
                off = guide.stoppings[visit]
                time = max(off.arrival + late, now)
                total += _delay_from(guide, state, state.alighting[visit], off.platform, time)
    return total


@subroutine
def _delay_from(guide: Guide, state: State, number: int, platform: int, time: float) -> float:
    """Of all riders in a list."""
    total = 0.0
    while number != NONE:
        rider = state.riders[number]
        since = max(time, rider.since)
        row, ready = next_tram(guide, platform, since, rider.destination, LONGEST_CHANGE)
        delay = arrival_by(guide, row, ready, rider.destination) - rider.due
        total, number = total + (STRANDING if math.isnan(delay) else delay), rider.next
    return total


@kernel
def _coming_delay(model: Model, state: State, number: int) -> float:
    """The delay at its next stop on an empty track. It changes the state, so call it last."""
    movement, now = state.movements[number], state.run[0].now
    catch_up(movement, now)
    there = now + free_time_to(model, movement, state.ghost[0], math.inf)
    return max(there - model.visits[movement.visit].arrival, 0.0)
