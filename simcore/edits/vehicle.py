"""The edit of a vehicle type, and of which line runs it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.edit import Edit, EditError, Stage, lines_of, naming, require
from simcore.findings import did_you_mean, quoted
from simcore.inputs.content import Inputs

_SHOWN = {
    "length": "{:g} m long",
    "max_speed_kmh": "up to {:g} km/h",
    "acceleration": "accelerating at {:g} m/s²",
    "braking": "braking at {:g} m/s²",
    "capacity": "with {:g} places",
    "seats": "with {:g} seats",
    "tonnes": "weighing {:g} t",
}


class Vehicle(Edit):
    title: ClassVar[str] = "Vehicle type"
    stage: ClassVar[Stage] = "routes"
    kind: Literal["vehicle"] = "vehicle"
    vehicle_type: str = naming("vehicle_type", "Type", min_length=1)
    line: str | None = naming(
        "line", "Run it on line", default=None, description="Then only that line changes."
    )
    length: float | None = Field(default=None, ge=1, le=1000, title="Length (m)")
    max_speed_kmh: float | None = Field(default=None, ge=1, le=400, title="Top speed (km/h)")
    acceleration: float | None = Field(default=None, ge=0.01, le=10, title="Acceleration (m/s²)")
    braking: float | None = Field(default=None, ge=0.01, le=10, title="Braking (m/s²)")
    capacity: int | None = Field(
        default=None, ge=1, le=1_000_000, title="Places", description="Seated and standing."
    )
    seats: int | None = Field(default=None, ge=0, le=1_000_000, title="Seats")
    tonnes: float | None = Field(default=None, ge=1, le=5000, title="Empty mass (t)")

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.line is None and not self._figures:
            raise ValueError("name a line to run the type, or a figure to change")
        return self

    def describe(self, stop_names: Mapping[str, str]) -> str:
        who = "Type" if self.line is None else f"Line {self.line} runs type"
        figures = (_SHOWN[name].format(value) for name, value in self._figures.items())
        return ", ".join([f"{who} {self.vehicle_type}", *figures])

    def apply(self, inputs: Inputs) -> Inputs:
        types, figures = inputs.vehicle_types, self._figures
        if self.vehicle_type not in types:
            hint = did_you_mean(self.vehicle_type, list(types), f"Use one of: {', '.join(types)}.")
            raise EditError(f"there is no vehicle type {quoted(self.vehicle_type)}. {hint}")
        old = types[self.vehicle_type]
        changed = replace(
            old,
            length=figures.get("length", old.length),
            max_speed=self.max_speed_kmh / 3.6 if self.max_speed_kmh else old.max_speed,
            acceleration=figures.get("acceleration", old.acceleration),
            braking=figures.get("braking", old.braking),
            capacity=self.capacity or old.capacity,
            seats=old.seats if self.seats is None else self.seats,
            tonnes=self.tonnes or old.tonnes,
        )
        if (self.seats or 0) > changed.places:
            raise EditError(
                f"seats is above the capacity of {changed.places}, which includes them."
            )
        if self.line is None:
            return replace(inputs, vehicle_types=types | {old.name: changed})
        require("line", self.line, lines_of(inputs))
        name = f"{old.name} on line {self.line}" if figures else old.name
        trips = [
            replace(trip, vehicle_type=name) if self.line in ("*", trip.line) else trip
            for trip in inputs.timetable.trips
        ]
        return replace(
            inputs,
            vehicle_types=types | {name: replace(changed, name=name)},
            timetable=replace(inputs.timetable, trips=trips),
        )

    @property
    def _figures(self) -> dict[str, float]:
        return {name: value for name in _SHOWN if (value := getattr(self, name)) is not None}
