"""The edit of the timing of the roads' lights."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.edit import LIGHTS, ROADS, EditError, Stage, naming
from simcore.edits.light_stages import SHORTEST_GREEN, retimed
from simcore.edits.roads import RoadEdit
from simcore.findings import quoted
from simcore.inputs.roads.content import RoadLight, Roads
from simcore.inputs.tables.rules import ALL


class SignalTiming(RoadEdit):
    title: ClassVar[str] = "Timing of road lights"
    stage: ClassVar[Stage] = "operations"
    needs: ClassVar[tuple[str, ...]] = (ROADS, LIGHTS)
    kind: Literal["signal_timing"] = "signal_timing"
    road: str = naming("lit_road", "At the junctions of", default=ALL)
    cycle: float | None = Field(default=None, ge=10, le=3600, title="Cycle (s)")
    green: float | None = Field(
        default=None,
        ge=SHORTEST_GREEN,
        le=3600,
        title="Green (s)",
        description="For this road. The other phases share the rest.",
    )
    offset: float | None = Field(
        default=None,
        ge=-86_400,
        le=86_400,
        title="Offset (s)",
        description="Of this road's green, from midnight.",
    )

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self._figures:
            raise ValueError("give a cycle, a green time or an offset")
        if self.cycle and self.green and self.green > self.cycle:
            raise ValueError("green is longer than cycle. Give both in seconds")
        return self

    def describe(self, stop_names: Mapping[str, str]) -> str:
        figures = ", ".join(f"{name} {value:g} s" for name, value in self._figures.items())
        return f"Lights {self._where}: {figures}"

    def changed(self, roads: Roads, chosen: set[str]) -> Roads:
        ends = {section.id: section.to_node for section in roads.sections}
        junctions = defaultdict(list)
        for light in roads.lights:
            junctions[ends[light.section]].append(light)
        new: dict[RoadLight, RoadLight] = {}
        for node, lights in junctions.items():
            if own := [light for light in lights if light.section in chosen]:
                # A turn that is always green is no phase.
                main = max(own, key=lambda light: (light.green < light.cycle, light.green))
                try:
                    new.update(zip(lights, retimed(lights, main, **self._figures), strict=True))
                except EditError as error:
                    raise EditError(f"at node {quoted(node)}, {error}") from None
        if not new:
            raise EditError(f"{quoted(self.road)} has no traffic lights. Choose another road.")
        return replace(roads, lights=tuple(new.get(light, light) for light in roads.lights))

    @property
    def _figures(self) -> dict[str, float]:
        return self.model_dump(include={"cycle", "green", "offset"}, exclude_none=True)
