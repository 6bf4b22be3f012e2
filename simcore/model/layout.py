"""The model as the engine sees it.

A position is that of a vehicle's front, in metres along its course. The zones, steps and passages
of each course lie in a row, and end with one that starts at infinity.
"""

from typing import NamedTuple

from simcore.arrays import Floats
from simcore.model.records import Records

CONSTANT, NORMAL, LOGNORMAL, GAMMA, EXPONENTIAL, UNIFORM, EMPIRICAL = range(7)


class Course:
    """A path as one type of vehicle drives it."""

    length: float
    max_speed: float
    acceleration: float
    braking: float
    priority: float
    entry: float
    lead_time: float  # from entering to reaching the first stop
    first_zone: int
    first_step: int
    first_passage: int
    first_call: int


class Zone:
    """A speed limit, lengthened so that it holds until the tail has passed."""

    start: float
    limit: float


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
    conflict: int  # the one that waiting here is put down to


class Claim:
    """One side of a conflict. The other side is `resource ^ 1`."""

    resource: int
    clear: float


class Call:
    """A stop on a course."""

    position: float
    places: int


class Trip:
    course: int
    first_visit: int
    end_visit: int
    key: int  # for random numbers; it comes from the trip's name
    entry_delay_chance: float
    entry_delay: int  # a variate


class Visit:
    """One trip at one stop."""

    earliest_departure: float
    ratio_mean: float  # of the interval that leads here
    ratio_sd: float
    halting: int  # a variate
    key: int  # for random numbers; it comes from the stop's name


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
    calls: Records[Call]
    trips: Records[Trip]
    visits: Records[Visit]
    variates: Records[Variate]
    samples: Floats
    resource_count: int
    most_holds: int  # that one event can add
    reaction_time: float
    gap: float
    place_length: float
    slowest_ratio: float
    fastest_ratio: float
    double_halting: bool
