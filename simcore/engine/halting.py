"""At a stop: choosing a place, halting, holding to the timetable, and leaving."""

import math

from simcore.engine.compiling import kernel
from simcore.engine.kinematics import NEAR
from simcore.engine.motion import log_piece, set_acceleration
from simcore.engine.randomness import HALT, SECOND_HALT, duration, key_for
from simcore.engine.state import DONE, HALTING, RUNNING, State, Vehicle
from simcore.engine.watching import stop_watching, tell_watchers
from simcore.model.layout import Model


@kernel
def rear_place(model: Model, vehicle: Vehicle, limit: float) -> float:
    """The foremost rear place that a vehicle which gets only to `limit` can use, or -infinity.

    It may stand a little short of the place, as long as it fits alongside the platform.
    """
    call = model.calls[vehicle.call]
    if not vehicle.has_halted:
        spare = model.place_length - model.courses[vehicle.course].length
        for place in range(1, call.places):
            position = call.position - place * model.place_length
            if position <= limit + min(max(spare, 0.0), model.gap) + NEAR:
                return min(position, limit)
    return -math.inf


@kernel
def halting_time(model: Model, state: State, number: int) -> float:
    vehicle = state.vehicles[number]
    visit = model.visits[vehicle.visit]
    key = key_for(model, state, number, visit.key, SECOND_HALT if vehicle.has_halted else HALT)
    return duration(model, state, visit.halting, key)


@kernel
def begin_halt(model: Model, state: State, number: int) -> float:
    """Returns when the halt ends."""
    vehicle, now = state.vehicles[number], state.run[0].now
    stop_watching(state, number)  # or the vehicle ahead would cut the halt short by leaving
    set_acceleration(model, state, number, 0.0)
    note_departure(state, vehicle)
    if not vehicle.has_halted:
        state.arrivals[vehicle.visit] = now
    halt = halting_time(model, state, number)
    state.halts[vehicle.visit] += halt
    ready = now + halt
    vehicle.phase = HALTING
    vehicle.has_halted = (
        model.double_halting
        and vehicle.position < model.calls[vehicle.call].position - NEAR
        and not _is_at_last_stop(model, vehicle, number)
    )
    if vehicle.has_halted:
        return ready
    return max(ready, model.visits[vehicle.visit].earliest_departure)


@kernel
def end_halt(model: Model, state: State, number: int) -> None:
    vehicle = state.vehicles[number]
    vehicle.phase, vehicle.must_look = RUNNING, True
    if _is_at_last_stop(model, vehicle, number):
        vehicle.phase = DONE
        state.departures[vehicle.visit] = vehicle.time
        log_piece(state, number)
        tell_watchers(model, state, number, True)
    elif not vehicle.has_halted:
        vehicle.call += 1
        vehicle.visit += 1
        vehicle.is_leaving, vehicle.has_queued = True, False
        set_speed_ratio(model, vehicle)
        tell_watchers(model, state, number, False)


@kernel
def note_departure(state: State, vehicle: Vehicle) -> None:
    """A vehicle departs when it moves, so waiting at the stop for a signal counts as halting."""
    if vehicle.is_leaving:
        vehicle.is_leaving = False
        state.departures[vehicle.visit - 1] = vehicle.time


@kernel
def set_speed_ratio(model: Model, vehicle: Vehicle) -> None:
    """A driver keeps one rank among all drivers from interval to interval (thesis §6.3.1)."""
    visit = model.visits[vehicle.visit]
    ratio = visit.ratio_mean + visit.ratio_sd * vehicle.temperament
    vehicle.speed_ratio = min(max(ratio, model.slowest_ratio), model.fastest_ratio)


@kernel
def _is_at_last_stop(model: Model, vehicle: Vehicle, number: int) -> bool:
    return vehicle.visit == model.trips[number].end_visit - 1
