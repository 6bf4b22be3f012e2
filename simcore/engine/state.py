"""Everything that changes during a run, the event queue included.

To add state, add a field to `State` or to one of its records. The first state, snapshots and the
copies in `copying.py` all follow from that one line. A record's field starts at its default, or 0.
"""

from typing import Annotated, NamedTuple, get_type_hints

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.tables.station_tracks import MOST_ALTERNATIVES
from simcore.model.layout import Model
from simcore.model.records import NONE, R, Records, Rough, Small, Tiny, records

# A movement's phases. It is AWAITING until the vehicle's previous movement ends, and STANDING from
# its own end until the next one starts in the same place.
AWAITING, DUE, RUNNING, HALTING, STANDING, DONE = range(6)
# Causes of lost time. Others are a control's index, or len(controls) plus a conflict's index.
VEHICLE_AHEAD, UNHINDERED, ROAD_TRAFFIC = -1, -2, -3
UNDECIDED = -2
NOT_NESTED = "a nested run does not inherit this field"


class MovementState:
    """What changes during one movement. Its fixed part is `layout.Movement`, at the same index.

    A tram has a row for each movement of its day. The first four groups of fields are read by every
    event, and lie together to share cache lines.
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
    authority: float  # the position of its next stop or signal
    kept_at: float = np.inf  # where cars ahead or a road's light make it stop
    pace: float = np.inf  # the speed of those cars
    leaving: int = NONE  # the visit that it is ready to depart from, until it moves
    runs_freely: bool  # its latest piece was planned with nothing in its way
    must_look: bool  # someone may be between here and the authority
    has_queued: bool  # behind another vehicle, since its last stop

    # Whom it waits for, and who waits for it.
    reacts_late: bool
    watching: int = NONE
    first_watcher: int = NONE
    next_watcher: int = NONE

    # The work at its wheels since it started, in J/kg.
    metered_to: float
    metered_squared: float  # its speed there, squared
    traction: float
    braking: float
    booked_traction: float  # what has been put down to its calls
    booked_braking: float

    # Its links and its trip.
    step: int
    unheld_step: int
    visit: int
    predecessor: int  # the movement whose place it takes
    next: int  # as planned, unless it has had to leave the track and skip empty runs
    stays: bool  # on the track at its end
    temperament: float  # the driver's, as a standard normal draw
    not_before: float  # it cannot start earlier
    has_come: bool  # it has tried to start
    started_at: float = np.nan

    # At a stop.
    has_halted: bool  # at a rear place, and will again at the front
    is_on_second_halt: bool
    rested_at: float = -np.inf  # the end of its layover
    longest_halt: float = np.inf
    drawn_halt: float
    halt_ends: float  # without any holding
    held_until: float

    # At a signal.
    has_asked: bool
    has_room: bool
    needs_others: bool  # whoever is in its way must itself wait for others
    is_disrupted: bool
    asked_at: float
    promised: float  # the position that it, or those behind it, rely on it to reach
    cleared_to: float = -np.inf  # the end of the block that a signal has given it
    held_by: int = NONE  # the control that it waits at
    chosen: int = UNDECIDED  # the dispatcher's choice at its present fork or passage
    waits_since: float = np.inf  # for a station track, or for a rival to go first

    # Its present hindrance, if those are logged.
    hindered_by: int = UNHINDERED
    hindered_visit: int
    forecast: float
    forecast_traction: float
    forecast_braking: float


class Hold:
    """A movement's entry in the list of a link or conflict. It lapses at position `clear`."""

    movement: int
    start: float  # of a link, on the vehicle's course
    clear: float
    passage: int  # of a conflict; until that is granted, the hold is only a request
    next: int


class Priority:
    """A green time that a light has given outside its plan."""

    start: float = -np.inf
    end: float = -np.inf


class Event:
    """A movement's next one."""

    time: float = np.inf
    slot: Small = NONE  # of the wheel, unless it is in the tournament
    next: Small  # in that slot


class Winner:
    """The first event below a node of the tournament."""

    time: float = np.inf
    movement: int


class Piece:
    """The start of a piece of constant acceleration."""

    movement: int
    time: float
    position: float
    speed: float
    acceleration: float


