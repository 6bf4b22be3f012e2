"""The event loop."""

import math

from simcore.arrays import Ints
from simcore.compiling.instructions import by_reference, fetch
from simcore.compiling.kernels import entry_point, kernel, outer
from simcore.engine.driving import drive
from simcore.engine.entering import try_to_enter
from simcore.engine.event_queue import schedule, take_next_event
from simcore.engine.external_control import is_held
from simcore.engine.halting import end_halt
from simcore.engine.hindrances import account_for_hindrance
from simcore.engine.kinematics import catch_up
from simcore.engine.movement_lifecycle import make_due, prepare
from simcore.engine.setting_off import admit_passengers
from simcore.engine.state import DUE, HALTING, RUNNING, MovementState, State
from simcore.engine.watching import stop_watching
from simcore.model.layout import Model
from simcore.model.records import NONE

PAUSED, NO_EVENTS, NEEDS_SPACE, DECIDING = range(4)
MOST_PIECES = 3  # that one event can log


@entry_point
def start(model: Model, state: State, numbers: Ints) -> None:
    """Prepares these movements, and schedules those that begin a vehicle's day."""
    model, state = by_reference(model), by_reference(state)
    state.run[0].now = state.run[0].tick = -math.inf
    for number in numbers:
        prepare(model, state, number)
        if model.movements[number].previous == NONE:
            make_due(model, state, number, -math.inf)


@entry_point
def advance(model: Model, state: State, until: float) -> int:
    return run_until(by_reference(model), by_reference(state), until)


@outer
def run_until(model: Model, state: State, until: float) -> int:
    """Handles the events up to and including `until`, and says why it stopped."""
    run = state.run[0]
    while True:
        if run.pending != NONE:
            return DECIDING
        time, number = run.next_time, run.next_movement
        if run.next_step < min(time, until):
            if not admit_passengers(model, state):
                return NEEDS_SPACE
            continue
        if time == math.inf:
            return NO_EVENTS
        if time > until:
            return PAUSED
        if (
            run.free_hold_count < model.most_holds
            or (run.logs_pieces and run.piece_count + MOST_PIECES > len(state.pieces))
            or (run.logs_hindrances and run.hindrance_count == len(state.hindrances))
        ):
            return NEEDS_SPACE
        run.now = time
        run.events += 1
        take_next_event(state)
        next_time = _act(model, state, number)
        _fetch_way_ahead(model, state.movements[run.next_movement])
        schedule(state, number, next_time)
        if run.logs_hindrances:
            account_for_hindrance(model, state, number)


@kernel
def _fetch_way_ahead(model: Model, movement: MovementState) -> None:
    """A large network does not fit the processor's cache."""
    fetch(model.zones, movement.zone + 1)
    fetch(model.calls, movement.call)
    fetch(model.passages, movement.passage)


@outer
def _act(model: Model, state: State, number: int) -> float:
    """Returns the time of the movement's next event."""
    movement = state.movements[number]
    stop_watching(state, number)
    catch_up(movement, state.run[0].now)
    next_time = math.inf
    if movement.phase == DUE:
        next_time = try_to_enter(model, state, number)
    elif movement.phase == HALTING and not is_held(model, state, movement):
        next_time = end_halt(model, state, number)
    if movement.phase == RUNNING:
        next_time = drive(model, state, number)
    return next_time
