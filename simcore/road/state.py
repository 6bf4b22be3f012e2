"""Everything about the roads that changes during a run."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Ints
from simcore.model.records import NONE, Records, Small, as_array, records
from simcore.model.road_layout import RoadModel

LONG_AGO = -(1 << 30)
DRAWS_KEPT = 64


class Queue:
    """The vehicles in a section. A place in it is the value of `passed` when its turn comes."""

    room: Small  # it never changes, and is here since it is always read with the load
    load: Small
    count: Small
    passed: Small
    # Sums of leaving times less entering times, so that an event updates only its own sections.
    vehicle_seconds: float
    load_seconds: float


class Mark:
    """The trams in a section. It is valid only during `second`."""

    second: Small
    halting_tram: Small  # the place of the foremost, or NONE
    waiting_tram: Small  # the place of the hindmost


class Waiting:
    """The vehicles that have chosen a way."""

    count: Small


class Lamp:
    green_until: float
    asked_in: int  # the second in which a tram last asked for it
    is_commanded: bool  # from outside


class Controller:
    """A junction's lights. It shows `favoured` green out of turn from `since` to `until`."""

    changes_at: float
    favoured: int
    since: float
    until: float


class Tram:
    """A movement's place in the traffic."""

    course: int
    street: int
    stop_line: int
    place: int  # in that street's queue, or NONE before it has joined that
    cars_ahead: int


class Draw:
    """An iteration that is still to be carried out."""

    member: int
    number: int  # of a section or a source
    is_source: bool
    level: float
    who: float  # each of these two lies in [0, 1)
    where: float
    thirds: int  # a vehicle that gives way goes if its rival is at most this many thirds full
    first_way: int  # of the ways to prefetch
    last_way: int


class Clock:
    second: int
    key: int
    iterations: int
    entered: int
    left: int
    turned_away: int


class Traffic(NamedTuple):
    clock: Records[Clock]  # just one
    draws: Records[Draw]
    queues: Records[Queue]
    marks: Records[Mark]  # by section, if there are trams
    waiting: Records[Waiting]  # by way
    lamps: Records[Lamp]
    controllers: Records[Controller]
    trams: Records[Tram]


def first_traffic(road: RoadModel, initial: Ints, second: int, key: int, trams: int) -> Traffic:
    load = initial * road.vehicles[0].load
    waiting = records(Waiting, len(road.ways))
    as_array(waiting)["count"][as_array(road.sections)["first_way"]] = initial
    return Traffic(
        clock=records(Clock, 1, second=second, key=key),
        draws=records(Draw, DRAWS_KEPT),
        queues=records(
            Queue,
            len(road.sections),
            room=as_array(road.sections)["room"],
            load=load,
            count=initial,
            vehicle_seconds=-initial * second,
            load_seconds=-load * second,
        ),
        marks=records(Mark, len(road.sections) if trams else 0, second=LONG_AGO),
        waiting=waiting,
        lamps=records(Lamp, len(road.lights), green_until=-np.inf, asked_in=LONG_AGO),
        controllers=records(
            Controller, len(road.junctions), changes_at=-np.inf, favoured=NONE, until=-np.inf
        ),
        trams=records(Tram, trams, course=NONE),
    )
