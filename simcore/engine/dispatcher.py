"""Makes a run's decisions by nested simulation, and keeps a log of them."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.engine.nesting import Frame, Nesting, decide
from simcore.engine.state import Hold, Rider, State, empty_state
from simcore.model.layout import Model
from simcore.model.records import NONE, as_array, records

MOST_LEVELS = 4


class Decision(NamedTuple):
    """`dispatch_choices.py` explains `choices`. `costs` has a row for each, NaN once dropped."""

    time: float
    movement: int
    is_for_track: bool
    choices: list[int]
    costs: Floats
    pick: int


class Dispatcher:
    def __init__(self, model: Model, nesting: Nesting) -> None:
        self._model, self._nesting = model, nesting
        # Padded to MOST_LEVELS, so that the engine is compiled once for any depth.
        deeper = [empty_state(model) for _ in range(nesting.levels)]
        self._deeper = deeper + deeper[:1] * (MOST_LEVELS - nesting.levels)
        self._frames = records(Frame, nesting.levels)
        self._costs = np.empty((nesting.levels, len(deeper[0].choices), nesting.samples))
        self.log: list[Decision] = []

    @property
    def nested_runs(self) -> int:
        return int(as_array(self._frames)["runs"].sum())

    @property
    def nested_decisions(self) -> int:
        """How many decisions came up inside the nested runs of the first level."""
        return int(self._frames[0].decisions)

    @property
    def lacks_riders(self) -> bool:
        return any(len(each.cabins) and each.run[0].free_rider == NONE for each in self._deeper)

    def load(self) -> None:
        """Compiles the nested runs, or loads them from the cache, by deciding among no choices."""
        idle = self._deeper[0]
        decide(self._model, (idle, *self._deeper), self._nesting, self._frames, self._costs)

    def decide(self, state: State) -> bool:
        """Makes the pending decision. Returns False if the state needs more space first."""
        if len(self._deeper[0].riders) != len(state.riders):
            self._deeper = [
                s._replace(riders=records(Rider, len(state.riders))) for s in self._deeper
            ]
        if len(self._deeper[0].holds) != len(state.holds):
            self._deeper = [s._replace(holds=records(Hold, len(state.holds))) for s in self._deeper]
        states = (state, *self._deeper)
        pick = decide(self._model, states, self._nesting, self._frames, self._costs)
        if pick == NONE:
            return False
        run = state.run[0]
        choices = state.choices[: run.choice_count].tolist()
        costs = self._costs[0, : run.choice_count].copy()
        about = float(run.now), int(run.pending), bool(run.is_for_track)
        self.log.append(Decision(*about, choices, costs, pick))
        state.movements[run.pending].chosen, run.pending = choices[pick], NONE
        return True
