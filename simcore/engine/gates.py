"""What a vehicle meets at a gate: a signal, a light, a closure or a speed restriction."""

import math

from simcore.compiling.kernels import kernel, subroutine
from simcore.engine.forecast import free_time_to
from simcore.engine.kinematics import EXACT, NEAR
from simcore.engine.lights import green_from, keep_green
from simcore.engine.signals import find_occupant, is_yellow, reserve_block
from simcore.engine.state import MovementState, State
from simcore.model.layout import CLOSURE, LIGHT, RESTRICTION, SIGNAL, Model
from simcore.model.records import NONE

_REMEMBERED = (1 << 60) - 1


@subroutine
def find_closed_gate(
    model: Model, state: State, number: int, bar: float
) -> tuple[int, float, float]:
    """Sets `held_by`. Returns (blocker, the position it must reach, the time of opening)."""
    movement, now = state.movements[number], state.run[0].now
    index = movement.gate
    while model.gates[index].position <= bar + NEAR:
        gate = model.gates[index]
        control = model.controls[gate.control]
        blocker, position, opens = NONE, 0.0, now
        until = state.open_until[gate.control]
        is_commanded = not math.isnan(until)
        if is_commanded and _passes_at(model, state, movement, bar) >= until:
            opens = math.inf
        elif control.kind == SIGNAL:
            blocker, position = find_occupant(model, state, number, gate, gate.red_to)
        elif control.kind == LIGHT and not is_commanded:
            opens = green_from(model, state, gate.control, _passes_at(model, state, movement, bar))
        elif control.kind == CLOSURE:
            is_closed = _passes_at(model, state, movement, gate.start) >= control.start
            opens = control.end if is_closed else now
            movement.is_disrupted |= opens > now
        if blocker != NONE or opens > now + EXACT:
            movement.held_by = gate.control
            if control.kind == LIGHT and not control.has_priority and movement.speed == 0.0:
                _pass_green_lights(model, state, movement, index)
            return blocker, position, opens
        index += 1
    return NONE, 0.0, math.inf


@subroutine
def clear_gates(model: Model, state: State, number: int, bar: float) -> None:
    movement = state.movements[number]
    while model.gates[movement.gate].position <= bar + NEAR:
        gate = model.gates[movement.gate]
        control, is_slow = model.controls[gate.control], False
        if control.kind == SIGNAL:
            is_slow = is_yellow(model, state, number, gate)
            reserve_block(model, state, number, gate)
        elif control.kind == LIGHT and control.has_priority:
            keep_green(model, state, gate.control, _passes_at(model, state, movement, bar))
        elif control.kind == RESTRICTION:
            is_slow = control.start <= _passes_at(model, state, movement, gate.start) < control.end
            movement.is_disrupted |= is_slow
        movement.cautions = (movement.cautions << 1 | is_slow) & _REMEMBERED
        movement.gate += 1
    movement.must_look = True


@subroutine
def reread_signal(model: Model, state: State, number: int) -> None:
    """A signal that was yellow from afar may be green by the time that it is passed."""
    movement = state.movements[number]
    gate = model.gates[movement.gate - 1]
    is_signal = model.controls[gate.control].kind == SIGNAL
    is_ahead = movement.position <= gate.start + NEAR
    if is_signal and is_ahead and not is_yellow(model, state, number, gate):
        movement.cautions ^= 1


@kernel
def _pass_green_lights(model: Model, state: State, movement: MovementState, closed: int) -> None:
    """Clears the green lights before a red one, as they may never all be green at once."""
    while movement.gate < closed:
        number = model.gates[movement.gate].control
        control, is_commanded = model.controls[number], not math.isnan(state.open_until[number])
        if control.kind != LIGHT or control.has_priority or is_commanded:
            return
        movement.cautions = movement.cautions << 1 & _REMEMBERED
        movement.gate += 1


@kernel
def _passes_at(model: Model, state: State, movement: MovementState, position: float) -> float:
    return state.run[0].now + free_time_to(model, movement, state.ghost[0], position)
