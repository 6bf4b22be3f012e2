"""The blocks of signals, traffic lights and depots, with their attributes as they stand."""

from simcore.inputs.drawing import DrawnEquipment
from simcore.inputs.dxf.attributes import attributes_of
from simcore.inputs.dxf.contents import Contents
from simcore.inputs.dxf.legend import EQUIPMENT, Legend


def read_drawn_equipment(contents: Contents, legend: Legend, scale: float) -> list[DrawnEquipment]:
    """The signals, lights and depots. A "light" block counts only if it has a cycle or a green."""
    found = []
    for kind, drawn in contents.marked:
        if kind in EQUIPMENT and legend.is_wanted(drawn) and (at := drawn.position()) is not None:
            attributes = {tag.lower(): text for tag, text in attributes_of(drawn.entity).items()}
            if kind != "light" or attributes.keys() & {"cycle", "green"}:
                found.append(DrawnEquipment(kind, (at.x * scale, at.y * scale), attributes))
    return found
