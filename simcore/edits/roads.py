"""What the edits of roads share: a road is a section, a street with all its sections, or `*`."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from simcore.edits.edit import ROADS, Edit, EditError, naming
from simcore.findings import did_you_mean, quoted
from simcore.inputs.content import Inputs
from simcore.inputs.roads.content import Roads, Section
from simcore.inputs.tables.rules import ALL
from simcore.names import natural_order

_MOST_OFFERED = 2000


class RoadEdit(Edit):
    needs: ClassVar[tuple[str, ...]] = (ROADS,)
    kind: str
    road: str = naming("road", "Road", default=ALL)

    def apply(self, inputs: Inputs) -> Inputs:
        assert inputs.roads
        chosen = {section.id for section in sections_of(self.road, inputs.roads.sections)}
        return replace(inputs, roads=self.changed(inputs.roads, chosen))

    def changed(self, roads: Roads, chosen: set[str]) -> Roads:
        """`chosen` are the ids of the road's sections."""
        raise NotImplementedError

    @property
    def _where(self) -> str:
        return "on all roads" if self.road == ALL else f"on {self.road}"


def sections_of(road: str, sections: Sequence[Section]) -> Sequence[Section]:
    """An id outranks a street's name, whose letter case and spacing do not matter."""
    if road == ALL:
        return sections
    street = _plain(road)
    found = [each for each in sections if each.id == road] or [
        each for each in sections if each.name and _plain(each.name) == street
    ]
    if not found:
        known = {name for each in sections for name in (each.id, each.name)}
        hint = did_you_mean(road, known, "Name a section or a street, or remove the edit.")
        raise EditError(f"there is no road {quoted(road)}. {hint}")
    return found


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def road_choices(roads: Roads) -> dict[str, list[str]]:
    """What a form offers, by what a field names."""
    lit = {light.section for light in roads.lights}
    entries = {demand.from_section for demand in roads.demand}
    return {
        "road": _names(roads.sections),
        "entry_road": _names([each for each in roads.sections if each.id in entries]),
        "lit_road": _names([each for each in roads.sections if each.id in lit]),
    }


def _names(sections: Sequence[Section]) -> list[str]:
    """The streets, and then the sections. Either are left out if they are too many for a list."""
    streets = {section.name for section in sections} - {""}
    ids = {section.id for section in sections} - streets
    lists = (names for names in (streets, ids) if len(names) <= _MOST_OFFERED)
    return [name for names in lists for name in sorted(names, key=natural_order)]
