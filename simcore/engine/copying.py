"""Copies one run's state into another of the same size."""

from typing import Any

from simcore.engine.compiling import kernel, subroutine
from simcore.engine.state import State


@subroutine
def copy_state(source: State, target: State) -> None:
    """The copy logs nothing. It keeps its own space for trials, whose verdicts hold in any run."""
    _copy(source.run, target.run)
    _copy(source.movements, target.movements)
    _copy(source.queue, target.queue)
    _copy(source.first_holds, target.first_holds)
    _copy(source.holds, target.holds)
    _copy(source.arrivals, target.arrivals)
    _copy(source.departures, target.departures)
    _copy(source.halts, target.halts)
    _copy(source.last_departures, target.last_departures)
    _copy(source.priorities, target.priorities)
    _copy(source.choices, target.choices)
    target.run[0].logs_pieces = target.run[0].logs_hindrances = False


@kernel
def _copy(source: Any, target: Any) -> None:
    for index in range(len(source)):
        target[index] = source[index]
