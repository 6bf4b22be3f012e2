"""The start and the end of a movement, and what its vehicle takes from one to the next."""

from simcore.engine.compiling import kernel, subroutine
from simcore.engine.fetching import fetch
from simcore.engine.interlocking import stays_on_track
from simcore.engine.motion import log_piece
from simcore.engine.queue import schedule
from simcore.engine.randomness import (
    ENTRY_CHANCE,
    ENTRY_DELAY,
    HALT,
    SECOND_HALT,
    TEMPERAMENT,
    duration,
    key_for,
    normal,
    uniform,
)
from simcore.engine.state import DONE, DUE, STANDING, State, Vehicle
from simcore.engine.watching import tell_watchers
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def prepare(model: Model, state: State, number: int) -> None:
    vehicle, movement = state.vehicles[number], model.movements[number]
    vehicle.predecessor = movement.previous if movement.starts_in_place else NONE
    draw_temperament(model, state, number)
    put_on_course(model, vehicle, number, movement.course)


@kernel
def draw_temperament(model: Model, state: State, number: int) -> None:
    if not state.run[0].is_deterministic:
        state.vehicles[number].temperament = normal(
            key_for(model, state, number, 0, TEMPERAMENT), 0
        )


@kernel
def put_on_course(model: Model, vehicle: Vehicle, number: int, index: int) -> None:
    course = model.courses[index]
    vehicle.course, vehicle.position = index, course.entry
    vehicle.zone, vehicle.passage = course.first_zone, course.first_passage
    vehicle.step, vehicle.unheld_step = course.first_step, course.first_step
    vehicle.gate = course.first_gate
    head_for_call(model, vehicle, number, course.first_call)


@kernel
def make_due(model: Model, state: State, number: int, earliest: float) -> None:
    vehicle = state.vehicles[number]
    vehicle.phase, vehicle.not_before = DUE, earliest
    schedule(state, number, due_time(model, state, number))


@subroutine
def due_time(model: Model, state: State, number: int) -> float:
    """It sets off in time to halt and leave on schedule. One that enters may do so late."""
    vehicle, movement = state.vehicles[number], model.movements[number]
    needed = halting_time(model, state, number) + movement.lead_time
    due = movement.departure - needed + entry_delay(model, state, number)
    return max(due, vehicle.rested_at - needed, vehicle.not_before)


@subroutine
def entry_delay(model: Model, state: State, number: int) -> float:
    movement = model.movements[number]
    if movement.starts_in_place or state.run[0].is_deterministic:
        return 0.0
    if uniform(key_for(model, state, number, 0, ENTRY_CHANCE), 0) >= movement.entry_delay_chance:
        return 0.0
    key = key_for(model, state, number, 0, ENTRY_DELAY)
    return duration(model, state, movement.entry_delay, key)


@subroutine
def end_movement(model: Model, state: State, number: int) -> None:
    vehicle, movement, now = state.vehicles[number], model.movements[number], state.run[0].now
    is_stop = model.calls[vehicle.call].is_stop
    if is_stop:
        state.departures[vehicle.visit] = now
    vehicle.phase = STANDING
    if not stays_on_track(model, number):
        leave(model, state, number)
    if movement.next == NONE:
        return
    following, at_rest_since = state.vehicles[movement.next], now
    following.rested_at, following.longest_halt = vehicle.rested_at, vehicle.longest_halt
    following.leaving = vehicle.visit if movement.is_interrupted and is_stop else NONE
    if is_stop:
        at_rest_since = state.arrivals[vehicle.visit]
        following.rested_at = at_rest_since + movement.layover
        following.longest_halt = movement.turn_round - state.halts[vehicle.visit]
    earliest = max(now, at_rest_since + model.movements[movement.next].pause)
    make_due(model, state, movement.next, earliest)


@kernel
def leave(model: Model, state: State, number: int) -> None:
    """The vehicle leaves the track, or its next movement has taken its place."""
    vehicle = state.vehicles[number]
    vehicle.phase, vehicle.time = DONE, state.run[0].now
    log_piece(state, number)
    tell_watchers(model, state, number, True)


@kernel
def head_for_call(model: Model, vehicle: Vehicle, number: int, call: int) -> None:
    """A driver keeps one rank among all drivers from interval to interval (thesis §6.3.1)."""
    vehicle.call = call
    vehicle.visit = model.movements[number].first_visit + model.calls[call].visit
    visit = model.visits[vehicle.visit]
    fetch(model.visits, vehicle.visit + 1)  # a large timetable does not fit the cache
    fetch(model.visits, vehicle.visit + 2)
    vehicle.interval_limit = visit.limit
    ratio = visit.ratio_mean + visit.ratio_sd * vehicle.temperament
    vehicle.speed_ratio = min(max(ratio, model.slowest_ratio), model.fastest_ratio)


@kernel
def halting_time(model: Model, state: State, number: int) -> float:
    vehicle = state.vehicles[number]
    visit = model.visits[vehicle.visit]
    key = key_for(model, state, number, visit.key, SECOND_HALT if vehicle.has_halted else HALT)
    return min(duration(model, state, visit.halting, key), vehicle.longest_halt)
