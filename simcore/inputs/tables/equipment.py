"""Signals, traffic lights and depots: blocks in the drawing, or rows of a table."""

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Drawing, Point
from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.sheets.cells import number, one_of, yes_or_no
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.tables.periods import periods_at, read_period

SIGNAL_COLUMNS = Columns(
    ("signal", "x", "y"), ("direction", "aspects", "yellow_kmh", "length", "permissive")
)
LIGHT_COLUMNS = Columns(
    ("light", "x", "y", "cycle", "green"),
    ("direction", "offset", "priority", "longest_extension", "shortest_red", "green_by_period"),
)
DEPOT_COLUMNS = Columns(("depot", "x", "y"), ("capacity",))

coordinate = number(-1e9, 1e9, is_measured=True)

_green = number(1, 3600)
_NO_GREENS: tuple[tuple[str, float], ...] = ()
_COMPASS = ("e", "ne", "n", "nw", "w", "sw", "s", "se")
_WINDS = {"north": "n", "south": "s", "east": "e", "west": "w", "-": "", " ": ""}


@dataclass(frozen=True)
class Origin:
    """Where something was given, for findings that come up later."""

    file: str
    row: int | None = None
    is_assumed: bool = False


@dataclass(frozen=True)
class Fixture:
    """A signal, light or depot. It applies to vehicles that go about along its `heading`."""

    name: str
    point: Point
    heading: Point | None
    origin: Origin


@dataclass(frozen=True)
class Signal(Fixture):
    aspects: int
    yellow_speed: float
    length: float | None  # of its block, if that does not end at the next signal
    permissive: float | None  # m of its block that must be clear for it to show yellow


@dataclass(frozen=True)
class Light(Fixture):
    cycle: float
    green: float
    offset: float  # of a green time's start from midnight
    has_priority: bool
    longest_extension: float | None = None  # in place of the settings'
    shortest_red: float | None = None
    green_by_period: tuple[tuple[str, float], ...] = ()  # in place of `green`

    def green_at(self, time: float) -> float:
        """The green time of a cycle that starts at this time of day."""
        greens = dict(self.green_by_period)
        return next((greens[period] for period in periods_at(greens, time)), self.green)

    def degree_of_priority(self, usual: OperationSettings) -> tuple[float, float]:
        """The longest extension of a green time, and the shortest red."""
        return (
            usual.longest_extension if self.longest_extension is None else self.longest_extension,
            usual.shortest_red if self.shortest_red is None else self.shortest_red,
        )


@dataclass(frozen=True)
class Depot(Fixture):
    capacity: int | None = None  # of vehicles


@dataclass(frozen=True)
class Equipment:
    signals: tuple[Signal, ...] = ()
    lights: tuple[Light, ...] = ()
    depots: tuple[Depot, ...] = ()


@dataclass
class _Block(Row):
    """A block's attributes as a row, whose faults are reported at its place."""

    point: Point = (0.0, 0.0)

    def reject(self, code: str, message: str) -> None:
        self.valid = False
        self.findings.error(code, f"this block's {message}", at=self.point)


def read_equipment(drawing: Drawing, signals: Table, lights: Table, depots: Table) -> Equipment:
    """The drawing's equipment and the tables'. A row replaces the block with its name."""
    return Equipment(
        tuple(_signal(*each) for each in _fixtures("signal", drawing, signals)),
        tuple(_light(*each) for each in _fixtures("light", drawing, lights)),
        tuple(_depot(*each) for each in _fixtures("depot", drawing, depots)),
    )


def fixture_from_cells(
    kind: str, place: Fixture, cells: dict[str, str], findings: Findings
) -> Signal | Light:
    """A signal or a light that is given by its table's columns, but in no table."""
    row = Row(0, cells, findings)
    place = replace(place, heading=row.optional("direction", read_heading, None))
    return _signal(place, row) if kind == "signal" else _light(place, row)


def _fixtures(kind: str, drawing: Drawing, table: Table) -> Iterator[tuple[Fixture, Row]]:
    rows: dict[str, int] = {}
    for row in table:
        name, origin = row.required(kind, str, ""), Origin(table.findings.file or "", row.number)
        point = row.required("x", coordinate, 0.0), row.required("y", coordinate, 0.0)
        if name and rows.setdefault(name, row.number) != row.number:
            message = f"row {rows[name]} has the {kind} {quoted(name)} too. Rename or remove one."
            row.reject("table.contradiction", message)
        if row.valid:
            yield Fixture(name, point, row.optional("direction", read_heading, None), origin), row
    for drawn in drawing.equipment:
        name = drawn.attributes.get("id") or drawn.attributes.get("name", "")
        if drawn.kind == kind and name not in rows:
            findings: Findings = table.findings.about(drawing.file)
            block = _Block(0, drawn.attributes, findings, point=drawn.point)
            heading = block.optional("direction", read_heading, None)
            yield Fixture(name, drawn.point, heading, Origin(drawing.file)), block


def _signal(fixture: Fixture, row: Row) -> Signal:
    signal = Signal(
        **vars(fixture),
        aspects=int(row.optional("aspects", one_of(("2", "3")), "2")),
        yellow_speed=row.optional("yellow_kmh", number(1, 400), 35.0) / 3.6,
        length=row.optional("length", number(1, 100_000), None),
        permissive=row.optional("permissive", number(1, 100_000), None),
    )
    if signal.permissive and signal.length and signal.permissive >= signal.length:
        row.reject(
            "table.contradiction",
            "permissive is not less than length. Give the metres of the block that must be clear.",
        )
    return signal


def _light(fixture: Fixture, row: Row) -> Light:
    light = Light(
        **vars(fixture),
        cycle=row.required("cycle", number(5, 3600), 3600.0),
        green=row.required("green", _green, 1.0),
        offset=row.optional("offset", number(-86_400, 86_400), 0.0),
        has_priority=row.optional("priority", yes_or_no, False),
        longest_extension=row.optional("longest_extension", number(0, 600), None),
        shortest_red=row.optional("shortest_red", number(0, 600), None),
        green_by_period=row.optional("green_by_period", _greens, _NO_GREENS),
    )
    if max([light.green, *dict(light.green_by_period).values()]) > light.cycle:
        row.reject("table.contradiction", "green is longer than cycle. Give both in seconds.")
    return light


def _depot(fixture: Fixture, row: Row) -> Depot:
    capacity = row.optional("capacity", lambda text: round(number(0, 100_000)(text)), None)
    return Depot(**vars(fixture), capacity=capacity)


def _greens(text: str) -> tuple[tuple[str, float], ...]:
    try:
        pairs = (word.split("=") for word in text.split())
        return tuple((read_period(period), _green(seconds)) for period, seconds in pairs)
    except ValueError:
        raise ValueError(
            "is not a list of green times. Write it like 07:00-09:00=20 15:00-18:00=25"
        ) from None


def read_heading(text: str) -> Point:
    text = text.lower()
    for word, letter in _WINDS.items():
        text = text.replace(word, letter)
    if text not in _COMPASS:
        raise ValueError("is not a point of the compass. Write it like N, SE or west")
    heading = cmath.rect(1, _COMPASS.index(text) * math.pi / 4)
    return heading.real, heading.imag


def compass_point(heading: Iterable[float]) -> str:
    """The nearest of the eight points of the compass, like NE."""
    return _COMPASS[round(cmath.phase(complex(*heading)) / (math.pi / 4)) % 8].upper()
