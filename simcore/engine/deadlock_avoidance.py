"""Keeps single track and turn-backs free of deadlock.

Room is scarce on such tight track, and a vehicle that turns back holds its track while it waits. So
a move is granted only if every vehicle there can still get out. A trial checks that on stand-ins,
which obey the real interlocking and ignore time: the first in timetable order that can move does
so, until all are out or none can move.

That order depends only on the situation. So the first move of a trial that passed will pass its own
trial too, and some vehicle can always go on.
"""

import math

from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import kernel, outer, subroutine
from simcore.engine.copying import trial_state
from simcore.engine.interlocking import behind_front, next_bar
from simcore.engine.kinematics import NEAR
from simcore.engine.randomness import mix
from simcore.engine.stand_ins import can_go_on, go_on, roll_forward, stand_in
from simcore.engine.state import DONE, DUE, RUNNING, STANDING, MovementState, State
from simcore.engine.track_holds import first_hold
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def is_on_tight_track(model: Model, movement: MovementState) -> bool:
    """Whether the track before or after its next passage is tight."""
    here = model.passages[movement.passage]
    return here.is_tight or (
        here.signal < math.inf and model.passages[movement.passage + 1].is_tight
    )


@subroutine
def is_safe(model: Model, state: State, number: int, bar: float) -> bool:
    """Whether all can get out once this vehicle has entered, or has passed everything at `bar`."""
    trial, members, count = by_reference(trial_state(state)), state.trial.members, 0
    for other in range(len(model.movements)):
        movement = state.movements[other]
        if other == number or (
            RUNNING <= movement.phase <= STANDING and model.passages[movement.passage].is_tight
        ):
            members[count] = other
            count += 1
    if count == 1:
        return True
    for index in range(count):
        stand_in(model, state, trial, members[index])
    if state.movements[number].phase == DUE and state.movements[number].predecessor != NONE:
        trial.movements[state.movements[number].predecessor].phase = DONE
    go_on(model, trial, number, bar)
    verdict = _play_through(model, state, trial, count)
    for index in range(count):
        trial.movements[members[index]].phase = DONE
    _free_lapsed_holds(model, trial)
    return verdict


@outer
def _play_through(model: Model, state: State, trial: State, count: int) -> bool:
    """Whether all stand-ins get out. A situation met in an earlier trial keeps its verdict."""
    members, trail, verdicts = state.trial.members, state.trial.trail, state.trial.verdicts
    steps, is_new, verdict = 0, True, NONE
    while verdict == NONE:
        if trial.run[0].free_hold_count < count * model.most_holds:
            _free_lapsed_holds(model, trial)
        is_new |= _settle(model, state, trial, count)
        digest, left = _digest(trial, count)
        if left == 0:
            verdict = 1
        elif is_new and verdicts[digest % len(verdicts)] >> 1 == digest:
            verdict = verdicts[digest % len(verdicts)] & 1
        else:
            if is_new:
                trail[steps] = digest
                steps += 1
            first = _first_to_go_on(model, state, trial, count)
            if first == NONE:
                verdict = 0
            else:
                before = members[first]
                members[first] = _advance(model, state, trial, before)
                is_new = members[first] != before
    for index in range(steps):
        verdicts[trail[index] % len(verdicts)] = trail[index] << 1 | verdict
    return verdict == 1


@outer
def _settle(model: Model, state: State, trial: State, count: int) -> bool:
    """Makes all moves that need no grant. Returns whether a new movement has begun."""
    members, has_moved, has_begun = state.trial.members, True, False
    while has_moved:
        has_moved = False
        for index in range(count):
            number = members[index]
            if trial.movements[number].phase == DONE:
                continue
            has_moved |= roll_forward(model, trial, number)
            if trial.movements[number].phase == STANDING:
                following = state.movements[model.movements[number].next]
                if model.passages[following.passage].signal > behind_front(following) + NEAR:
                    members[index] = _advance(model, state, trial, number)
                    has_moved = has_begun = True
    return has_begun


@outer
def _first_to_go_on(model: Model, state: State, trial: State, count: int) -> int:
    members, first = state.trial.members, NONE
    for index in range(count):
        is_earlier = first == NONE or members[index] < members[first]
        if is_earlier and can_go_on(model, state, trial, members[index]):
            first = index
    return first


@outer
def _advance(model: Model, state: State, trial: State, number: int) -> int:
    """Moves a stand-in on by one grant. Returns the movement that it is in afterwards."""
    bar = next_bar(model, trial.movements[number])
    if trial.movements[number].phase == STANDING:
        trial.movements[number].phase = DONE
        number = model.movements[number].next
        stand_in(model, state, trial, number)
        bar = behind_front(trial.movements[number])
    go_on(model, trial, number, bar)
    return number


@kernel
def _digest(trial: State, count: int) -> tuple[int, int]:
    """A hash of the situation, whatever the order of the members, and how many are left."""
    digest = left = 0
    for index in range(count):
        number = trial.trial.members[index]
        movement = trial.movements[number]
        if movement.phase != DONE:
            place = mix(mix(number, movement.passage), movement.gate)
            digest ^= mix(place, round(movement.position))
            left += 1
    return digest >> 1, left


@kernel
def _free_lapsed_holds(model: Model, trial: State) -> None:
    for resource in range(model.resource_count):
        first_hold(trial, resource)