class Hindrance:
    """Time that was lost on the way to a visit, or while leaving it, and the work that it added."""

    visit: int
    cause: int
    seconds: float
    traction: Rough
    braking: Rough


class Work:
    """The way to a call, and the work at the wheels on it in J/kg."""

    metres: Rough
    traction: Rough
    braking: Rough


class Rider:
    """A passenger who is under way, in the list of a platform or of the visit to get off at."""

    next: Small
    journey: Small
    destination: Small
    legs: Small
    first_visit: Small
    boarded: Small  # the latest visit at which they did
    planned_change: Small  # the visit that they would catch if all ran to time
    waited: Rough
    since: float  # when they reach the platform
    patient_until: float
    due: float  # at their destination, by the timetable


class Queue:
    first: Small = NONE
    last: Small


class Source:
    """How far an origin's passengers have come."""

    batch: int  # counted from its first
    made: int  # of that batch
    time: float  # of the latest that was drawn
    is_drawn: bool  # and has not set off yet


class Cabin:
    load: int
    visit: int  # these three are of its latest halt
    period: int
    movement: int


class Use:
    """The passengers at one visit."""

    boarded: Small
    alighted: Small
    load: Small  # on leaving
    refused: Small
    capacity: Small
    seats: Small
    changed: Small  # of those who boarded, from another tram
    change_wait: Rough  # theirs, summed
    planned_changes: Small  # to this tram, by the timetable
    made_changes: Small  # those who were there in time


class Journey:
    """One passenger's. It has no time while they are under way, or once they are stranded."""

    origin: Tiny = NONE
    destination: Tiny
    legs: Tiny
    first_visit: Small = NONE
    start: Rough
    put_off: Rough  # by so long they left later than they wished, for a rare tram
    time: Rough = np.nan
    wait: Rough
    delay: Rough


class Run:
    now: float = -np.inf
    events: int
    next_time: float = np.inf  # of the first event in the queue
    next_movement: int
    tick: float = -np.inf  # where its wheel stands, in slots since midnight
    key: int  # for random numbers; it comes from the seed and the replication
    is_deterministic: bool
    logs_pieces: bool
    piece_count: int
    logs_hindrances: bool
    hindrance_count: int
    free_hold: int = NONE
    free_hold_count: int
    refers: bool  # it pauses at each decision, for nested simulation
    pending: int = NONE  # the movement that waits for a decision
    is_for_track: bool
    choice_count: int
    decisions: int
    nested_key: int
    next_step: float = np.inf  # of the passengers
    period: int  # of their strategies
    free_rider: int = NONE
    passenger_delay: float  # of those whose journeys have ended


class Trial(NamedTuple):
    """Scratch space for `deadlock_avoidance.py`. It is empty in a model with no tight track."""

    run: Records[Run]
    movements: Records[MovementState]
    events: Records[Event]
    first_holds: Ints
    holds: Records[Hold]
    members: Ints
    trail: Ints  # digests of the situations met on the way
    verdicts: Ints  # digests of situations, with the lowest bit set if all got out


def _new(record: type[R], count: int) -> Records[R]:
    defaults = {name: value for name, value in vars(record).items() if not name.startswith("_")}
    return records(record, count, **defaults)


def _queue_size(model: Model) -> int:
    """A power of two with room for the tournament, which also leaves most slots empty."""
    return max(2 << len(model.movements).bit_length(), 64)


def _new_trial(model: Model) -> Trial:
    holds = model.trial_holds
    count = len(model.movements) + 1 if holds else 0
    return Trial(
        run=records(Run, 1, free_hold_count=holds),
        movements=records(MovementState, count),
        events=records(Event, count, time=-np.inf),  # so nobody is woken
        first_holds=np.full(model.resource_count, NONE, dtype=np.int64),
        holds=records(Hold, holds, next=np.arange(1, holds + 1)),
        members=np.zeros(count, dtype=np.int64),
        trail=np.zeros(count, dtype=np.int64),
        verdicts=np.zeros(8 << count.bit_length(), dtype=np.int64),
    )


