"""At a stop: choosing a place, halting, holding to the timetable, and leaving."""

import math

from simcore.compiling.instructions import fetch
from simcore.compiling.kernels import kernel, outer
from simcore.engine.boarding import close_doors, open_doors
from simcore.engine.boarding_rates import boarding_time
from simcore.engine.connections import awaited_until
from simcore.engine.diverting import consider_detours
from simcore.engine.headway_holding import held_for_headway
from simcore.engine.hold_ups import meet_hold_ups
from simcore.engine.kinematics import NEAR
from simcore.engine.making_way import make_way
from simcore.engine.metering import book_work
from simcore.engine.movement_lifecycle import end_movement, halting_time, head_for_call
from simcore.engine.pieces import set_acceleration
from simcore.engine.state import HALTING, RUNNING, MovementState, State
from simcore.engine.watching import stop_watching, tell_watchers
from simcore.model.layout import Model
from simcore.model.records import NONE

_SHORT_HALT = 10.0  # s


@kernel
def rear_place(model: Model, movement: MovementState, limit: float) -> float:
    """The foremost rear place that a vehicle which gets only to `limit` can use, or -infinity.

    It may stand a little short of the place, as long as it fits alongside the platform.
    """
    call = model.calls[movement.call]
    if not movement.has_halted:
        spare = model.place_length - model.courses[movement.course].length
        for place in range(1, call.places):
            position = call.position - place * model.place_length
            if position <= limit + min(max(spare, 0.0), model.gap) + NEAR:
                return min(position, limit)
    return -math.inf


@kernel
def is_about_to_leave(model: Model, movement: MovementState, now: float) -> bool:
    """Whether it has only a short second halt to make.

    The next tram then waits for the front place. Else all would halt at the rear, one by one.
    """
    if model.longest_second_halt > _SHORT_HALT:
        return False
    if movement.phase == HALTING:
        return movement.is_on_second_halt and movement.held_until <= now + _SHORT_HALT
    return movement.has_halted


@kernel
def begin_halt(model: Model, state: State, number: int) -> float:
    """Returns when the halt ends."""
    movement, now = state.movements[number], state.run[0].now
    stop_watching(state, number)  # or the vehicle ahead would cut the halt short by leaving
    set_acceleration(model, state, number, 0.0)
    note_departure(model, state, movement)
    book_work(model, state, number)
    _fetch_visit(model, state, movement.visit + 1)
    movement.phase, movement.is_on_second_halt = HALTING, movement.has_halted
    call, visit = model.calls[movement.call], model.visits[movement.visit]
    movement.halt_ends = movement.held_until = -math.inf
    if not call.is_stop:
        return now
    if not movement.has_halted:
        state.arrivals[movement.visit] = now
    ready = movement.halt_ends = now + _halt(model, state, number)
    moves_up = model.double_halting
    if _is_at_end(model, movement):
        plan = model.movements[number]
        if plan.end_awaited > plan.first_awaited and not movement.has_halted:
            make_way(model, state, number)
        moves_up = movement.stays  # its next movement starts at the front
    movement.has_halted = moves_up and movement.position < call.position - NEAR
    if movement.has_halted or _ends_trip(model, movement, number):
        return ready
    movement.is_disrupted |= visit.breakdown_end > ready
    movement.held_until = max(visit.breakdown_end, visit.earliest_departure, movement.rested_at)
    ready = max(ready, movement.held_until)
    movement.held_until = max(movement.held_until, held_for_headway(model, state, visit, now))
    ready = state.last_departures[visit.platform] = held_for_headway(model, state, visit, ready)
    return ready


@outer
def end_halt(model: Model, state: State, number: int) -> float:
    """Returns when to try again, if it waits for a connection."""
    movement = state.movements[number]
    has_connections, has_demand = len(model.connections.feeders) > 0, len(state.cabins) > 0
    if (has_connections or has_demand) and _leaves_a_stop(model, movement, number):
        until = awaited_until(model, state, movement.visit) if has_connections else -math.inf
        if until > state.run[0].now:
            return until
        if has_demand:
            close_doors(model, state, number)
    movement.phase, movement.must_look = RUNNING, True
    if movement.has_halted:
        return math.inf
    if _is_at_end(model, movement):
        end_movement(model, state, number)
        return math.inf
    if model.calls[movement.call].detour != NONE:
        consider_detours(model, state, number)
    movement.leaving, movement.has_queued, movement.longest_halt = movement.visit, False, math.inf
    head_for_call(model, movement, number, movement.call + 1)
    meet_hold_ups(model, state, number)
    tell_watchers(model, state, number, False)
    return math.inf


@kernel
def note_departure(model: Model, state: State, movement: MovementState) -> None:
    """A vehicle departs when it moves, so waiting at the stop for a signal counts as halting."""
    if movement.leaving != NONE:
        state.departures[movement.leaving] = movement.time
        platform = model.visits[movement.leaving].platform
        state.last_departures[platform] = max(state.last_departures[platform], movement.time)
        movement.leaving = NONE


@kernel
def _halt(model: Model, state: State, number: int) -> float:
    """Draws the halting time. Halts between two trips are cut to the scheduled gap."""
    movement, halt = state.movements[number], halting_time(model, state, number)
    if _ends_trip(model, movement, number):
        halt = 0.0 if movement.has_halted else min(halt, model.movements[number].turn_round)
    movement.drawn_halt = halt
    if not (movement.has_halted or _ends_trip(model, movement, number)):
        halt += boarding_time(model, state, number, model.visits[movement.visit], halt)
    if len(state.cabins) and not movement.has_halted:
        halt = open_doors(model, state, number, halt, _ends_trip(model, movement, number))
    state.halts[movement.visit] += halt
    return halt


@kernel
def _fetch_visit(model: Model, state: State, visit: int) -> None:
    """A large timetable does not fit the processor's cache."""
    fetch(model.visits, visit)
    fetch(state.work, visit)
    fetch(state.halts, visit)
    fetch(state.arrivals, visit)
    fetch(state.departures, visit)


@kernel
def _is_at_end(model: Model, movement: MovementState) -> bool:
    return movement.call == model.courses[movement.course].last_call


@kernel
def _leaves_a_stop(model: Model, movement: MovementState, number: int) -> bool:
    is_last_halt = model.calls[movement.call].is_stop and not movement.has_halted
    return is_last_halt and not _ends_trip(model, movement, number)


@kernel
def _ends_trip(model: Model, movement: MovementState, number: int) -> bool:
    return _is_at_end(model, movement) and not model.movements[number].is_interrupted
