"""One replication, which can be stopped, copied and resumed at any time."""

import copy
import hashlib
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.engine import loop
from simcore.engine.state import DONE, Hindrance, Hold, Piece, empty_state
from simcore.model.layout import Model
from simcore.model.records import as_array, concatenated, records


class Standstill(NamedTuple):
    """A ring of vehicles: each waits for the next, and the last for the first."""

    vehicles: list[int]
    positions: list[float]
    since: float


class Simulation:
    def __init__(
        self,
        model: Model,
        seed: int,
        replication: int,
        *,
        deterministic: bool = False,
        trajectories: bool = False,
        hindrances: bool = False,
    ) -> None:
        digest = hashlib.blake2b(f"{seed} {replication}".encode(), digest_size=7).digest()
        self._model = model
        self._state = empty_state(
            model, int.from_bytes(digest), deterministic, trajectories, hindrances
        )
        with np.errstate(over="ignore"):  # uncompiled, the hash of a random number wraps round
            loop.start(model, self._state)

    def advance(self, until: float = math.inf) -> bool:
        """Runs up to and including `until`. Returns whether anything is left to happen."""
        with np.errstate(over="ignore"):
            while (
                reason := loop.advance(self._model, self._state, float(until))
            ) == loop.NEEDS_SPACE:
                self._add_space()
        return reason == loop.PAUSED

    def snapshot(self) -> "Simulation":
        """An independent copy, which goes on exactly as this one would."""
        twin = copy.copy(self)
        twin._state = copy.deepcopy(self._state)
        return twin

    @property
    def events(self) -> int:
        return int(self._state.run[0].events)

    @property
    def arrivals(self) -> Floats:
        """By visit; NaN for what has not happened."""
        return self._state.arrivals

    @property
    def departures(self) -> Floats:
        return self._state.departures

    @property
    def halts(self) -> Floats:
        return self._state.halts

    @property
    def hindrances(self) -> NDArray[Any]:
        """`Hindrance` records, if they were asked for."""
        return as_array(self._state.hindrances)[: self._state.run[0].hindrance_count]

    @property
    def pieces(self) -> NDArray[Any]:
        """`Piece` records in time order, if trajectories were asked for."""
        return as_array(self._state.pieces)[: self._state.run[0].piece_count]

    def standstill(self) -> Standstill | None:
        """Once nothing is left to happen: the first ring of vehicles that got stuck, if any."""
        vehicles = as_array(self._state.vehicles)
        rings = []
        seen: set[int] = set()
        for number in np.flatnonzero(vehicles["phase"] != DONE).tolist():
            chain = []
            while number not in seen:
                seen.add(number)
                chain.append(number)
                number = int(vehicles["watching"][number])
            if number in chain:
                ring = chain[chain.index(number) :]
                since = float(vehicles["time"][ring].max())
                rings.append(Standstill(ring, vehicles["position"][ring].tolist(), since))
        return min(rings, key=lambda ring: ring.since, default=None)

    def _add_space(self) -> None:
        state, run = self._state, self._state.run[0]
        if run.free_hold_count < self._model.most_holds:
            count, more = len(state.holds), len(state.holds) + 8 * self._model.most_holds
            following = [*range(count + 1, count + more), run.free_hold]
            holds = concatenated(Hold, [state.holds, records(Hold, more, next=following)])
            run.free_hold, run.free_hold_count = count, run.free_hold_count + more
            self._state = state._replace(holds=holds)
        elif run.logs_hindrances and run.hindrance_count == len(state.hindrances):
            space = records(Hindrance, len(state.hindrances) + len(self._model.visits))
            self._state = state._replace(
                hindrances=concatenated(Hindrance, [state.hindrances, space])
            )
        else:
            more = len(state.pieces) + 16 * len(self._model.visits)
            self._state = state._replace(
                pieces=concatenated(Piece, [state.pieces, records(Piece, more)])
            )


def load_engine(model: Model) -> None:
    """Compiles the engine, or loads it from the cache, so that no replication pays for that."""
    Simulation(model, 0, 0).advance(-math.inf)
