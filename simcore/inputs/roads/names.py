"""What the tables that are laid over a road network may refer to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from simcore.findings import quoted
from simcore.inputs.roads.content import EXIT, Section
from simcore.inputs.roads.sheet import SECTION, TYPE, Sheet


@dataclass(frozen=True)
class RoadNames:
    """Checks the sections and types that a table names. An unknown one is reported once."""

    sections: Mapping[str, Section]
    types: Sequence[str]

    def sections_in(self, sheet: Sheet, column: str, is_required: bool = True) -> list[str]:
        return sheet.references(column, SECTION, self.sections, is_required)

    def ways_in(self, sheet: Sheet, column: str) -> list[str]:
        """Sections, or the way out of the network."""
        return sheet.references(column, SECTION, {*self.sections, EXIT})

    def types_in(self, sheet: Sheet) -> list[str]:
        return sheet.references("road_vehicle", TYPE, self.types, False)

    def is_closed(self, section: str, vehicle: str) -> bool:
        return section in self.sections and vehicle in self.sections[section].closed_to

    def check_meeting(self, sheet: Sheet, index: int, first: str, second: str) -> None:
        before, after = self.sections.get(first), self.sections.get(second)
        if before and after and before.to_node != after.from_node:
            sheet.reject(
                index,
                "road.not_joined",
                f"section {quoted(first)} ends at node {quoted(before.to_node)}, and "
                f"{quoted(second)} starts at {quoted(after.from_node)}. Name a section that starts "
                "where the first one ends.",
            )
