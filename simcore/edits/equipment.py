"""The edits that place a traffic light or a signal. Their keys are their tables' columns."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from simcore.edits.design import AtPoint, DesignEdit, Name, place_of
from simcore.findings import Findings
from simcore.inputs.tables.equipment import Fixture, Light, Origin, Signal, fixture_from_cells

_DIRECTION = "A point of the compass, like NE. By default, both."


def _optional(title: str, description: str | None = None) -> Any:
    return Field(default=None, title=title, description=description)


class _Equipping(AtPoint):
    kind: str
    direction: str | None = _optional("For trams that head", _DIRECTION)

    @model_validator(mode="after")
    def _reads_as_a_row(self) -> Self:
        self._read("", Origin(""), findings := Findings())
        if faults := [finding.message for finding in findings if finding.severity == "error"]:
            raise ValueError(" ".join(faults).rstrip("."))
        return self

    def fixture(self, name: str, origin: Origin) -> Light | Signal:
        return self._read(name, origin, Findings())

    def _read(self, name: str, origin: Origin, findings: Findings) -> Light | Signal:
        given = self.model_dump(exclude={"kind", *DesignEdit.model_fields}, exclude_none=True)
        cells = {column: str(value) for column, value in given.items()}
        place = Fixture(name, self.point, None, origin)
        return fixture_from_cells(self.kind.removeprefix("add_"), place, cells, findings)


class AddLight(_Equipping):
    title: ClassVar[str] = "New traffic light"
    kind: Literal["add_light"] = "add_light"
    light: Name | None = _optional("Its name")
    cycle: float = Field(title="Cycle (s)")
    green: float = Field(title="Green (s)")
    offset: float | None = _optional("Offset (s)", "Of a green time's start from midnight.")
    priority: bool = Field(default=False, title="Trams have priority")
    longest_extension: float | None = _optional("Longest extension of green (s)")
    shortest_red: float | None = _optional("Shortest red (s)")
    green_by_period: str | None = _optional("Green by period", "Like 07:00-09:00=20.")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        plan = f"{self.green:g} s of green in {self.cycle:g} s"
        return f"New light at {place_of(*self.point)}, with {plan}"


class AddSignal(_Equipping):
    title: ClassVar[str] = "New signal"
    kind: Literal["add_signal"] = "add_signal"
    signal: Name | None = _optional("Its name")
    aspects: int | None = _optional("Aspects", "2 or 3.")
    yellow_kmh: float | None = _optional("Limit at yellow (km/h)")
    length: float | None = _optional("Length of its block (m)", "By default, to the next signal.")
    permissive: float | None = _optional("Clear for yellow (m)")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"New signal at {place_of(*self.point)}"
