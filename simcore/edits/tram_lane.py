"""The edit that reserves a lane for the trams."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from simcore.edits.edit import ROADS, TRAMS, Stage
from simcore.edits.roads import RoadEdit
from simcore.inputs.roads.content import Roads


class TramLane(RoadEdit):
    title: ClassVar[str] = "Reserved tram lane"
    stage: ClassVar[Stage] = "operations"
    needs: ClassVar[tuple[str, ...]] = (ROADS, TRAMS)
    kind: Literal["tram_lane"] = "tram_lane"
    takes_lane: bool = Field(
        default=True, title="Cars give up a lane", description="Where they have more than one."
    )

    def describe(self, stop_names: Mapping[str, str]) -> str:
        cost = "" if self.takes_lane else ", and cars keep theirs"
        return f"Trams have their own lane {self._where}{cost}"

    def changed(self, roads: Roads, chosen: set[str]) -> Roads:
        """Which sections have track in a lane shows only when the network is generated."""
        sections = (
            replace(each, tram="reserved", gives_up_lane=self.takes_lane)
            if each.id in chosen and (each.tram != "reserved" or each.gives_up_lane)
            else each
            for each in roads.sections
        )
        return replace(roads, sections=tuple(sections))
