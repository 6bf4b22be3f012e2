"""Motion as pieces of constant acceleration: starting one, and logging it."""

from simcore.compiling.kernels import kernel
from simcore.engine.metering import meter
from simcore.engine.state import State
from simcore.engine.watching import tell_watchers
from simcore.model.layout import Model


@kernel
def set_acceleration(model: Model, state: State, number: int, acceleration: float) -> None:
    movement = state.movements[number]
    if acceleration != movement.acceleration:
        meter(model, movement)
        movement.acceleration = acceleration
        log_piece(state, number)
        tell_watchers(model, state, number, True)


@kernel
def log_piece(state: State, number: int) -> None:
    run, movement = state.run[0], state.movements[number]
    if run.logs_pieces:
        piece = state.pieces[run.piece_count]
        run.piece_count += 1
        piece.movement, piece.time, piece.position = number, movement.time, movement.position
        piece.speed, piece.acceleration = movement.speed, movement.acceleration
