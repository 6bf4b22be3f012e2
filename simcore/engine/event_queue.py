"""The event queue: a tournament tree with one leaf for each movement.

A movement has one next event, so an event is never cancelled, only moved. Ties go to the
movement that comes first in the timetable.
"""

from simcore.compiling.kernels import kernel
from simcore.engine.state import Event, State


@kernel
def next_event(state: State) -> Event:
    return state.queue[1]


@kernel
def schedule(state: State, movement: int, time: float) -> None:
    queue = state.queue
    node = len(queue) // 2 + movement
    queue[node].time, queue[node].movement = time, movement
    while node > 1:
        rival = queue[node ^ 1].time
        rival_wins = (rival < time) | ((rival <= time) & node)
        # Indexing avoids a branch that the processor would often mispredict.
        time, movement = min(time, rival), queue[node ^ rival_wins].movement
        node >>= 1
        queue[node].time, queue[node].movement = time, movement


@kernel
def event_time(state: State, movement: int) -> float:
    return state.queue[len(state.queue) // 2 + movement].time


@kernel
def wake_by(state: State, movement: int, time: float) -> None:
    """Brings the movement's next event forward, if it is later than this."""
    if time < event_time(state, movement):
        schedule(state, movement, time)
