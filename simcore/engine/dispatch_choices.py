"""The dispatcher's choices: which track a vehicle takes, and whether it lets another go first.

A choice is a number: the row of a station track, or the movement to give way to, or NONE to go
first. The first choice on offer is the one that the priority policy takes.
"""

import math

from simcore.compiling.kernels import kernel, outer, subroutine
from simcore.engine.diverting import change_course
from simcore.engine.external_control import is_set_against
from simcore.engine.interlocking import next_bar
from simcore.engine.kinematics import position_at, speed_at
from simcore.engine.movement_lifecycle import put_on_course
from simcore.engine.state import HALTING, RUNNING, UNDECIDED, MovementState, State
from simcore.engine.track_holds import add_hold, first_hold
from simcore.engine.watching import watch
from simcore.model.layout import Model, Passage, StationTrack
from simcore.model.records import NONE

_LOOK_AGAIN, _LONGEST_WAIT = 5.0, 3600.0  # s, while no track is free; then it takes the planned one
_LONGEST_YIELD = 600.0  # s
_SOON_AT_SINGLE_TRACK, _SOON = 300.0, 20.0  # s within which a rival comes
_SLOWEST = 8.0  # m/s; a rival is assumed to approach at least this fast


@outer
def choose_track(model: Model, state: State, number: int) -> tuple[bool, float]:
    """Picks a station track at a fork. Returns whether it may go on, and when to retry."""
    movement, run = state.movements[number], state.run[0]
    gate = model.gates[movement.gate]
    chosen = movement.chosen
    if chosen == UNDECIDED:
        count = 0
        for row in range(gate.first_track, gate.end_track):
            if _is_free(model, state, number, model.station_tracks[row]):
                state.choices[count] = row
                count += 1
        chosen = state.choices[0] if count else gate.first_track
        movement.waits_since = min(movement.waits_since, run.now)
        if count == 0 and run.now < movement.waits_since + _LONGEST_WAIT:
            return False, run.now + _LOOK_AGAIN
        if chosen != gate.first_track:
            count = min(count, model.most_choices - 1)
            state.choices[count] = gate.first_track  # to wait for it
            if _refer(state, number, count + 1, True):
                return False, run.now
    if chosen != gate.first_track and not _take(model, state, number, model.station_tracks[chosen]):
        chosen = gate.first_track
    track = model.station_tracks[chosen]
    add_hold(state, track.resource, number, 0.0, track.clear, NONE)
    movement.chosen, movement.waits_since = UNDECIDED, math.inf
    movement.cautions, movement.gate = movement.cautions << 1, movement.gate + 1
    movement.must_look = True
    return True, math.inf


@subroutine
def give_way(model: Model, state: State, number: int) -> float:
    """Lets a rival use a free passage first. Returns when to retry, or infinity to go on."""
    movement, now = state.movements[number], state.run[0].now
    passage = model.passages[movement.passage]
    if movement.chosen == UNDECIDED:
        if not (passage.is_single_track or model.orders_junctions):
            return math.inf
        rival = _find_rival(model, state, number, passage)
        if rival == NONE:
            return math.inf
        state.choices[0], state.choices[1] = NONE, rival
        return now if _refer(state, number, 2, False) else math.inf
    if movement.chosen != NONE:
        movement.waits_since = min(movement.waits_since, now)
        until = movement.waits_since + _LONGEST_YIELD
        if now < until and _meets_at(model, state.movements[movement.chosen], passage) < math.inf:
            movement.has_room = False
            watch(state, number, movement.chosen, False)
            return until
        movement.chosen = NONE
    return math.inf


@kernel
def _refer(state: State, number: int, count: int, is_for_track: bool) -> bool:
    """Counts a decision. Under the nested policy it pauses the run, and returns True."""
    run = state.run[0]
    run.decisions += 1
    if run.refers:
        run.pending, run.choice_count, run.is_for_track = number, count, is_for_track
    return run.refers


@kernel
def _is_free(model: Model, state: State, number: int, track: StationTrack) -> bool:
    """Whether nobody has the track or stands on it, and the switches lead there."""
    if track.ending > 0 and state.movements[number].stays and _sequel(model, number, track) == NONE:
        return False
    if first_hold(state, track.resource) != NONE:
        return False
    if is_set_against(model, state, track.course, state.movements[number].position, track.clear):
        return False
    for link in (track.link, track.link ^ 1):
        entry = first_hold(state, link)
        while entry != NONE:
            hold = state.holds[entry]
            holder = state.movements[hold.movement]
            if hold.movement != number and next_bar(model, holder) > hold.start:
                return False
            entry = hold.next
    return True


@outer
def _take(model: Model, state: State, number: int, track: StationTrack) -> bool:
    following, sequel = model.movements[number].next, _sequel(model, number, track)
    if sequel != NONE:
        put_on_course(model, state.movements[following], following, sequel)
    if change_course(model, state, number, track.course):
        return True
    if sequel != NONE:
        planned = model.movements[following].course
        put_on_course(model, state.movements[following], following, planned)
    return False


@kernel
def _sequel(model: Model, number: int, track: StationTrack) -> int:
    first = model.movements[number].first_sequel
    return int(model.sequels[first + track.ending]) if first != NONE and track.ending > 0 else NONE


@kernel
def _find_rival(model: Model, state: State, number: int, passage: Passage) -> int:
    """The movement that would soonest have to wait if this one took the passage, or NONE."""
    rival, now = NONE, state.run[0].now
    soonest = _SOON_AT_SINGLE_TRACK if passage.is_single_track else _SOON
    for other in range(len(model.movements)):
        movement = state.movements[other]
        if RUNNING <= movement.phase <= HALTING and other != number and movement.chosen != number:
            metres = _meets_at(model, movement, passage) - position_at(movement, now)
            if metres / max(speed_at(movement, now), _SLOWEST) < soonest:
                rival, soonest = other, metres / max(speed_at(movement, now), _SLOWEST)
    return rival


@kernel
def _meets_at(model: Model, movement: MovementState, passage: Passage) -> float:
    """Where it waits for its next passage, if that conflicts with `passage`. Else infinity."""
    own = model.passages[movement.passage]
    for index in range(own.first_claim, own.end_claim):
        for other in range(passage.first_claim, passage.end_claim):
            if model.claims[index].resource ^ 1 == model.claims[other].resource:
                return own.signal
    return math.inf
