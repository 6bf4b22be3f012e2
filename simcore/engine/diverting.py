"""A vehicle that is about to leave a stop may take another way from there."""

import math

from simcore.engine.compiling import kernel, subroutine
from simcore.engine.holds import drop_links_ahead, hold_links
from simcore.engine.kinematics import NEAR
from simcore.engine.looking_ahead import is_on_tight_track, is_safe
from simcore.engine.state import State, Vehicle
from simcore.engine.watching import dispatcher, tell_watchers
from simcore.model.layout import Model
from simcore.model.records import NONE


@subroutine
def consider_detours(model: Model, state: State, number: int) -> None:
    vehicle = state.vehicles[number]
    index = model.calls[vehicle.call].detour
    while index != NONE:
        detour, planned = model.detours[index], vehicle.course
        index = detour.next
        if detour.start <= state.run[0].now < detour.end:
            drop_links_ahead(model, state, number)
            _change_course(model, vehicle, detour.course)
            if is_on_tight_track(model, vehicle) and not is_safe(model, state, number, -math.inf):
                _change_course(model, vehicle, planned)
            else:
                vehicle.is_disrupted, index = True, model.calls[vehicle.call].detour
                tell_watchers(model, state, dispatcher(model), False)
            hold_links(model, state, number, model.passages[vehicle.passage].signal)


@kernel
def _change_course(model: Model, vehicle: Vehicle, course: int) -> None:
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
