"""The start and the end of a movement, with the layover between one and the next."""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.event_queue import reschedule
from simcore.engine.pieces import log_piece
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
from simcore.engine.state import DONE, DUE, STANDING, MovementState, State
from simcore.engine.watching import tell_watchers
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def prepare(model: Model, state: State, number: int) -> None:
    movement, plan = state.movements[number], model.movements[number]
    movement.predecessor = plan.previous if plan.starts_in_place else NONE
    movement.next = plan.next
    movement.stays = plan.next != NONE and model.movements[plan.next].starts_in_place
    draw_temperament(model, state, number)
    put_on_course(model, movement, number, plan.course)


@kernel
def draw_temperament(model: Model, state: State, number: int) -> None:
    if not state.run[0].is_deterministic:
        key = key_for(model, state, number, 0, TEMPERAMENT)
        state.movements[number].temperament = normal(key, 0)


@kernel
def put_on_course(model: Model, movement: MovementState, number: int, index: int) -> None:
    course = model.courses[index]
    movement.course, movement.position = index, course.entry
    movement.metered_to = course.entry
    movement.zone, movement.passage = course.first_zone, course.first_passage
    movement.step, movement.unheld_step = course.first_step, course.first_step
    movement.gate = course.first_gate
    head_for_call(model, movement, number, course.first_call)


@kernel
def make_due(model: Model, state: State, number: int, earliest: float) -> None:
    movement = state.movements[number]
    movement.phase, movement.not_before = DUE, earliest
    reschedule(state, number, due_time(model, state, number))


@subroutine
def due_time(model: Model, state: State, number: int) -> float:
    """When it sets off: in time to halt and leave on schedule, plus any entry delay."""
    movement, plan = state.movements[number], model.movements[number]
    is_sent_off = plan.starts_in_place and movement.predecessor == NONE
    needed = halting_time(model, state, number) + (0.0 if is_sent_off else plan.lead_time)
    due = plan.departure - needed + entry_delay(model, state, number)
    return max(due, movement.rested_at - needed, movement.not_before)


@subroutine
def entry_delay(model: Model, state: State, number: int) -> float:
    plan = model.movements[number]
    if state.run[0].is_deterministic:
        return 0.0
    if uniform(key_for(model, state, number, 0, ENTRY_CHANCE), 0) >= plan.entry_delay_chance:
        return 0.0
    key = key_for(model, state, number, 0, ENTRY_DELAY)
    return duration(model, state, plan.entry_delay, key)


@subroutine
def end_movement(model: Model, state: State, number: int) -> None:
    movement, plan, now = state.movements[number], model.movements[number], state.run[0].now
    is_stop = model.calls[movement.call].is_stop
    if is_stop:
        state.departures[movement.visit] = now
    movement.phase = STANDING
    if not movement.stays:
        leave(model, state, number)
    if movement.next == NONE:
        return
    following, at_rest_since = state.movements[movement.next], now
    following.rested_at, following.longest_halt = movement.rested_at, movement.longest_halt
    following.leaving = movement.visit if plan.is_interrupted and is_stop else NONE
    if is_stop:
        at_rest_since = state.arrivals[movement.visit]
        following.rested_at = at_rest_since + plan.layover
        following.longest_halt = plan.turn_round - state.halts[movement.visit]
    earliest = max(now, at_rest_since + model.movements[movement.next].pause)
    make_due(model, state, movement.next, earliest)


@kernel
def leave(model: Model, state: State, number: int) -> None:
    """The vehicle leaves the track, or its next movement has taken its place."""
    movement = state.movements[number]
    movement.phase, movement.time = DONE, state.run[0].now
    log_piece(state, number)
    tell_watchers(model, state, number, True)


@kernel
def head_for_call(model: Model, movement: MovementState, number: int, call: int) -> None:
    """Sets the next stop and the speed ratio. A fast driver stays fast (thesis §6.3.1)."""
    movement.call = call
    movement.visit = model.movements[number].first_visit + model.calls[call].visit
    visit = model.visits[movement.visit]
    movement.interval_limit = visit.limit
    ratio = visit.ratio_mean + visit.ratio_sd * movement.temperament
    movement.speed_ratio = min(max(ratio, model.slowest_ratio), model.fastest_ratio)


@kernel
def halting_time(model: Model, state: State, number: int) -> float:
    movement = state.movements[number]
    visit = model.visits[movement.visit]
    key = key_for(model, state, number, visit.key, SECOND_HALT if movement.has_halted else HALT)
    longest = model.longest_second_halt if movement.has_halted else math.inf
    return min(duration(model, state, visit.halting, key), movement.longest_halt, longest)
