"""Starts a vehicle's next piece of constant acceleration."""

from simcore.engine.compiling import kernel
from simcore.engine.state import State
from simcore.engine.watching import tell_watchers
from simcore.model.layout import Model


@kernel
def set_acceleration(model: Model, state: State, number: int, acceleration: float) -> None:
    vehicle = state.vehicles[number]
    if acceleration != vehicle.acceleration:
        vehicle.acceleration = acceleration
        log_piece(state, number)
        tell_watchers(model, state, number, True)


@kernel
def log_piece(state: State, number: int) -> None:
    run, vehicle = state.run[0], state.vehicles[number]
    if run.logs_pieces:
        piece = state.pieces[run.piece_count]
        run.piece_count += 1
        piece.vehicle, piece.time, piece.position = number, vehicle.time, vehicle.position
        piece.speed, piece.acceleration = vehicle.speed, vehicle.acceleration
