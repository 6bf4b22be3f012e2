"""Motion as pieces of constant acceleration: starting one, logging it, and reading the log."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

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


def time_at(pieces: NDArray[Any], position: float) -> float:
    """When the front passed there; or when the movement began or ended, if it did not."""
    index = int(np.searchsorted(pieces["position"], position, "right")) - 1
    piece = pieces[max(index, 0)]
    if not 0 <= index < len(pieces) - 1:
        return float(piece["time"])
    metres, speed = position - piece["position"], piece["speed"]
    final = max(speed**2 + 2 * piece["acceleration"] * metres, 0.0) ** 0.5
    return float(piece["time"] + 2 * metres / max(speed + final, 1e-9))
