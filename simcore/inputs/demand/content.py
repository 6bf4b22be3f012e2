"""What a scenario says of its passengers, whatever file it came from."""

from dataclasses import dataclass

from simcore.arrays import Floats, Ints

DEMAND, COUNTS, CONNECTIONS = "demand.csv", "counts.csv", "connections.csv"
RECORDS = "passenger records"  # of TIDES or GTFS-ride, which have several usual names


@dataclass(frozen=True)
class Journeys:
    """So many passengers set off evenly from `starts` until `ends`, for each row of the arrays."""

    file: str
    stops: list[str]  # ids or names, which `origins` and `destinations` point into
    origins: Ints
    destinations: Ints
    starts: Floats  # NaN for a day's total, as are `ends`
    ends: Floats
    counts: Floats
    rows: Ints | None = None  # of the file


@dataclass(frozen=True)
class Counts:
    """So many board and alight from `starts` until `ends`. NaN is what nobody has counted."""

    file: str
    stops: list[str]  # ids or names; like all that follows, it goes by row
    lines: list[str]  # empty for all lines
    starts: Floats  # NaN for a day's total, as are `ends`
    ends: Floats
    boardings: Floats
    alightings: Floats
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
class Side:
    """The calls at one end of a feed's transfer. An empty line or trip stands for all."""

    stops: tuple[str, ...]
    line: str
    trip: str


@dataclass(frozen=True)
class Transfer:
    """A row of a feed's transfers.txt."""

    feeding: Side
    leaving: Side
    longest_wait: float  # 0 unless it is timed
    walk: float | None  # infinite where nobody may change


@dataclass(frozen=True)
class Scaling:
    """By an edit. It holds for the journeys from and to a stop, or for all."""

    factor: float
    stop: str | None
    start: float
    end: float


@dataclass(frozen=True)
class DemandInputs:
    journeys: Journeys | None = None
    counts: Counts | None = None
    connections: tuple[Connection, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    scalings: tuple[Scaling, ...] = ()

    @property
    def table(self) -> Journeys | Counts | None:
        return self.journeys or self.counts
