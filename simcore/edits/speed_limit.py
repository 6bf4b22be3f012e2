"""The edit of a speed limit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from simcore.edits.edit import Edit, EditError, Stage, naming, require_stop
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import StretchLimit


class SpeedLimit(Edit):
    title: ClassVar[str] = "Speed limit"
    stage: ClassVar[Stage] = "routes"
    kind: Literal["speed_limit"] = "speed_limit"
    from_stop: str = naming("stop", "From stop")
    to_stop: str = naming("stop", "To stop")
    kmh: float = Field(ge=1, le=400, title="Limit (km/h)", description="Curves may ask for less.")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        start, end = (stop_names.get(stop, stop) for stop in (self.from_stop, self.to_stop))
        return f"{self.kmh:g} km/h from {start} to {end}"

    def apply(self, inputs: Inputs) -> Inputs:
        for stop in (self.from_stop, self.to_stop):
            require_stop(stop, inputs)
        if not any(
            self.from_stop in stops and self.to_stop in stops[stops.index(self.from_stop) + 1 :]
            for stops in {trip.stops for trip in inputs.timetable.trips}
        ):
            raise EditError(
                "no trip runs from the first stop to the second. Check their order, and that both "
                "are the platforms of one direction."
            )
        limit = StretchLimit(self.from_stop, self.to_stop, self.kmh / 3.6)
        return replace(inputs, speed_limits=(*inputs.speed_limits, limit))
