"""What the network's ports stand for in the engine, as plain data for the network's process."""

from dataclasses import dataclass
from typing import NamedTuple

from simcore.arrays import Floats, Ints
from simcore.cosim.values import Port


class Mark(NamedTuple):
    """Where on a course a vehicle comes into a sensor's stretch, or has left it."""

    position: float
    place: str  # like "sensor.west"
    change: int
    is_passage: bool  # and not a vehicle that starts there


class Calls(NamedTuple):
    """All visits of one stop."""

    visits: Ints
    trips: Ints
    platforms: Ints


class Shape(NamedTuple):
    positions: Floats
    points: Floats


@dataclass(frozen=True)
class Wiring:
    """What the ports in use stand for. A place is a port's name without its field."""

    ports: dict[str, Port]
    linked: list[str]  # the inputs that are a controller's from the start
    trips: list[tuple[str, str]]  # names and lines
    trip_of_movement: Ints
    marks: list[list[Mark]]  # by course, in driving order
    stops: dict[str, Calls]
    shapes: list[Shape]  # by course, if any port needs them
    controls: dict[str, list[tuple[int, str]]]  # each with the position that opens it, if a switch
    road_lights: dict[str, list[int]]
    road_sensors: dict[str, int]
    last_arrival: float
