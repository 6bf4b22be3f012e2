"""The edit that gives trams priority at the roads' lights, or takes it away."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from simcore.edits.edit import LIGHTS, ROADS, TRAMS, EditError, Stage, naming
from simcore.edits.roads import RoadEdit
from simcore.findings import quoted
from simcore.inputs.roads.content import Roads
from simcore.inputs.tables.rules import ALL


class TramPriority(RoadEdit):
    title: ClassVar[str] = "Tram priority at lights"
    stage: ClassVar[Stage] = "operations"
    needs: ClassVar[tuple[str, ...]] = (ROADS, LIGHTS, TRAMS)
    kind: Literal["tram_priority"] = "tram_priority"
    road: str = naming("lit_road", "At the junctions of", default=ALL)
    priority: bool = Field(default=True, title="Trams have priority")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"Trams have {'' if self.priority else 'no '}priority at the lights {self._where}"

    def changed(self, roads: Roads, chosen: set[str]) -> Roads:
        ends = {section.id: section.to_node for section in roads.sections}
        nodes = {ends[section] for section in chosen}
        if not any(ends[light.section] in nodes for light in roads.lights):
            raise EditError(f"{quoted(self.road)} leads to no traffic lights. Choose another road.")
        lights = (
            replace(light, has_priority=self.priority) if ends[light.section] in nodes else light
            for light in roads.lights
        )
        return replace(roads, lights=tuple(lights))
