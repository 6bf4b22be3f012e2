"""The passengers as the engine sees them.

A platform is one of the timetable's stop ids, and a place is all platforms of one stop. A node is a
platform, or a place's number after those. A call is one stop of one line's sequence of stops.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Ints
from simcore.model.records import Records, Small, records

NO_WAY, ARRIVED = -1, -2  # in place of a platform to go to, or of a tram to take
# A ride is a number of stops, with these flags.
STOPS = 0x0FFF
ATTRACTIVE = 0x1000  # to board is better than to wait for another
ACCEPTABLE = 0x2000  # it is worse, but brings them nearer
STAYS_ON = 0x4000  # those on board do better to ride on


class Stopping:
    """A visit, as the timetable has it."""

    arrival: float
    call: Small
    platform: Small


class Departure:
    time: float
    visit: Small
    call: Small


class LastChance:
    """Of getting from a node to a destination, by the timetable."""

    latest: float  # for leaving the node,
    way: Small  # and the platform to go to then
    departure: float  # these three are of the last tram from the node itself
    visit: Small
    stops: Small


class Guide(NamedTuple):
    """The timetable, and the strategy for each period and destination.

    The usual periods are of one length. After them come those of disruptions.
    """

    stoppings: Records[Stopping]  # by visit
    departures: Records[Departure]  # by platform and time
    first_departures: Ints  # by platform, and one more
    walks: NDArray[np.float32]  # seconds, from node to node
    ways: NDArray[np.int16]  # by period, node and destination: the platform to wait at
    stays: Bools  # likewise: whether those who wait there already need not move
    rides: NDArray[np.uint16]  # by period, call and destination
    last_chances: Records[LastChance]  # by node, and within that by destination
    opens: float
    period: float
    usual_periods: int
    platform_count: int
    timed_from: float  # the headway beyond which passengers come by the timetable


class Origin:
    key: int  # for random numbers; it comes from the place's name
    place: int
    first_batch: int
    end_batch: int


class Batch:
    """Passengers who set off from one origin in one stretch of time."""

    start: float
    end: float
    first_journey: int
    count: int
    stride: int  # through its destinations, which are sorted


class Carrier:
    """What a movement offers. Those in which one vehicle runs one trip share a cabin."""

    cabin: int
    last_visit: int
    capacity: int
    seats: int


class Demand(NamedTuple):
    origins: Records[Origin]
    batches: Records[Batch]
    destinations: NDArray[np.int16]  # batch after batch, one for each passenger
    carriers: Records[Carrier]  # by movement
    periods: NDArray[np.int16]  # the guide's that holds in each minute from its opening
    usual_exchanges: NDArray[np.float32]  # by visit, the seconds that its halting time holds
    boarding_time: float
    alighting_time: float


class Feeder:
    """A visit that another waits for."""

    visit: int
    walk: float
    latest: float


class Connections(NamedTuple):
    first_feeders: Ints  # by visit, and one more; empty if there are none
    feeders: Records[Feeder]


def no_guide() -> Guide:
    ways, rides = np.zeros((0, 0, 0), np.int16), np.zeros((0, 0, 0), np.uint16)
    timetable = records(Stopping, 0), records(Departure, 0), np.zeros(0, np.int64)
    walks, stays, lasts = np.zeros((0, 0), np.float32), ways.astype(bool), records(LastChance, 0)
    return Guide(*timetable, walks, ways, stays, rides, lasts, 0.0, 1.0, 0, 0, 0.0)


def no_demand() -> Demand:
    tables = records(Origin, 0), records(Batch, 0), np.zeros(0, np.int16), records(Carrier, 0)
    return Demand(*tables, np.zeros(0, np.int16), np.zeros(0, np.float32), 0.0, 0.0)


def no_connections() -> Connections:
    return Connections(np.zeros(0, np.int64), records(Feeder, 0))
