"""Gives a run another future. What has happened stays, and all else is drawn afresh."""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.event_queue import event_time, reschedule
from simcore.engine.movement_lifecycle import draw_temperament, due_time, head_for_call
from simcore.engine.randomness import HALT, duration, key_for, mix
from simcore.engine.restraining import restrain
from simcore.engine.state import AWAITING, DUE, HALTING, RUNNING, State
from simcore.model.layout import Model
from simcore.model.records import NONE

_TRIES = 40  # draws, to find a time that has not passed already


@subroutine
def redraw(model: Model, state: State, key: int) -> None:
    run = state.run[0]
    for number in range(len(model.movements)):
        movement = state.movements[number]
        run.key = key
        restrain(state, number, math.inf, math.inf, run.now)  # nested runs have no road traffic
        if movement.phase == AWAITING or (movement.phase == DUE and not movement.has_come):
            draw_temperament(model, state, number)
            head_for_call(model, movement, number, movement.call)
            if movement.phase == DUE:
                reschedule(state, number, _entry(model, state, number, key))
        elif movement.phase == HALTING and movement.halt_ends > run.now:
            _redraw_halt(model, state, number)
        elif _awaits_command(state, number):
            reschedule(state, number, run.now)  # nested runs have no external controller
    run.key = key


@kernel
def _awaits_command(state: State, number: int) -> bool:
    movement = state.movements[number]
    is_idle = event_time(state, number) == math.inf and movement.watching == NONE
    return is_idle and (
        movement.phase == HALTING or (movement.phase == RUNNING and movement.held_by != NONE)
    )


@kernel
def _entry(model: Model, state: State, number: int, key: int) -> float:
    run, latest = state.run[0], -math.inf
    planned = model.movements[number].departure - model.movements[number].lead_time
    for attempt in range(_TRIES):
        due = due_time(model, state, number)
        if due >= run.now:
            return due
        if due > planned and latest == -math.inf:
            latest = due
        run.key = mix(key, attempt)
    return run.now + max(latest - planned, 0.0)


@kernel
def _redraw_halt(model: Model, state: State, number: int) -> None:
    movement, now = state.movements[number], state.run[0].now
    visit, began = model.visits[movement.visit], movement.halt_ends - movement.drawn_halt
    own, halt = key_for(model, state, number, visit.key, HALT), 0.0
    longest = model.longest_second_halt if movement.is_on_second_halt else math.inf
    longest = min(longest, movement.longest_halt)
    for attempt in range(_TRIES):
        halt = min(duration(model, state, visit.halting, mix(own, attempt)), longest)
        if began + halt > now:
            break
    movement.drawn_halt, movement.halt_ends = halt, began + halt
    reschedule(state, number, max(movement.halt_ends, movement.held_until, now))
