"""What a scenario says about roads, whatever file it came from. Rates are vehicles a second."""

from dataclasses import dataclass
from typing import Literal

from simcore.inputs.drawing import Point
from simcore.inputs.tables.equipment import Origin

EXIT = "exit"  # in place of a section, for vehicles that leave the network
CAR_SPACE = 7.5  # m of a lane that a car takes in a queue
LEAST_ROOM = 3.0  # cars a lane


@dataclass(frozen=True, slots=True)
class Section:
    """The lanes that lead one way from one node to the next."""

    id: str
    from_node: str
    to_node: str
    points: tuple[Point, ...]  # of the street's centre line
    length: float
    origin: Origin
    name: str = ""
    lanes: int = 1
    speed: float = 50 / 3.6
    capacity: float | None = None  # cars; by default from its length and lanes
    throughput: float | None = None  # at best; by default from its lanes
    rank: int = 0  # a lower one gives way to a higher one
    bus_stops: int = 0
    crossings: int = 0
    has_parking: bool = False
    closed_to: frozenset[str] = frozenset()  # types of vehicle
    tram: Literal["auto", "shared", "reserved"] = "auto"  # the track that runs along it
    level: int | None = None  # as a map's layers count
    is_exit: bool = False  # vehicles leave the network at its end
    initial: int = 0  # vehicles of the first type
    gives_up_lane: bool = False  # to the trams, if it has several and the track would share one

    @property
    def room(self) -> float:
        """The capacity in cars, whether it was given or not."""
        if self.capacity is not None:
            return self.capacity
        return self.lanes * max(self.length / CAR_SPACE, LEAST_ROOM)


@dataclass(frozen=True, slots=True)
class Turn:
    """The turns that are given for a section take the place of those that would be derived."""

    from_section: str
    to_section: str
    probability: float
    origin: Origin
    vehicle: str = ""  # all types that have no turns of their own here
    gives_way_to: tuple[str, ...] | None = None  # at most two; None leaves it to the rules


@dataclass(frozen=True, slots=True)
class Demand:
    """Vehicles that enter at the start of one section, and may leave at the end of another."""

    from_section: str
    rate: float
    origin: Origin
    to_section: str = ""
    vehicle: str = ""  # the first type
    period: str = ""  # as `read_period` spells it; all day
    profile: tuple[float, ...] = ()  # the share of `rate` in each of the day's 24 hours
    is_assumed: bool = False  # by Railcast, for a map's roads


@dataclass(frozen=True, slots=True)
class RoadVehicle:
    name: str
    size: float = 1.0  # cars
    max_speed: float = 400 / 3.6


@dataclass(frozen=True, slots=True)
class RoadLight:
    """A light at a section's end. One for a single turn overrides the section's for that turn."""

    section: str
    cycle: float
    green: float
    offset: float  # of a green time's start from midnight
    origin: Origin
    to_section: str = ""
    has_priority: bool = False  # for trams, at the whole junction


@dataclass(frozen=True, slots=True)
class CarPark:
    """A car park at a section's end."""

    name: str
    section: str
    spaces: int
    share: float  # of the passing vehicles that turn in
    stay: float  # s, on average
    origin: Origin
    initial: int = 0


@dataclass(frozen=True, slots=True)
class Sensor:
    """Counts the vehicles that leave a section."""

    name: str
    section: str


@dataclass(frozen=True)
class Roads:
    """The checked roads: every name in them is known, and each section's turns sum to 1."""

    sections: tuple[Section, ...]
    demand: tuple[Demand, ...] = ()
    turns: tuple[Turn, ...] = ()
    vehicles: tuple[RoadVehicle, ...] = (RoadVehicle("car"),)
    lights: tuple[RoadLight, ...] = ()
    car_parks: tuple[CarPark, ...] = ()
    sensors: tuple[Sensor, ...] = ()
    banned: frozenset[tuple[str, str]] = frozenset()  # turns, from one section to another
    crs: str | None = None
