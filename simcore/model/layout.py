"""The model as the engine sees it.

A position is that of a vehicle's front, in metres along its course. The zones, steps, passages and
gates of each course lie in a row, and end with one that starts at infinity.
"""

from typing import NamedTuple

from simcore.arrays import Floats, Ints
from simcore.model.passenger_layout import Connections, Demand, Guide
from simcore.model.records import Records

CONSTANT, NORMAL, LOGNORMAL, GAMMA, EXPONENTIAL, UNIFORM, EMPIRICAL = range(7)
SIGNAL, LIGHT, CLOSURE, RESTRICTION, SWITCH = range(5)
FORK = -2  # in place of a gate's control, where a vehicle is given a track
GRAVITY = 9.81


class Course:
    """A path as one type of vehicle drives it."""

    length: float
    max_speed: float
    acceleration: float
    braking: float
    priority: float
    entry: float
    first_zone: int
    first_step: int
    first_passage: int
    first_gate: int
    first_call: int
    last_call: int
    first_height: int  # there is one for each vehicle length; none on level track


class Zone:
    """A speed limit, lengthened so that it holds until the tail has passed."""

    start: float
    limit: float
    next_lower: int  # the first later zone with a lower limit, or else the course's last


class Step:
    """One link of a course. A link is a resource that vehicles share on sight."""

    start: float
    resource: int


class Passage:
    """Conflicts with no room to stand between them, which are granted all at once."""

    signal: float  # where a vehicle waits for it
    clear: float  # where the tail has left the last conflict
    first_claim: int
    end_claim: int
    is_two_way: bool
    is_single_track: bool  # by the timetable, and for longer than a junction
    is_tight: bool  # room to wait here is scarce; the last passage says it of the course's end
    conflict: int  # the one that waiting here is put down to


class Claim:
    """One side of a conflict. The other side is `resource ^ 1`."""

    resource: int
    clear: float


class Gate:
    """Where a course meets a control, and must ask before it goes on."""

    control: int
    position: float  # where a vehicle waits for it
    start: float  # where the control is
    red_to: float  # a signal is red while a tail is short of this
    yellow_to: float
    reserved_to: float  # what a signal keeps for the vehicle that it has cleared
    slow_to: float  # where the tail has left a lower speed
    first_track: int  # of a fork; this is the planned one
    end_track: int


class StationTrack:
    """One of a fork's tracks."""

    course: int
    link: int
    resource: int  # held by whoever has been given the track
    clear: float
    ending: int  # its rank in the line's list if the course ends there, or else 0


class Control:
    """A signal, a traffic light, a closure, a restriction, or one way over a commanded switch."""

    kind: int
    speed: float  # at yellow, or in a restriction
    start: float  # of a disruption, or of one of a light's green times
    end: float  # of a disruption
    cycle: float
    first_green: int
    has_priority: bool
    longest_extension: float  # of a green time, for a tram with priority
    shortest_red: float


class Green:
    """A light's green time, for the cycles that start before this time of day."""

    until: float
    seconds: float


class Call:
    """A stop on a course, or the end of an empty run."""

    position: float
    places: int
    is_stop: bool
    visit: int  # counted from the trip's first
    detour: int
    top_limit: float  # on the way here
    speed_cost: float  # under a limit v, that way takes metres / v + speed_cost * v + a constant


class Detour:
    """Another course, for vehicles that leave a stop in this time. It is the same up to there."""

    course: int
    start: float
    end: float
    next: int


class Movement:
    """One drive in one direction: a trip, a part of one, or an empty run."""

    course: int
    first_visit: int  # of the trip that it belongs or leads to
    key: int  # for random numbers; it comes from the trip's name
    entry_delay_chance: float
    entry_delay: int  # a variate
    departure: float  # from the trip's first stop, as planned
    lead_time: float  # from setting off to reaching that stop; infinite to set off at once
    previous: int  # of the same vehicle
    next: int
    twin: int  # the nearest one before it in the timetable that has the same course
    starts_in_place: bool  # where the previous one ended, without leaving the track
    pause: float  # from coming to rest before, to change ends
    layover: float  # the least time from its last arrival to the next trip's departure
    turn_round: float  # the planned time for that, which the two halts must fit into
    is_interrupted: bool  # its trip goes on in the next movement
    first_sequel: int  # the next one's courses, by the rank of the track where this one ends
    first_awaited: int
    end_awaited: int
    off_track_course: int  # if the vehicle has had to leave the track before it
    weight: float


class Awaited:
    """A vehicle that should be past a stand before another lays over there."""

    visit: int  # it is past once it has arrived there
    sent_off: int  # a movement, if it only passes when that one has to enter anew


class Visit:
    """One trip at one stop."""

    arrival: float  # as planned
    due: float  # what its delay is measured against
    earliest_departure: float
    ratio_mean: float  # of the interval that leads here
    ratio_sd: float
    limit: float  # in that interval, where the track's is higher
    hold_up: int  # a variate, or none
    halting: int  # a variate
    key: int  # for random numbers; it comes from the stop's name
    platform: int  # for this line and direction
    headway: float  # as planned
    held_headway: float  # it waits until this long after the vehicle before
    boarding_rate: float  # passengers a second
    breakdown_end: float


class Variate:
    """A distribution. `location` and `scale` are the natural parameters of its kind."""

    kind: int
    expected: float
    location: float
    scale: float
    lowest: float
    highest: float
    first_sample: int
    sample_count: int


class Model(NamedTuple):
    courses: Records[Course]
    zones: Records[Zone]
    steps: Records[Step]
    passages: Records[Passage]
    claims: Records[Claim]
    gates: Records[Gate]
    controls: Records[Control]
    greens: Records[Green]
    calls: Records[Call]
    detours: Records[Detour]
    station_tracks: Records[StationTrack]
    heights: Floats
    movements: Records[Movement]
    parts: Ints  # by movement; vehicles of different ones never affect each other
    sequels: Ints
    awaited: Records[Awaited]
    visits: Records[Visit]
    variates: Records[Variate]
    samples: Floats
    guide: Guide  # these two are empty with no demand
    demand: Demand
    connections: Connections
    resource_count: int
    platform_count: int
    most_holds: int  # that one event can add
    trial_holds: int  # enough for all that tight track can take; 0 where no deadlock threatens
    reaction_time: float
    gap: float
    place_length: float
    slowest_ratio: float
    fastest_ratio: float
    double_halting: bool
    longest_second_halt: float
    boarding_time: float
    longest_hold: float  # for the headway
    most_choices: int
    orders_single_track: bool  # the dispatcher decides who goes first there
    orders_junctions: bool
    inertia: float  # the mass to speed up, with what rotates, over the mass to lift
    rolling_resistance: float  # N/kg
    air_resistance: float  # N/kg at 1 m/s
