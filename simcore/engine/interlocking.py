"""Junction control.

A vehicle gets a whole passage or none of it, and only if it is sure of room beyond. So whoever
holds a conflict will clear it without needing anything more, unless it is to turn back or lay over
there. `deadlock_avoidance` keeps the way out free for those.
"""

import math

from simcore.compiling.kernels import kernel
from simcore.engine.event_queue import wake_by
from simcore.engine.following import find_leader
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.state import DUE, HALTING, RUNNING, MovementState, State
from simcore.engine.track_holds import add_hold, first_hold, hold_links
from simcore.engine.watching import tell_watchers
from simcore.model.layout import FORK, SIGNAL, Model
from simcore.model.records import NONE


@kernel
def next_bar(model: Model, movement: MovementState) -> float:
    """The next place that the vehicle may not pass without asking."""
    return min(model.passages[movement.passage].signal, model.gates[movement.gate].position)


@kernel
def behind_front(movement: MovementState) -> float:
    """A position just behind the front, to ask for only the track under a starting vehicle."""
    return movement.position - 2 * NEAR


@kernel
def lodge_request(model: Model, state: State, number: int) -> None:
    movement = state.movements[number]
    passage = model.passages[movement.passage]
    movement.has_asked, movement.asked_at = True, state.run[0].now
    movement.promised = max(movement.promised, passage.clear)
    hold_links(model, state, number, passage.clear)
    for index in range(passage.first_claim, passage.end_claim):
        claim = model.claims[index]
        add_hold(state, claim.resource, number, 0.0, claim.clear, movement.passage)


@kernel
def find_blocker(model: Model, state: State, number: int) -> tuple[int, float]:
    """Who keeps the vehicle from its next passage, and the position at which that one clears."""
    movement = state.movements[number]
    blocker, position = _make_room(model, state, number, False)
    movement.has_room = blocker == NONE
    if blocker != NONE:
        return blocker, position
    blocker, position = _find_rival(model, state, number)
    movement.needs_others = blocker != NONE and _may_wait(model, state, blocker, position)
    return blocker, position


@kernel
def grant(model: Model, state: State, number: int) -> None:
    _make_room(model, state, number, True)
    movement = state.movements[number]
    movement.passage += 1
    movement.has_asked, movement.has_room, movement.must_look = False, False, True
    hold_links(model, state, number, model.passages[movement.passage].signal)
    tell_watchers(model, state, number, False)


@kernel
def _make_room(model: Model, state: State, number: int, commit: bool) -> tuple[int, float]:
    """Finds a vehicle in the queue ahead that may stop too soon to leave room past the passage.

    With `commit`, each vehicle in the queue is promised the track that it needs to make room.
    """
    now = state.run[0].now
    passage = model.passages[state.movements[number].passage]
    behind, needed = number, passage.clear
    while True:
        leader, shift, clear = find_leader(model, state, behind, needed)
        if leader == NONE or leader == number:
            return NONE, 0.0
        ahead = state.movements[leader]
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
    """How far it gets with no new grant. `through_stops` lets trams follow on single track."""
    movement = state.movements[number]
    call, gate = movement.call, movement.gate
    if through_stops:
        call, gate = model.courses[movement.course].last_call, next_signal(model, movement)
    reach = min(model.calls[call].position, model.gates[gate].position)
    return min(model.passages[movement.passage].signal, reach)


@kernel
def next_signal(model: Model, movement: MovementState) -> int:
    """The next gate that is a block signal. Lights and closures open by themselves."""
    gate = movement.gate
    while model.gates[gate].control != NONE:
        control = model.gates[gate].control
        if control != FORK and model.controls[control].kind == SIGNAL:
            break
        gate += 1
    return gate


@kernel
def _may_wait(model: Model, state: State, number: int, clear: float) -> bool:
    """Whether a rival may itself have to wait before it reaches `clear`, or gets its turn."""
    movement = state.movements[number]
    if clear == math.inf:
        return movement.needs_others
    end = model.calls[model.courses[movement.course].last_call].position
    signal = model.gates[next_signal(model, movement)].position
    bar = min(signal, model.passages[movement.passage].signal)
    return bar < clear or (end < clear and movement.stays)


@kernel
def _find_rival(model: Model, state: State, number: int) -> tuple[int, float]:
    """One who holds the other side of a conflict, or whose turn comes first.

    A vehicle that already stands in the passage goes before all who wait for it.
    """
    movement = state.movements[number]
    passage = model.passages[movement.passage]
    stands_in_it = movement.phase == DUE and movement.predecessor != NONE
    for index in range(passage.first_claim, passage.end_claim):
        entry = first_hold(state, model.claims[index].resource ^ 1)
        while entry != NONE:
            hold = state.holds[entry]
            if hold.movement != number and hold.movement != movement.predecessor:
                if hold.passage < state.movements[hold.movement].passage:
                    return hold.movement, hold.clear
                if not stands_in_it and _goes_first(model, state, hold.movement, number):
                    return hold.movement, math.inf
            entry = hold.next
    return NONE, 0.0


@kernel
def _goes_first(model: Model, state: State, one: int, other: int) -> bool:
    first, second = state.movements[one], state.movements[other]
    if not _keeps_turn(model, state, first):
        return False
    if second.phase == DUE:
        return True
    if first.needs_others and model.passages[second.passage].is_tight:
        return False  # the first may be waiting for this very vehicle to move
    rank = -model.courses[first.course].priority, first.asked_at, one
    return rank < (-model.courses[second.course].priority, second.asked_at, other)


@kernel
def _keeps_turn(model: Model, state: State, movement: MovementState) -> bool:
    """Whether vehicles that asked later must wait for this one.

    Not while it has no room, since they may have to move to make it. Nor while a halting vehicle
    blocks it, except before single track, where some vehicle is nearly always halting.
    """
    behind_halt = movement.watching != NONE and state.movements[movement.watching].phase == HALTING
    return movement.has_room and (not behind_halt or model.passages[movement.passage].is_two_way)
