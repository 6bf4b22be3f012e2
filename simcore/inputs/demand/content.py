"""What a scenario says of its passengers, whatever file it came from."""

from dataclasses import dataclass

from simcore.arrays import Floats, Ints

DEMAND, CONNECTIONS = "demand.csv", "connections.csv"


@dataclass(frozen=True)
class Journeys:
    """So many passengers set off evenly from `starts` until `ends`, for each row of the arrays."""

    file: str
    stops: list[str]  # ids or names, which `origins` and `destinations` point into
    origins: Ints
    destinations: Ints
    starts: Floats
    ends: Floats
    counts: Floats
    rows: Ints | None = None  # of the file


@dataclass(frozen=True)
class Connection:
    """A tram of `to_line` waits for one of `from_line`, for so long after its planned time."""

    stop: str
    from_line: str
    to_line: str
    longest_wait: float
    walk: float | None  # by the distance, if it is not given
    file: str
    row: int


@dataclass(frozen=True)
class DemandInputs:
    journeys: Journeys | None = None
    connections: tuple[Connection, ...] = ()
