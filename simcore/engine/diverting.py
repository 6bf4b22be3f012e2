"""Puts a vehicle onto another course, which is the same as far as it has been granted."""

import math

from simcore.engine.compiling import kernel, outer
from simcore.engine.holds import drop_links_ahead, hold_links
from simcore.engine.kinematics import NEAR
from simcore.engine.looking_ahead import is_on_tight_track, is_safe
from simcore.engine.state import State, Vehicle
from simcore.engine.watching import dispatcher, tell_watchers
from simcore.model.layout import Model
from simcore.model.records import NONE


@outer
def consider_detours(model: Model, state: State, number: int) -> None:
    vehicle = state.vehicles[number]
    index = model.calls[vehicle.call].detour
    while index != NONE:
        detour = model.detours[index]
        index = detour.next
        is_due = detour.start <= state.run[0].now < detour.end
        if is_due and change_course(model, state, number, detour.course):
            vehicle.is_disrupted, index = True, model.calls[vehicle.call].detour


@outer
def change_course(model: Model, state: State, number: int, course: int) -> bool:
    """Unless that would lock somebody in. Returns whether it has."""
    vehicle = state.vehicles[number]
    planned = vehicle.course
    drop_links_ahead(model, state, number)
    _move_rows(model, vehicle, course)
    if is_on_tight_track(model, vehicle) and not is_safe(model, state, number, -math.inf):
        _move_rows(model, vehicle, planned)
    tell_watchers(model, state, dispatcher(model), False)
    hold_links(
        model, state, number, max(model.passages[vehicle.passage].signal, vehicle.cleared_to)
    )
    return vehicle.course == course


@kernel
def _move_rows(model: Model, vehicle: Vehicle, course: int) -> None:
    """Both courses have the same rows up to here, but for their zones."""
    old, new = model.courses[vehicle.course], model.courses[course]
    vehicle.course, vehicle.zone = course, new.first_zone
    vehicle.step += new.first_step - old.first_step
    vehicle.unheld_step += new.first_step - old.first_step
    vehicle.passage += new.first_passage - old.first_passage
    vehicle.gate += new.first_gate - old.first_gate
    vehicle.call += new.first_call - old.first_call
    while model.zones[vehicle.zone + 1].start <= vehicle.position + NEAR:
        vehicle.zone += 1
