"""Reads disruptions.csv: closures, speed restrictions and breakdowns."""

from dataclasses import dataclass

from simcore.clock import DAY, format_clock, parse_clock
from simcore.inputs.drawing import Point
from simcore.inputs.sheets.cells import number, one_of
from simcore.inputs.sheets.table import Columns, Row, Table
from simcore.inputs.tables.equipment import Origin, coordinate

CLOSURE, RESTRICTION, BREAKDOWN = KINDS = ("closure", "restriction", "breakdown")
WAIT, DIVERT, SHORT_TURN = RESPONSES = ("wait", "divert", "short_turn")
DISRUPTION_COLUMNS = Columns(
    ("disruption", "start", "end"),
    ("from_stop", "to_stop", "x", "y", "radius", "speed_kmh", "trip", "response"),
)
USUAL_RADIUS = 20.0  # m; takes in both tracks of a street


@dataclass(frozen=True)
class Disruption:
    """A disruption between two stops of the timetable, or on all track round a point.

    A breakdown is at a stop: `from_stop`, the one nearest the point, or where `trip` is by then.
    """

    kind: str
    start: float
    end: float
    origin: Origin
    from_stop: str = ""
    to_stop: str = ""
    point: Point | None = None
    radius: float = USUAL_RADIUS
    speed: float = 0.0
    trip: str = ""
    response: str = WAIT

    @property
    def title(self) -> str:
        return f"{self.kind} {format_clock(self.start)[:-3]}–{format_clock(self.end)[:-3]}"

    def problem(self) -> str | None:
        """Why this disruption makes no sense in any scenario, if it does not."""
        if self.end <= self.start:
            return "end is not after start. Write times after midnight like 24:30."
        if self.point and (self.from_stop or self.to_stop):
            return "it has both stops and a point. Give one of the two."
        if self.kind == BREAKDOWN and not (self.trip or self.from_stop or self.point):
            return "it does not say where. Give a trip, a from_stop, or x and y."
        if self.kind != BREAKDOWN and not (self.point or (self.from_stop and self.to_stop)):
            return "it does not say where. Give from_stop and to_stop, or x and y."
        if self.kind == RESTRICTION and not self.speed:
            return "a restriction needs a speed. Fill in speed_kmh."
        if self.kind == RESTRICTION and self.response != WAIT:
            return "vehicles drive through a restriction. Leave response empty."
        return None


def read_disruptions(table: Table) -> tuple[Disruption, ...]:
    found = []
    for row in table:
        disruption = _read(row)
        if row.valid and (problem := disruption.problem()):
            row.reject("disruption.incomplete", problem)
        if row.valid:
            found.append(disruption)
    return tuple(found)


def _read(row: Row) -> Disruption:
    point = None
    if row.text("x") or row.text("y"):
        point = row.required("x", coordinate, 0.0), row.required("y", coordinate, 0.0)
    return Disruption(
        kind=row.required("disruption", one_of(KINDS), CLOSURE),
        start=row.required("start", parse_clock, 0.0),
        end=row.required("end", parse_clock, float(DAY)),
        origin=Origin(row.findings.file or "", row.number),
        from_stop=row.text("from_stop"),
        to_stop=row.text("to_stop"),
        point=point,
        radius=row.optional("radius", number(0.5, 5000), USUAL_RADIUS),
        speed=row.optional("speed_kmh", number(1, 400), 0.0) / 3.6,
        trip=row.text("trip"),
        response=row.optional("response", one_of(RESPONSES), WAIT),
    )
