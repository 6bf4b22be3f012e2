"""Block signals. A signal's aspect follows from who is on, or cleared for, the track beyond it."""

from simcore.compiling.kernels import kernel
from simcore.engine.kinematics import NEAR, position_at
from simcore.engine.state import State
from simcore.engine.track_holds import first_hold, hold_links
from simcore.model.layout import Gate, Model
from simcore.model.records import NONE


@kernel
def find_occupant(
    model: Model, state: State, number: int, gate: Gate, up_to: float
) -> tuple[int, float]:
    """A vehicle in the block before `up_to`, or NONE, and its position once it has left."""
    movement, now = state.movements[number], state.run[0].now
    step = movement.step
    while model.steps[step].start < up_to:
        start = model.steps[step].start
        entry = first_hold(state, model.steps[step].resource)
        while entry != NONE:
            hold = state.holds[entry]
            other, shift = state.movements[hold.movement], start - hold.start
            front = position_at(other, now)
            past = min(up_to - shift + model.courses[other.course].length, hold.clear)
            is_beyond = front + shift > max(gate.position, start) + NEAR
            is_cleared = other.cleared_to + shift > max(gate.start, start) + NEAR
            if hold.movement != number and (is_beyond or is_cleared) and front < past - NEAR:
                return hold.movement, past
            entry = hold.next
        step += 1
    return NONE, 0.0


@kernel
def is_yellow(model: Model, state: State, number: int, gate: Gate) -> bool:
    if gate.yellow_to <= gate.red_to:
        return False
    return find_occupant(model, state, number, gate, gate.yellow_to)[0] != NONE


@kernel
def reserve_block(model: Model, state: State, number: int, gate: Gate) -> None:
    """Marks the block as taken, so that signals on joining tracks turn red as well."""
    state.movements[number].cleared_to = gate.reserved_to
    hold_links(model, state, number, gate.reserved_to)
