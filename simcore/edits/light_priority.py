"""The edit that gives trams priority at their own lights, or takes it away."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from simcore.edits.design import Coordinate, on_map, place_of
from simcore.edits.edit import Edit, EditError, Stage
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Point
from simcore.inputs.tables.equipment import Light


class LightPriority(Edit):
    title: ClassVar[str] = "Priority at a light"
    stage: ClassVar[Stage] = "operations"
    kind: Literal["light_priority"] = "light_priority"
    x: Coordinate = on_map("x (m)")
    y: Coordinate = on_map("y (m)")
    radius: float = on_map("For all lights within (m)", default=50.0, ge=0.5, le=100_000)
    priority: bool = Field(default=True, title="Trams have priority")

    @property
    def point(self) -> Point:
        return self.x, self.y

    def describe(self, stop_names: Mapping[str, str]) -> str:
        priority = "priority" if self.priority else "no priority"
        return f"Trams have {priority} at the lights at {place_of(self.x, self.y)}"

    def apply(self, inputs: Inputs) -> Inputs:
        lights, point = inputs.equipment.lights, self.point
        away = [math.dist(light.point, point) for light in lights]
        if not lights:
            message = "the trams have no lights of their own. Add one with priority."
            raise EditError(message, point)
        if min(away) > self.radius:
            message = f"the nearest light is {min(away):,.0f} m away. Move there, or widen radius."
            raise EditError(message, point)
        lights = tuple(
            self._changed(light) if metres <= self.radius else light
            for light, metres in zip(lights, away, strict=True)
        )
        return replace(inputs, equipment=replace(inputs.equipment, lights=lights))

    def _changed(self, light: Light) -> Light:
        """The degree is that of the settings, also where the light had a weaker one."""
        return replace(light, has_priority=self.priority, longest_extension=None, shortest_red=None)
