"""One replication, which can be stopped, copied and resumed at any time."""

import copy
import hashlib
import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.engine import loop
from simcore.engine.dispatcher import Dispatcher
from simcore.engine.external_control import release
from simcore.engine.nesting import Nesting, change_future
from simcore.engine.state import (
    AWAITING,
    DONE,
    RUNNING,
    STANDING,
    Hindrance,
    Hold,
    Piece,
    Rider,
    empty_state,
    new_journeys,
)
from simcore.model.layout import Model
from simcore.model.records import NONE, as_array, concatenated, records

_MOST_NAMED = 12
_FEWEST_RIDERS = 256
_BEFORE_THE_FIRST = 180.0  # s, the passengers' first step
_SCOUTED = 4096  # pieces that a scout has space for at first


class Standstill(NamedTuple):
    """A deadlock: each movement waits for the next, and the last for the first."""

    movements: list[int]
    courses: list[int]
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
        nesting: Nesting | None = None,
        in_parts: bool = False,
    ) -> None:
        """`in_parts` runs unconnected networks one after the other, to fit the processor's cache.

        It changes no result, but such a run must not be paused.
        """
        self._model, self._state = model, empty_state(model)
        run, key = self._state.run[0], key_of_run(seed, replication)
        run.key, run.nested_key, run.is_deterministic = key, key ^ 1, deterministic
        run.logs_pieces, run.logs_hindrances, run.refers = trajectories, hindrances, bool(nesting)
        if count := len(model.demand.destinations):
            first = min(model.guide.opens, as_array(model.demand.batches)["start"].min())
            run.next_step = first // 60 * 60 - _BEFORE_THE_FIRST
            self._state = self._state._replace(journeys=new_journeys(count))
        self._read_only: list[object] = [model]  # snapshots share these, and copy all else
        self.dispatcher = Dispatcher(model, nesting) if nesting else None
        parts = model.parts if in_parts and not nesting else np.zeros_like(model.parts)
        order = np.argsort(parts, kind="stable")
        self._unstarted = np.split(order, np.flatnonzero(np.diff(parts[order])) + 1)
        with np.errstate(over="ignore"):  # uncompiled, the hash of a random number wraps round
            loop.start(model, self._state, self._unstarted.pop())

    def advance(self, until: float = math.inf) -> bool:
        """Runs up to and including `until`. Returns whether anything is left to happen."""
        with np.errstate(over="ignore"):
            while True:
                reason = self._handle_events(float(until))
                if reason == loop.NEEDS_SPACE:
                    self._add_space()
                elif reason == loop.NO_EVENTS and self._unstarted:
                    loop.start(self._model, self._state, self._unstarted.pop())
                elif reason != loop.DECIDING:
                    return reason == loop.PAUSED
                elif self.dispatcher and not self.dispatcher.decide(self._state):
                    self._add_holds()
                    if self.dispatcher.lacks_riders:
                        self._add_riders()

    def change_future(self, seed: int) -> None:
        """All that has not happened yet is drawn from other random numbers."""
        with np.errstate(over="ignore"):
            change_future(self._model, self._state, seed)

    def snapshot(self) -> Self:
        """An independent copy, which goes on exactly as this one would."""
        return copy.deepcopy(self, {id(each): each for each in (self._read_only, *self._read_only)})

    def scout(self) -> Self:
        """A copy to look ahead with, which logs its motion from here on and nothing else."""
        twin = copy.copy(self)
        twin._state = self._state._replace(
            pieces=records(Piece, _SCOUTED),
            hindrances=records(Hindrance, 0),
            journeys=new_journeys(0),
        )
        twin = twin.snapshot()
        twin._state.run[0].logs_pieces, twin._state.run[0].logs_hindrances = True, False
        twin.forget_pieces()
        return twin

    def forget_pieces(self) -> None:
        self._state.run[0].piece_count = 0

    def command(self, control: int, open_until: float, now: float) -> None:
        """Opens a control until `open_until`. The run must have come to just before `now`."""
        self._state.open_until[control] = open_until
        if open_until > now:
            release(self._state, control, now)

    def hold(self, platforms: Ints, is_held: bool, now: float) -> None:
        """Keeps vehicles from ending their halts there, or lets them go."""
        if not len(self._state.held_platforms):
            none_held = np.zeros(self._model.platform_count, dtype=bool)
            self._state = self._state._replace(held_platforms=none_held)
        self._state.held_platforms[platforms] = is_held
        if not is_held:
            release(self._state, NONE, now)

    def load_commands(self) -> None:
        """Compiles or loads the kernel behind `command` and `hold`, with no effect."""
        release(self._state, len(self._model.controls), 0.0)

    @property
    def movements(self) -> NDArray[Any]:
        """`MovementState` records, to be read only."""
        return as_array(self._state.movements)[:-1]

    @property
    def next_time(self) -> float:
        return float(self._state.run[0].next_time)

    @property
    def is_complete(self) -> bool:
        return bool((self.movements["phase"] == DONE).all())

    @property
    def awaits_command(self) -> bool:
        running = self.movements[self.movements["phase"] == RUNNING]
        controls = running["held_by"][running["held_by"] != NONE]
        is_closed = ~np.isnan(self._state.open_until[controls])
        return bool(
            is_closed.any()
            or self._state.held_platforms.any()
            or np.isfinite(running["kept_at"]).any()
        )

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
    def work(self) -> NDArray[Any]:
        """`Work` records by visit, for the way there from the trip's call before."""
        return as_array(self._state.work)

    @property
    def leads(self) -> NDArray[Any]:
        """`Work` records by movement, for the way to its first call."""
        return as_array(self._state.leads)

    @property
    def hindrances(self) -> NDArray[Any]:
        """`Hindrance` records, if they were asked for."""
        return as_array(self._state.hindrances)[: self._state.run[0].hindrance_count]

    @property
    def pieces(self) -> NDArray[Any]:
        """`Piece` records, each movement's in time order, if trajectories were asked for."""
        return as_array(self._state.pieces)[: self._state.run[0].piece_count]

    @property
    def uses(self) -> NDArray[Any]:
        """`Use` records by visit, or none without demand."""
        return as_array(self._state.uses)

    @property
    def journeys(self) -> NDArray[Any]:
        """`Journey` records, by origin and time."""
        return as_array(self._state.journeys)

    @property
    def courses(self) -> Ints:
        """By movement: the planned one, or the detour that it took."""
        return np.array(self.movements["course"])

    @property
    def disrupted(self) -> Bools:
        """By movement: whether a disruption held, slowed or diverted it."""
        return np.array(self.movements["is_disrupted"])

    def standstill(self) -> Standstill | None:
        """Once nothing is left to happen: the first ring of vehicles that got stuck, if any."""
        movements, plans = self.movements, as_array(self._model.movements)
        phases = movements["phase"]
        stuck = np.flatnonzero((phases != DONE) & (phases != AWAITING)).tolist()
        waits_for = np.where(phases == STANDING, plans["next"], movements["watching"])
        rings, seen = [], {len(movements)}
        for number in stuck:
            chain = []
            while number not in seen:
                seen.add(number)
                chain.append(number)
                number = int(waits_for[number])
            if number in chain:
                rings.append([n for n in chain[chain.index(number) :] if phases[n] != STANDING])
        if not stuck:
            return None
        times = movements["time"]
        ring = min(rings, key=lambda ring: times[ring].max(), default=stuck[:_MOST_NAMED])
        courses, positions = (movements[name][ring].tolist() for name in ("course", "position"))
        return Standstill(ring, courses, positions, float(times[ring].max()))

    def _handle_events(self, until: float) -> int:
        return loop.advance(self._model, self._state, until)

    def _add_holds(self) -> None:
        state, run = self._state, self._state.run[0]
        count, more = len(state.holds), len(state.holds) + 8 * self._model.most_holds
        following = [*range(count + 1, count + more), run.free_hold]
        holds = concatenated(Hold, [state.holds, records(Hold, more, next=following)])
        run.free_hold, run.free_hold_count = count, run.free_hold_count + more
        self._state = state._replace(holds=holds)

    def _add_riders(self) -> None:
        state, run = self._state, self._state.run[0]
        count, more = len(state.riders), len(state.riders) // 2 + _FEWEST_RIDERS
        following = np.append(np.arange(count + 1, count + more), run.free_rider)
        run.free_rider = count
        riders = concatenated(Rider, [state.riders, records(Rider, more, next=following)])
        self._state = state._replace(riders=riders)

    def _add_space(self) -> None:
        state, run = self._state, self._state.run[0]
        if run.next_step < math.inf and run.free_rider == NONE:
            self._add_riders()
        elif run.free_hold_count < self._model.most_holds:
            self._add_holds()
        elif run.logs_hindrances and run.hindrance_count == len(state.hindrances):
            space = records(Hindrance, len(state.hindrances) + len(self._model.visits))
            log = concatenated(Hindrance, [state.hindrances, space])
            self._state = state._replace(hindrances=log)
        else:
            more = records(Piece, len(state.pieces) + 16 * len(self._model.visits))
            self._state = state._replace(pieces=concatenated(Piece, [state.pieces, more]))


def key_of_run(seed: int, replication: int) -> int:
    return int.from_bytes(hashlib.blake2b(f"{seed} {replication}".encode(), digest_size=7).digest())
