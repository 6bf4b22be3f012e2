"""A vehicle that waits for another is told when that one's plan changes (LIBROS-II)."""

from simcore.compiling.kernels import kernel
from simcore.engine.event_queue import wake_by
from simcore.engine.kinematics import position_at, speed_at, time_to_cover
from simcore.engine.state import State
from simcore.model.layout import Model
from simcore.model.records import NONE


@kernel
def watch(state: State, number: int, other: int, reacts_late: bool) -> None:
    """Has `number` woken when `other` changes its plan: at once, or after a reaction time."""
    stop_watching(state, number)
    movement, watched = state.movements[number], state.movements[other]
    movement.watching, movement.reacts_late = other, reacts_late
    movement.next_watcher, watched.first_watcher = watched.first_watcher, number


@kernel
def wait_for(state: State, number: int, other: int, position: float) -> float:
    """Watches the other, and returns when its present piece takes it to `position`, if ever."""
    watch(state, number, other, False)
    watched, now = state.movements[other], state.run[0].now
    distance = position - position_at(watched, now)
    return now + time_to_cover(distance, speed_at(watched, now), watched.acceleration)


@kernel
def arbiter(model: Model) -> int:
    """A dummy movement that is watched by all who were refused a move on tight track."""
    return len(model.movements)


@kernel
def stop_watching(state: State, number: int) -> None:
    movement = state.movements[number]
    if movement.watching == NONE:
        return
    watched = state.movements[movement.watching]
    if watched.first_watcher == number:
        watched.first_watcher = movement.next_watcher
    else:
        before = state.movements[watched.first_watcher]
        while before.next_watcher != number:
            before = state.movements[before.next_watcher]
        before.next_watcher = movement.next_watcher
    movement.watching = NONE


@kernel
def tell_watchers(model: Model, state: State, number: int, is_visible: bool) -> None:
    """Wakes those that watch it. Drivers notice only visible changes, a reaction time later."""
    now = state.run[0].now
    other = state.movements[number].first_watcher
    while other != NONE:
        watcher = state.movements[other]
        if not watcher.reacts_late:
            wake_by(state, other, now)
        elif is_visible:
            wake_by(state, other, now + model.reaction_time)
        other = watcher.next_watcher
