"""The edits that add a disruption: a closure, a speed restriction or a breakdown."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.design import Coordinate, on_map, place_of
from simcore.edits.edit import Clock, Edit, Stage, naming
from simcore.inputs.content import Inputs
from simcore.inputs.files.recognition import EDITS
from simcore.inputs.tables.disruptions import DIVERT, SHORT_TURN, USUAL_RADIUS, WAIT, Disruption
from simcore.inputs.tables.equipment import Origin

_RESPONSES = {WAIT: "Wait", DIVERT: "Divert", SHORT_TURN: "Turn short"}
_RESPONDING = {WAIT: "", DIVERT: ", with diversions", SHORT_TURN: ", with short turns"}


def _response() -> Any:
    return Field(default=WAIT, title="Other vehicles", json_schema_extra={"titles": {**_RESPONSES}})


class _Disrupting(Edit):
    """A subclass's fields have the names of the columns of disruptions.csv."""

    kind: str
    start: Clock = Field(alias="from", title="From", json_schema_extra={"clock": True})
    minutes: float = Field(gt=0, le=2880, title="Lasting (min)")
    x: Coordinate | None = on_map("x (m)", default=None)
    y: Coordinate | None = on_map("y (m)", default=None)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError("give both x and y, or neither")
        if problem := self._disruption().problem():
            raise ValueError(problem.rstrip("."))
        return self

    def apply(self, inputs: Inputs) -> Inputs:
        """Whether it fits the track and the trips shows when the network is generated."""
        return replace(inputs, disruptions=(*inputs.disruptions, self._disruption()))

    def describe(self, stop_names: Mapping[str, str]) -> str:
        own = self._disruption()
        words = [own.title.capitalize()]
        if own.speed:
            words.append(f"to {own.speed * 3.6:g} km/h")
        if own.trip:
            words.append(f"of trip {own.trip}")
        first, last = (stop_names.get(stop, stop) for stop in (own.from_stop, own.to_stop))
        if own.point:
            words.append(f"at {place_of(*own.point)}")
        elif first:
            words.append(f"from {first} to {last}" if last else f"at {first}")
        return " ".join(words) + _RESPONDING[own.response]

    def _disruption(self) -> Disruption:
        given = self.model_dump(exclude={"start", "minutes", "x", "y"}, exclude_none=True)
        return Disruption(
            start=self.start,
            end=self.start + 60 * self.minutes,
            origin=Origin(EDITS),
            point=None if self.x is None or self.y is None else (self.x, self.y),
            speed=given.pop("speed_kmh", 0.0) / 3.6,
            **given,
        )


class _OfTrack(_Disrupting):
    from_stop: str | None = naming("stop", "Or from stop", default=None)
    to_stop: str | None = naming("stop", "To stop", default=None)
    radius: float = on_map("Radius round x and y (m)", default=USUAL_RADIUS, ge=0.5, le=5000)


class Closure(_OfTrack):
    title: ClassVar[str] = "Closure"
    stage: ClassVar[Stage] = "operations"
    kind: Literal["closure"] = "closure"
    response: Literal["wait", "divert", "short_turn"] = _response()


class Restriction(_OfTrack):
    title: ClassVar[str] = "Speed restriction for a time"
    stage: ClassVar[Stage] = "operations"
    kind: Literal["restriction"] = "restriction"
    speed_kmh: float = Field(ge=1, le=400, title="Limit (km/h)")


class Breakdown(_Disrupting):
    title: ClassVar[str] = "Breakdown"
    stage: ClassVar[Stage] = "operations"
    kind: Literal["breakdown"] = "breakdown"
    from_stop: str | None = naming("stop", "Or at stop", default=None)
    trip: str | None = Field(
        default=None, title="Trip", description="By default, the first that is due to leave there."
    )
    response: Literal["wait", "divert", "short_turn"] = _response()
