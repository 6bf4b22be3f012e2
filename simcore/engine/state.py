"""Everything that changes during a run, the event queue included. A copy of it is a snapshot."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.model.layout import Model
from simcore.model.records import NONE, Records, records

DUE, RUNNING, HALTING, DONE = range(4)
VEHICLE_AHEAD, UNHINDERED = -1, -2  # any other cause of a hindrance is the number of a conflict


class Vehicle:
    """The vehicle of one trip, with the same number."""

    # Its present piece of constant acceleration.
    time: float
    position: float
    speed: float
    acceleration: float
    phase: int

    # How far it has come in its course's tables and its trip's visits.
    course: int
    zone: int
    step: int
    unheld_step: int
    passage: int  # the first that is not granted
    call: int
    visit: int

    # The driver.
    temperament: float  # a standard normal draw
    speed_ratio: float
    authority: float  # its next stop or signal
    must_look: bool  # someone may be between here and the authority
    has_queued: bool  # behind another vehicle, since its last stop

    # At a stop.
    has_halted: bool  # at a rear place, and will again at the front
    is_leaving: bool  # ready to depart, and not yet moving

    # At a signal.
    has_asked: bool
    has_room: bool
    asked_at: float
    promised: float  # it or those behind it count on its getting this far

    # Whom it waits for, and who waits for it.
    watching: int
    reacts_late: bool
    next_watcher: int
    first_watcher: int

    # Its present hindrance, if those are logged.
    hindered_by: int
    hindered_visit: int
    forecast: float


class Hold:
    """A vehicle's entry in the list of a resource. It lapses when the vehicle reaches `clear`."""

    vehicle: int
    start: float  # of a link, on the vehicle's course
    clear: float
    passage: int  # of a conflict; until that is granted, the hold is only a wish
    next: int


class Event:
    time: float
    vehicle: int


class Piece:
    """The start of a piece of constant acceleration."""

    vehicle: int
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


class State(NamedTuple):
    run: Records[Run]  # just one
    vehicles: Records[Vehicle]
    queue: Records[Event]
    first_holds: Ints  # by resource
    holds: Records[Hold]
    pieces: Records[Piece]
    hindrances: Records[Hindrance]
    ghost: Records[Vehicle]  # just one, to try things on
    arrivals: Floats  # by visit
    departures: Floats
    halts: Floats  # the time for passengers, without holding or waiting


def empty_state(
    model: Model, key: int, is_deterministic: bool, logs_pieces: bool, logs_hindrances: bool
) -> State:
    """Holds and logs start with no space; the simulation adds it as it is needed."""
    count = len(model.trips)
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
        ),
        vehicles=records(
            Vehicle,
            count,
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
        ghost=records(Vehicle, 1),
        arrivals=np.full(len(model.visits), np.nan),
        departures=np.full(len(model.visits), np.nan),
        halts=np.zeros(len(model.visits)),
    )
