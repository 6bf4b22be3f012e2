"""The edits of stops: adding, moving, removing and lengthening one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from simcore.edits.design import AtPoint, DesignEdit, Name, place_of
from simcore.edits.edit import Edit, EditError, Stage, naming, require_stop
from simcore.findings import counted
from simcore.inputs.content import Inputs
from simcore.inputs.settings.values import Names
from simcore.inputs.tables.platforms import MOST_PLACES
from simcore.inputs.tables.rules import ALL


class AddStop(AtPoint):
    title: ClassVar[str] = "New stop"
    kind: Literal["add_stop"] = "add_stop"
    stop: Name = Field(title="Its id")
    name: Name | None = Field(default=None, title="Its name")
    lines: Names | None = naming("line", "Lines that call", default=None)
    places: int | None = Field(default=None, ge=1, le=MOST_PLACES, title="Halting places")
    oneway: bool = Field(default=False, title="Only on the nearest track")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        lines = f" for line {', '.join(self.lines)}" if self.lines else ""
        return f"New stop {self.name or self.stop}{lines}"


class MoveStop(AtPoint):
    title: ClassVar[str] = "Move a stop"
    kind: Literal["move_stop"] = "move_stop"
    stop: str = naming("stop", "Stop")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"Stop {stop_names.get(self.stop, self.stop)} moves to {place_of(*self.point)}"


class RemoveStop(DesignEdit):
    title: ClassVar[str] = "Remove a stop"
    kind: Literal["remove_stop"] = "remove_stop"
    stop: str = naming("stop", "Stop")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"Stop {stop_names.get(self.stop, self.stop)} is removed"


class Platform(Edit):
    title: ClassVar[str] = "Length of a platform"
    stage: ClassVar[Stage] = "model"
    kind: Literal["platform"] = "platform"
    stop: str = naming("stop", "Stop")
    places: int = Field(ge=1, le=MOST_PLACES, title="Halting places")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        name = stop_names.get(self.stop, self.stop)
        return f"Stop {name} has {counted(self.places, 'halting place')}"

    def apply(self, inputs: Inputs) -> Inputs:
        if self.stop == ALL:
            raise EditError("give one stop. For all, set network.stop_places.")
        require_stop(self.stop, inputs)
        return with_places(inputs, self.stop, self.places)


def with_places(inputs: Inputs, stop: str, places: int) -> Inputs:
    values = inputs.places.values | {(inputs.stop_map.resolve(stop),): places}
    return replace(inputs, places=replace(inputs.places, values=values))
