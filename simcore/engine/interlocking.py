"""Junction control.

A vehicle gets a whole passage or none of it, and only if it is sure of room beyond. So whoever
holds a conflict will clear it without needing anything more, unless it is to turn back or lay over
there. `looking_ahead` keeps the way out free for those.
"""

import math

from simcore.engine.compiling import kernel
from simcore.engine.following import find_leader
from simcore.engine.holds import add_hold, first_hold, hold_links
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.queue import wake_by
from simcore.engine.state import DUE, HALTING, RUNNING, State, Vehicle
from simcore.engine.watching import tell_watchers
from simcore.model.layout import FORK, SIGNAL, Model
from simcore.model.records import NONE


@kernel
def next_bar(model: Model, vehicle: Vehicle) -> float:
    """The next place that the vehicle may not pass without asking."""
    return min(model.passages[vehicle.passage].signal, model.gates[vehicle.gate].position)


@kernel
def behind_front(vehicle: Vehicle) -> float:
    """A bar at which a vehicle that starts is granted what its body covers, and nothing ahead."""
    return vehicle.position - 2 * NEAR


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
    vehicle = state.vehicles[number]
    blocker, position = _make_room(model, state, number, False)
    vehicle.has_room = blocker == NONE
    if blocker != NONE:
        return blocker, position
    blocker, position = _find_rival(model, state, number)
    vehicle.needs_others = blocker != NONE and _may_wait(model, state, blocker, position)
    return blocker, position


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
    call, gate = vehicle.call, vehicle.gate
    if through_stops:
        call, gate = model.courses[vehicle.course].last_call, next_signal(model, vehicle)
    reach = min(model.calls[call].position, model.gates[gate].position)
    return min(model.passages[vehicle.passage].signal, reach)


@kernel
def next_signal(model: Model, vehicle: Vehicle) -> int:
    """The next gate that time alone does not open."""
    gate = vehicle.gate
    while model.gates[gate].control != NONE:
        control = model.gates[gate].control
        if control != FORK and model.controls[control].kind == SIGNAL:
            break
        gate += 1
    return gate


@kernel
def stays_on_track(model: Model, number: int) -> bool:
    following = model.movements[number].next
    return following != NONE and model.movements[following].starts_in_place


@kernel
def _may_wait(model: Model, state: State, number: int, clear: float) -> bool:
    """Whether a rival may have to wait for others before it gets to `clear`, or has its turn."""
    vehicle = state.vehicles[number]
    if clear == math.inf:
        return vehicle.needs_others
    end = model.calls[model.courses[vehicle.course].last_call].position
    bar = min(
        model.gates[next_signal(model, vehicle)].position, model.passages[vehicle.passage].signal
    )
    return bar < clear or (end < clear and stays_on_track(model, number))


@kernel
def _find_rival(model: Model, state: State, number: int) -> tuple[int, float]:
    """One who holds the other side of a conflict, or whose turn comes first.

    A vehicle that already stands in the passage goes before all who wait for it.
    """
    vehicle = state.vehicles[number]
    passage = model.passages[vehicle.passage]
    stands_in_it = vehicle.phase == DUE and vehicle.predecessor != NONE
    for index in range(passage.first_claim, passage.end_claim):
        entry = first_hold(state, model.claims[index].resource ^ 1)
        while entry != NONE:
            hold = state.holds[entry]
            if hold.vehicle != number and hold.vehicle != vehicle.predecessor:
                if hold.passage < state.vehicles[hold.vehicle].passage:
                    return hold.vehicle, hold.clear
                if not stands_in_it and _goes_first(model, state, hold.vehicle, number):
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
    if first.needs_others and model.passages[second.passage].is_tight:
        return False  # this may be one of them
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
