"""Junction control.

A vehicle gets a whole passage or none of it, and only if it is sure of room beyond. So whoever
holds a conflict will clear it without needing anything more, and nobody waits while holding one.
"""

import math

from simcore.engine.compiling import kernel
from simcore.engine.following import find_leader
from simcore.engine.holds import add_hold, first_hold, hold_links
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.queue import wake_by
from simcore.engine.state import DUE, HALTING, RUNNING, State, Vehicle
from simcore.engine.watching import tell_watchers, wait_for
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def ask(model: Model, state: State, number: int) -> float:
    """Asks for the next passage. Returns when to ask again, if it is refused."""
    vehicle = state.vehicles[number]
    if not vehicle.has_asked:
        lodge_request(model, state, number)
    had_room = vehicle.has_room
    blocker, position = find_blocker(model, state, number)
    if blocker == NONE:
        grant(model, state, number)
        return math.inf
    if (had_room and not vehicle.has_room) or state.vehicles[blocker].phase == HALTING:
        tell_watchers(model, state, number, False)
    return wait_for(state, number, blocker, position)


@kernel
def lodge_request(model: Model, state: State, number: int) -> None:
    vehicle = state.vehicles[number]
    passage = model.passages[vehicle.passage]
    vehicle.has_asked, vehicle.asked_at = True, state.run[0].now
    vehicle.promised = max(vehicle.promised, passage.clear)
    hold_links(model, state, number, passage.clear)
    for index in range(passage.first_claim, passage.end_claim):
        claim = model.claims[index]
        add_hold(state, claim.resource, number, 0.0, claim.clear, vehicle.passage)


@kernel
def find_blocker(model: Model, state: State, number: int) -> tuple[int, float]:
    """Who keeps the vehicle from its next passage, and where that one stops doing so."""
    blocker, position = _make_room(model, state, number, False)
    state.vehicles[number].has_room = blocker == NONE
    if blocker != NONE:
        return blocker, position
    return _find_rival(model, state, number)


@kernel
def grant(model: Model, state: State, number: int) -> None:
    _make_room(model, state, number, True)
    vehicle = state.vehicles[number]
    vehicle.passage += 1
    vehicle.has_asked, vehicle.has_room, vehicle.must_look = False, False, True
    hold_links(model, state, number, model.passages[vehicle.passage].signal)
    tell_watchers(model, state, number, False)


@kernel
def _make_room(model: Model, state: State, number: int, commit: bool) -> tuple[int, float]:
    """Follows the queue ahead, to find one who may not get far enough to leave room.

    With `commit`, each in the queue is promised the track that it needs for this.
    """
    now = state.run[0].now
    passage = model.passages[state.vehicles[number].passage]
    behind, needed = number, passage.clear
    while True:
        leader, shift, clear = find_leader(model, state, behind, needed)
        if leader == NONE or leader == number:
            return NONE, 0.0
        ahead = state.vehicles[leader]
        needed += model.gap + model.courses[ahead.course].length - shift
        if position_at(ahead, now) >= needed - NEAR:
            return NONE, 0.0
        if _sure_to_reach(model, state, leader, passage.is_two_way) < needed - NEAR:
            return leader, clear
        if commit and needed > ahead.promised:
            ahead.promised = needed
            if ahead.phase == RUNNING and ahead.speed == 0.0:
                wake_by(state, leader, now)
        behind = leader


@kernel
def _sure_to_reach(model: Model, state: State, number: int, through_stops: bool) -> float:
    """On single track a follower may wait behind a halting vehicle, or it could not follow."""
    vehicle = state.vehicles[number]
    call = vehicle.call
    if through_stops:
        call += model.trips[number].end_visit - 1 - vehicle.visit
    return min(model.passages[vehicle.passage].signal, model.calls[call].position)


@kernel
def _find_rival(model: Model, state: State, number: int) -> tuple[int, float]:
    """One who holds the other side of a conflict, or whose turn comes first."""
    passage = model.passages[state.vehicles[number].passage]
    for index in range(passage.first_claim, passage.end_claim):
        entry = first_hold(state, model.claims[index].resource ^ 1)
        while entry != NONE:
            hold = state.holds[entry]
            if hold.vehicle != number:
                if hold.passage < state.vehicles[hold.vehicle].passage:
                    return hold.vehicle, hold.clear
                if _goes_first(model, state, hold.vehicle, number):
                    return hold.vehicle, math.inf
            entry = hold.next
    return NONE, 0.0


@kernel
def _goes_first(model: Model, state: State, one: int, other: int) -> bool:
    first, second = state.vehicles[one], state.vehicles[other]
    if not _keeps_turn(model, state, first):
        return False
    if second.phase == DUE:
        return True
    return (-model.courses[first.course].priority, first.asked_at, one) < (
        -model.courses[second.course].priority,
        second.asked_at,
        other,
    )


@kernel
def _keeps_turn(model: Model, state: State, vehicle: Vehicle) -> bool:
    """Whether those who asked later must wait for this vehicle.

    Not while it has no room, which may depend on them. Nor while a halting vehicle blocks it,
    except before single track, where someone is nearly always halting.
    """
    behind_halt = vehicle.watching != NONE and state.vehicles[vehicle.watching].phase == HALTING
    return vehicle.has_room and (not behind_halt or model.passages[vehicle.passage].is_two_way)
