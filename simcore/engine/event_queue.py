"""The event queue. A movement has one next event, which is never cancelled, only moved.

Most events of the next minute lie in the slots of a wheel, and all others in a tournament tree.
Ties go to the movement that comes first in the timetable. The first event is kept apart, so the
processor can start on it while it still works out the time of the one before.
"""

import math

import numpy as np

from simcore.compiling.instructions import fetch, lowest_bit
from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.state import State
from simcore.model.records import NONE

_TURN = 64.0  # s that the wheel covers
_LONGEST_LIST = 12  # to look through; a timetable may let hundreds leave on the same minute


@kernel
def event_time(state: State, movement: int) -> float:
    return state.events[movement].time


@kernel
def wake_by(state: State, movement: int, time: float) -> None:
    """Brings the movement's next event forward, if it is later than this."""
    if time < event_time(state, movement):
        reschedule(state, movement, time)


@subroutine
def reschedule(state: State, movement: int, time: float) -> None:
    """A call, and not inlined like `schedule`, since many places wake a vehicle now and then."""
    schedule(state, movement, time)


@kernel
def schedule(state: State, movement: int, time: float) -> None:
    run, event = state.run[0], state.events[movement]
    if event.time < math.inf:
        _remove(state, movement)
    event.time, tick = time, _tick(state, time)
    is_near = run.tick <= tick < run.tick + len(state.slots)
    if not (is_near and _put_in_slot(state, movement, int(tick))) and time < math.inf:
        _put_in_tree(state, movement, time)
    if _is_before(time, movement, run.next_time, run.next_movement):
        run.next_time, run.next_movement = time, movement


@kernel
def take_next_event(state: State) -> None:
    """Turns the wheel on to it, and takes it out."""
    run = state.run[0]
    run.tick = max(run.tick, _tick(state, run.next_time))
    _remove(state, run.next_movement)
    fetch(state.movements, run.next_movement)


@kernel
def _tick(state: State, time: float) -> float:
    return float(np.floor(time * (len(state.slots) / _TURN)))


@kernel
def _is_before(time: float, movement: int, other_time: float, other: int) -> bool:
    return time <= other_time and (time < other_time or movement < other)


@kernel
def _put_in_slot(state: State, movement: int, tick: int) -> bool:
    """A slot's events are listed in their order. False if too many come before this one."""
    event, slot = state.events[movement], tick & (len(state.slots) - 1)
    bit, before, after = np.int64(1) << (slot & 63), NONE, NONE
    if state.filled_slots[slot >> 6] & bit:  # the bits fit the processor's cache, unlike the slots
        after, passed = int(state.slots[slot]), 0
        while after != NONE and _is_before(state.events[after].time, after, event.time, movement):
            before, after, passed = after, int(state.events[after].next), passed + 1
            if passed == _LONGEST_LIST:
                return False
    event.slot, event.next = slot, after
    if before == NONE:
        state.slots[slot] = movement
    else:
        state.events[before].next = movement
    state.filled_slots[slot >> 6] |= bit
    return True


@subroutine
def _put_in_tree(state: State, movement: int, time: float) -> None:
    tree = state.tournament
    node = len(tree) // 2 + movement
    tree[node].time, tree[node].movement = time, movement
    while node > 1:
        rival = tree[node ^ 1]
        rival_wins = (rival.time < time) | ((rival.time <= time) & node)
        # A mask avoids a branch that the processor would often mispredict.
        movement ^= (movement ^ rival.movement) & -rival_wins
        time = min(time, rival.time)
        node >>= 1
        tree[node].time, tree[node].movement = time, movement


@kernel
def _remove(state: State, movement: int) -> None:
    event = state.events[movement]
    slot = int(event.slot)
    if slot == NONE:
        _put_in_tree(state, movement, math.inf)
    elif state.slots[slot] == movement:
        state.slots[slot] = event.next
        state.filled_slots[slot >> 6] ^= np.int64(event.next == NONE) << (slot & 63)
    else:
        before = state.events[state.slots[slot]]
        while before.next != movement:
            before = state.events[before.next]
        before.next = event.next
    event.time, event.slot = math.inf, NONE
    if movement == state.run[0].next_movement:
        _find_next(state)


@kernel
def _find_next(state: State) -> None:
    run, winner, near = state.run[0], state.tournament[1], _first_in_wheel(state)
    if near != NONE and _is_before(state.events[near].time, near, winner.time, winner.movement):
        run.next_time, run.next_movement = state.events[near].time, near
    else:
        run.next_time, run.next_movement = winner.time, winner.movement


@kernel
def _first_in_wheel(state: State) -> int:
    if state.run[0].tick == -math.inf:
        return NONE
    start, words = int(state.run[0].tick) & (len(state.slots) - 1), state.filled_slots
    word, unpassed = start >> 6, np.int64(-1) << (start & 63)
    for _ in range(len(words) + 1):
        if words[word] & unpassed:
            return int(state.slots[word << 6 | lowest_bit(words[word] & unpassed)])
        word, unpassed = (word + 1) & (len(words) - 1), np.int64(-1)
    return NONE
