"""The roads as the traffic kernel sees them.

Loads are in tenths of a car, and rates in vehicles a second. The fields are narrow, since the
kernel reads sections at random and spends its time waiting for memory.
"""

from typing import NamedTuple

from simcore.model.records import Records, Rough, Small, Tiny

CAR = 10
ALWAYS, WHEN_FULL, NEVER = range(3)  # when a driver who cannot go on chooses another way


class Section:
    """A queue: a road's lanes in one direction. The car parks follow the roads, as more of them."""

    room: Small
    throughput: Rough
    jam_loss: Rough  # the share of it that is lost when the section is full
    length: Rough
    speed: Rough
    lanes: Tiny
    has_stop_line: bool  # at which those who have met a red light stand
    first_way: Small  # for the first type of vehicle
    way_count: Small


class Way:
    """A way out of a section for one type of vehicle. Its first is for those yet to choose."""

    to: Small  # NONE leaves the network
    joins: Small  # that section's first way for the type
    chance: Rough
    light: Small
    rival: Small  # the sections that it gives way to
    other_rival: Small


class RoadVehicle:
    load: int
    max_speed: float


class Source:
    """A Poisson input of one type of vehicle."""

    section: int
    vehicle: int
    peak_rate: float
    first_period: int


class Period:
    until: float  # the time of day; a source's last one ends at midnight
    share: float  # of the peak rate


class RateClass:
    """Sections, or sources, that are drawn equally often."""

    start: float  # of its part of the clock rate
    rate: float  # the highest of any member
    first_member: int
    member_count: int
    has_sources: bool


class Member:
    number: Small


class Light:
    """One phase of a junction's fixed plan."""

    cycle: float
    start: float
    green: float


class Junction:
    """A road junction with traffic lights."""

    first_light: int
    end_light: int
    has_priority: bool


class Street:
    """Where a course shares a section's lane. Each course's rows end with one at infinity."""

    start: float
    end: float
    section: int
    section_end: float  # on the course, if that were to follow the section so far


class StopLine:
    """Where a course waits at a light. These too end with one at infinity."""

    position: float
    junction: int
    light: int


class StreetCourse:
    first_street: int
    first_stop_line: int


class RoadModel(NamedTuple):
    sections: Records[Section]
    ways: Records[Way]  # type after type
    vehicles: Records[RoadVehicle]
    sources: Records[Source]
    periods: Records[Period]
    classes: Records[RateClass]  # and one more, which starts at the clock rate
    members: Records[Member]
    lights: Records[Light]
    junctions: Records[Junction]
    courses: Records[StreetCourse]
    streets: Records[Street]
    stop_lines: Records[StopLine]
    ways_of_a_type: int
    road_count: int  # of the sections
    is_large: bool  # for the processor's cache
    sway: float
    choose_again: int
    longest_extension: float
    shortest_red: float
