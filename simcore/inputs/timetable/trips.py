"""What a timetable holds, whatever file it came from."""

from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from simcore.arrays import Bools, Floats, Ints

_LONGEST_HALT = 60.0  # s


@dataclass(frozen=True)
class Trip:
    """One run along a route. The arrays have one entry for each call at a stop."""

    name: str
    line: str
    route: str
    block: str
    vehicle_type: str
    stops: tuple[str, ...]
    arrivals: Floats
    departures: Floats
    timing_points: Bools
    rows: Ints
    file: str = ""  # that `rows` are of, where the timetable has several files or sheets
    shape: str = ""  # a key of the timetable's `shapes`, or empty
    # Stops without a halt, each after the call of an index.
    passes: tuple[tuple[int, str], ...] = ()

    @property
    def duration(self) -> float:
        return float(self.arrivals[-1] - self.departures[0])

    @property
    def planned_waits(self) -> Floats:
        """At each call, the time to stand if that is longer than a usual halt, or else 0."""
        standing = self.departures - self.arrivals
        return np.where(standing > _LONGEST_HALT, standing, 0.0)

    @property
    def strict_calls(self) -> Bools:
        """The calls that nobody leaves early: the first, planned waits, chosen timing points."""
        is_strict = (self.planned_waits > 0) | (self.timing_points & ~self.timing_points.all())
        is_strict[0] = True
        return is_strict

    def later_by(self, seconds: float) -> "Trip":
        """To the nearest second."""
        whole = round(seconds)
        return replace(self, arrivals=self.arrivals + whole, departures=self.departures + whole)


@dataclass(frozen=True)
class ListedStop:
    """A stop as a feed lists it."""

    name: str
    code: str
    station: str
    degrees: tuple[float, float] | None  # longitude and latitude


@dataclass(frozen=True)
class Timetable:
    """The trips of a day. The fields after `trips` are empty unless it is from a feed."""

    file: str
    trips: list[Trip]
    stops: dict[str, ListedStop] = field(default_factory=dict)
    other_lines: frozenset[str] = frozenset()  # not listed as trams, and run if they fit the track
    time_zone: str = ""
    shapes: dict[str, Floats] = field(default_factory=dict)  # rows of longitude and latitude
    repeats: dict[str, list[Trip]] = field(default_factory=dict)  # left out, by the trip that runs

    def first_visits(self) -> list[int]:
        """For each trip, the number of its first call among all trips' calls."""
        return list(accumulate((len(trip.stops) for trip in self.trips), initial=0))

    def file_of(self, trip: Trip) -> str:
        return trip.file or self.file
