"""Reads road_lights.csv."""

import math
from collections.abc import Sequence

from simcore.findings import quoted
from simcore.inputs.roads.content import RoadLight
from simcore.inputs.roads.names import RoadNames
from simcore.inputs.roads.sheet import Sheet
from simcore.inputs.sheets.cells import number, yes_or_no
from simcore.inputs.sheets.table import Columns

ROAD_LIGHT_COLUMNS = Columns(("section", "cycle", "green"), ("to_section", "offset", "priority"))


def read_road_lights(
    sheet: Sheet, names: RoadNames, present: Sequence[RoadLight]
) -> tuple[RoadLight, ...]:
    """Reads the lights. A row replaces all the `present` lights at its node."""
    lights = tuple(
        map(
            RoadLight,
            names.sections_in(sheet, "section"),
            sheet.required("cycle", number(5, 3600)),
            sheet.required("green", number(1, 3600)),
            sheet.optional("offset", number(-86_400, 86_400), 0.0),
            sheet.origins,
            names.sections_in(sheet, "to_section", is_required=False),
            sheet.optional("priority", yes_or_no, False),
        )
    )
    for index, row in sheet.doubles([(light.section, light.to_section) for light in lights]):
        sheet.contradict(index, f"row {row} gives this light too. Remove one.")
    firsts: dict[str, RoadLight] = {}
    for index, light in enumerate(lights):
        names.check_meeting(sheet, index, light.section, light.to_section)
        if light.green > light.cycle:
            sheet.contradict(index, "green is longer than cycle. Give both in seconds.")
        if light.section not in names.sections or math.isnan(light.cycle):
            continue
        node = names.sections[light.section].to_node
        if (first := firsts.setdefault(node, light)).cycle != light.cycle:
            sheet.contradict(
                index,
                f"cycle is {light.cycle:g} s, and row {first.origin.row} has {first.cycle:g} s at "
                f"the same node {quoted(node)}. Give all lights of a junction one cycle.",
            )
    kept = (light for light in present if names.sections[light.section].to_node not in firsts)
    return (*kept, *lights)
