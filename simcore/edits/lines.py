"""The edits of whole lines: a new one, another way for one, and doing without one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from simcore.edits.design import DesignEdit, Name
from simcore.edits.edit import Clock, Edit, EditError, Stage, from_until, lines_of, naming, require
from simcore.findings import quoted
from simcore.inputs.content import Inputs
from simcore.inputs.settings.values import Names
from simcore.inputs.tables.rules import ALL

_MOST_STOPS = 300


def _is_a_way(stops: tuple[str, ...]) -> tuple[str, ...]:
    if not 2 <= len(stops) <= _MOST_STOPS:
        raise ValueError(f"should have from 2 to {_MOST_STOPS} stops")
    for stop, following in pairwise(stops):
        if stop == following:
            raise ValueError(f"has {quoted(stop)} twice in a row")
    return stops


Stops = Annotated[Names, AfterValidator(_is_a_way)]
StopsOrNone = Annotated[Names, AfterValidator(lambda stops: stops and _is_a_way(stops))]


def _time(alias: str, title: str) -> Any:
    return Field(alias=alias, title=title, json_schema_extra={"clock": True})


def _ends(stops: Sequence[str], stop_names: Mapping[str, str]) -> str:
    first, last = (stop_names.get(stop, stop) for stop in (stops[0], stops[-1]))
    return f"from {first} to {last}"


class _OfWay(DesignEdit):
    stops: Stops = naming("stop", "Stops")
    back: StopsOrNone | None = naming(
        "stop", "Stops back", default=None, description="By default, the same in reverse."
    )


class AddLine(_OfWay):
    title: ClassVar[str] = "New line"
    kind: Literal["add_line"] = "add_line"
    line: Name = Field(title="Line")
    minutes: float = Field(ge=1, le=240, title="A trip every (min)")
    start: Clock = _time("from", "Trips start from")
    end: Clock = _time("to", "And before")
    vehicle_type: str | None = naming("vehicle_type", "Vehicle type", default=None)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.end <= self.start:
            raise ValueError("to is not after from. After midnight, write it like 25:30")
        if self.line == ALL:
            raise ValueError(f"{quoted(ALL)} stands for all lines. Give this one another name")
        return self

    def describe(self, stop_names: Mapping[str, str]) -> str:
        service = f"every {self.minutes:g} min{from_until(self.start, self.end)}"
        return f"New line {self.line} {_ends(self.stops, stop_names)}, {service}"


class Reroute(_OfWay):
    title: ClassVar[str] = "Reroute a line"
    kind: Literal["reroute"] = "reroute"
    line: str = naming("line", "Line")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"Line {self.line} runs {_ends(self.stops, stop_names)} by {len(self.stops)} stops"


class RemoveLine(Edit):
    title: ClassVar[str] = "Remove a line"
    stage: ClassVar[Stage] = "routes"
    changes_trips: ClassVar[bool] = True
    kind: Literal["remove_line"] = "remove_line"
    line: str = naming("line", "Line")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"Line {self.line} is removed"

    def apply(self, inputs: Inputs) -> Inputs:
        require("line", self.line, lines_of(inputs))
        trips = [trip for trip in inputs.timetable.trips if self.line not in (trip.line, ALL)]
        if not trips:
            raise EditError("no trip would be left. Add another line first.")
        return replace(inputs, timetable=replace(inputs.timetable, trips=trips))