class State(NamedTuple):
    """Each field gives its type, how to make it for a model `m`, and perhaps `NOT_NESTED`."""

    run: Annotated[Records[Run], lambda _: _new(Run, 1)]
    # One row more than the model has, for `watching.arbiter`.
    movements: Annotated[
        Records[MovementState], lambda m: _new(MovementState, len(m.movements) + 1)
    ]
    # These four are `event_queue.py`'s. `filled_slots` has a bit for each slot.
    events: Annotated[Records[Event], lambda m: _new(Event, len(m.movements) + 1)]
    slots: Annotated[NDArray[np.int32], lambda m: np.full(_queue_size(m), NONE, np.int32)]
    filled_slots: Annotated[Ints, lambda m: np.zeros(_queue_size(m) // 64, np.int64)]
    tournament: Annotated[Records[Winner], lambda m: _new(Winner, _queue_size(m))]
    first_holds: Annotated[Ints, lambda m: np.full(m.resource_count, NONE, dtype=np.int64)]
    # Holds and the two logs start empty. `Simulation` adds space when the kernel asks.
    holds: Annotated[Records[Hold], lambda _: _new(Hold, 0)]
    pieces: Annotated[Records[Piece], lambda _: _new(Piece, 0), NOT_NESTED]
    hindrances: Annotated[Records[Hindrance], lambda _: _new(Hindrance, 0), NOT_NESTED]
    # Scratch space for `forecast.py`.
    ghost: Annotated[Records[MovementState], lambda _: _new(MovementState, 1), NOT_NESTED]
    arrivals: Annotated[Floats, lambda m: np.full(len(m.visits), np.nan)]
    departures: Annotated[Floats, lambda m: np.full(len(m.visits), np.nan)]
    halts: Annotated[Floats, lambda m: np.zeros(len(m.visits))]  # without holding or waiting
    # On the way to each visit from the one before, and by movement on the way to its first call.
    work: Annotated[Records[Work], lambda m: _new(Work, len(m.visits)), NOT_NESTED]
    leads: Annotated[Records[Work], lambda m: _new(Work, len(m.movements)), NOT_NESTED]
    last_departures: Annotated[Floats, lambda m: np.full(m.platform_count, np.nan)]
    priorities: Annotated[Records[Priority], lambda m: _new(Priority, len(m.controls))]
    # The passengers. `Simulation` adds riders when the kernel asks, and makes the log of journeys.
    riders: Annotated[Records[Rider], lambda _: _new(Rider, 0)]
    platform_queues: Annotated[Records[Queue], lambda m: _new(Queue, m.guide.platform_count)]
    sources: Annotated[Records[Source], lambda m: _new(Source, len(m.demand.origins))]
    cabins: Annotated[Records[Cabin], lambda m: _new(Cabin, len(m.demand.carriers))]
    alighting: Annotated[
        NDArray[np.int32], lambda m: np.full(len(m.guide.stoppings), NONE, np.int32)
    ]
    uses: Annotated[Records[Use], lambda m: _new(Use, len(m.guide.stoppings)), NOT_NESTED]
    journeys: Annotated[Records[Journey], lambda _: _new(Journey, 0), NOT_NESTED]
    # An external controller sets these two. They are NaN, or empty, until it does.
    open_until: Annotated[Floats, lambda m: np.full(len(m.controls), np.nan), NOT_NESTED]
    held_platforms: Annotated[Bools, lambda _: np.zeros(0, dtype=bool), NOT_NESTED]
    # The options of the pending decision.
    choices: Annotated[Ints, lambda _: np.zeros(MOST_ALTERNATIVES + 1, dtype=np.int64)]
    trial: Annotated[Trial, _new_trial, NOT_NESTED]


_FIELDS = {n: hint.__metadata__ for n, hint in get_type_hints(State, include_extras=True).items()}
NESTED_FIELDS = [name for name, notes in _FIELDS.items() if NOT_NESTED not in notes]


def new_journeys(count: int) -> Records[Journey]:
    return _new(Journey, count)


def empty_state(model: Model) -> State:
    return State(*(make(model) for make, *_ in _FIELDS.values()))
