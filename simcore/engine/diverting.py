"""Moves a vehicle onto another course, which shares the track that it has been granted."""

import math

from simcore.compiling.kernels import kernel, outer
from simcore.engine.deadlock_avoidance import is_on_tight_track, is_safe
from simcore.engine.kinematics import NEAR
from simcore.engine.state import MovementState, State
from simcore.engine.track_holds import drop_links_ahead, hold_links
from simcore.engine.watching import arbiter, tell_watchers
from simcore.model.layout import Model
from simcore.model.records import NONE


@outer
def consider_detours(model: Model, state: State, number: int) -> None:
    movement = state.movements[number]
    index = model.calls[movement.call].detour
    while index != NONE:
        detour = model.detours[index]
        index = detour.next
        is_due = detour.start <= state.run[0].now < detour.end
        if is_due and change_course(model, state, number, detour.course):
            movement.is_disrupted, index = True, model.calls[movement.call].detour


@outer
def change_course(model: Model, state: State, number: int, course: int) -> bool:
    """Changes course unless that risks a deadlock. Returns whether it did."""
    movement = state.movements[number]
    planned = movement.course
    drop_links_ahead(model, state, number)
    _move_rows(model, movement, course)
    if is_on_tight_track(model, movement) and not is_safe(model, state, number, -math.inf):
        _move_rows(model, movement, planned)
    tell_watchers(model, state, arbiter(model), False)
    reach = max(model.passages[movement.passage].signal, movement.cleared_to)
    hold_links(model, state, number, reach)
    return movement.course == course


@kernel
def _move_rows(model: Model, movement: MovementState, course: int) -> None:
    """Shifts its row numbers to the new course. Only the speed zones differ up to here."""
    old, new = model.courses[movement.course], model.courses[course]
    movement.course, movement.zone = course, new.first_zone
    movement.step += new.first_step - old.first_step
    movement.unheld_step += new.first_step - old.first_step
    movement.passage += new.first_passage - old.first_passage
    movement.gate += new.first_gate - old.first_gate
    movement.call += new.first_call - old.first_call
    while model.zones[movement.zone + 1].start <= movement.position + NEAR:
        movement.zone += 1
