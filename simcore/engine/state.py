"""Everything that changes during a run, the event queue included. A copy of it is a snapshot."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.tables.station_tracks import MOST_ALTERNATIVES
from simcore.model.layout import Model
from simcore.model.records import NONE, Records, records

# A movement awaits its vehicle, is due to start, and in the end may stand until the next one does.
AWAITING, DUE, RUNNING, HALTING, STANDING, DONE = range(6)
# Any other cause of a hindrance is the number of a control, or of a conflict counted after those.
VEHICLE_AHEAD, UNHINDERED, ROAD_TRAFFIC = -1, -2, -3
UNDECIDED = -2


class MovementState:
    """The vehicle during one movement, with the same number.

    The first four groups are what every event reads, and lie together for the cache's sake.
    """

    # Its present piece of constant acceleration.
    time: float
    position: float
    speed: float
    acceleration: float
    phase: int

    # How far it has come in its course's tables.
    course: int
    zone: int
    passage: int  # the first that is not granted
    gate: int  # the first that is not cleared
    call: int

    # The driver.
    speed_ratio: float
    interval_limit: float
    cautions: int  # a bit for each cleared gate, latest first: whether it must go slowly
    authority: float  # its next stop or signal
    kept_at: float  # by cars ahead, or a road's light
    pace: float  # of those cars
    leaving: int  # the visit that it is ready to depart from, until it moves
    must_look: bool  # someone may be between here and the authority
    has_queued: bool  # behind another vehicle, since its last stop

    # Whom it waits for, and who waits for it.
    reacts_late: bool
    watching: int
    first_watcher: int
    next_watcher: int

    # Its links and its trip.
    step: int
    unheld_step: int
    visit: int
    predecessor: int  # the movement whose place it takes
    temperament: float  # a standard normal draw
    not_before: float  # it cannot start earlier
    has_come: bool  # it has tried to start

    # At a stop.
    has_halted: bool  # at a rear place, and will again at the front
    rested_at: float  # the end of its layover
    longest_halt: float
    drawn_halt: float
    halt_ends: float  # if it were not held
    held_until: float

    # At a signal.
    has_asked: bool
    has_room: bool
    needs_others: bool  # to move, before whoever is in its way can
    is_disrupted: bool
    asked_at: float
    promised: float  # it or those behind it count on its getting this far
    cleared_to: float  # by a block signal
    held_by: int  # a control
    chosen: int  # by the dispatcher, for where it is asking
    waits_since: float  # for a track, or for one that is to go first

    # Its present hindrance, if those are logged.
    hindered_by: int
    hindered_visit: int
    forecast: float


class Hold:
    """A vehicle's entry in the list of a resource. It lapses when the vehicle reaches `clear`."""

    movement: int
    start: float  # of a link, on the vehicle's course
    clear: float
    passage: int  # of a conflict; until that is granted, the hold is only a wish
    next: int


class Priority:
    """A green time that a light has given outside its plan."""

    start: float
    end: float


class Event:
    time: float
    movement: int


class Piece:
    """The start of a piece of constant acceleration."""

    movement: int
    time: float
    position: float
    speed: float
    acceleration: float


class Hindrance:
    """Time that was lost on the way to a visit, or while leaving it."""

    visit: int
    cause: int
    seconds: float


class Run:
    now: float
    events: int
    key: int  # for random numbers; it comes from the seed and the replication
    is_deterministic: bool
    logs_pieces: bool
    piece_count: int
    logs_hindrances: bool
    hindrance_count: int
    free_hold: int
    free_hold_count: int
    refers: bool  # it stops for decisions, and does not go by the lists
    pending: int  # the vehicle that one is needed for
    is_for_track: bool
    choice_count: int
    decisions: int
    nested_key: int


class Trial(NamedTuple):
    """Space to play a move through before it is granted. It is empty where none needs that."""

    run: Records[Run]
    movements: Records[MovementState]
    queue: Records[Event]
    first_holds: Ints
    holds: Records[Hold]
    members: Ints
    trail: Ints  # digests of the situations met on the way
    verdicts: Ints  # digests of situations, with the lowest bit set if all got out


class State(NamedTuple):
    run: Records[Run]  # just one
    movements: Records[MovementState]
    queue: Records[Event]
    first_holds: Ints  # by resource
    holds: Records[Hold]
    pieces: Records[Piece]
    hindrances: Records[Hindrance]
    ghost: Records[MovementState]  # just one, to try things on
    arrivals: Floats  # by visit
    departures: Floats
    halts: Floats  # the time for passengers, without holding or waiting
    last_departures: Floats  # by platform
    priorities: Records[Priority]  # by control
    open_until: Floats  # by control, as a controller has said; NaN where there is none
    held_platforms: Bools  # by a controller; empty until one does so
    choices: Ints  # of the pending decision
    trial: Trial


def empty_state(
    model: Model, key: int, is_deterministic: bool, logs_pieces: bool, logs_hindrances: bool
) -> State:
    """Holds and logs start with no space; the simulation adds it as it is needed."""
    count = len(model.movements) + 1  # and the dispatcher, for vehicles to watch
    return State(
        run=records(
            Run,
            1,
            now=-np.inf,
            key=key,
            is_deterministic=is_deterministic,
            logs_pieces=logs_pieces,
            logs_hindrances=logs_hindrances,
            free_hold=NONE,
            pending=NONE,
            nested_key=key ^ 1,
        ),
        movements=records(
            MovementState,
            count,
            leaving=NONE,
            kept_at=np.inf,
            pace=np.inf,
            rested_at=-np.inf,
            longest_halt=np.inf,
            cleared_to=-np.inf,
            held_by=NONE,
            chosen=UNDECIDED,
            waits_since=np.inf,
            watching=NONE,
            next_watcher=NONE,
            first_watcher=NONE,
            hindered_by=UNHINDERED,
        ),
        queue=records(Event, 2 << (count - 1).bit_length(), time=np.inf),
        first_holds=np.full(model.resource_count, NONE, dtype=np.int64),
        holds=records(Hold, 0),
        pieces=records(Piece, 0),
        hindrances=records(Hindrance, 0),
        ghost=records(MovementState, 1),
        arrivals=np.full(len(model.visits), np.nan),
        departures=np.full(len(model.visits), np.nan),
        halts=np.zeros(len(model.visits)),
        last_departures=np.full(model.platform_count, np.nan),
        priorities=records(Priority, len(model.controls), start=-np.inf, end=-np.inf),
        open_until=np.full(len(model.controls), np.nan),
        held_platforms=np.zeros(0, dtype=bool),
        choices=np.zeros(MOST_ALTERNATIVES + 1, dtype=np.int64),
        trial=_empty_trial(model, count if model.trial_holds else 0),
    )


def _empty_trial(model: Model, count: int) -> Trial:
    holds = model.trial_holds
    return Trial(
        run=records(Run, 1, free_hold_count=holds),
        movements=records(MovementState, count),
        queue=records(Event, 2 << (count - 1).bit_length(), time=-np.inf),  # so nobody is woken
        first_holds=np.full(model.resource_count, NONE, dtype=np.int64),
        holds=records(Hold, holds, next=np.arange(1, holds + 1)),
        members=np.zeros(count, dtype=np.int64),
        trail=np.zeros(count, dtype=np.int64),
        verdicts=np.zeros(8 << count.bit_length(), dtype=np.int64),
    )
