"""The road traffic paper's city: a tile of 88 sections, which is doubled both ways again and again.

The paper gives no rates. These keep the traffic moving, with about its number of iterations.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from simcore.findings import RailcastError
from simcore.inputs.files.recognition import SETTINGS

SIZES = tuple(88 * 4**doublings for doublings in range(6))

# A tile has 5 by 4 junctions. Streets join them to each other and to its edges, but for these.
_COLUMNS, _ROWS = 5, 4
_LEFT_OUT = {
    ((0, 0), (1, 0)),
    ((3, 3), (4, 3)),
    ((1, 1), (1, 2)),
    ((3, 1), (3, 2)),
    ((2, 0), (2, 1)),
}
_LIGHTS = {(2, 2), (4, 1)}
_CYCLE, _GREEN = 60, 27

LENGTH, LANES, CAPACITY, INITIAL = 27, 7, 25, 16
EDGE_THROUGHPUT, CARS, BUSES = 5040, 1710, 90  # an hour, at each way in

_SETTINGS = """\
[road]
from = "07:00:00"
to = "08:06:40"
warm_up = 0
choose_again = "always"
"""
_VEHICLES = "road_vehicle,size,max_speed_kmh\ncar,1,\nbus,2.5,40\n"


class _Node(NamedTuple):
    """A junction or, at the edge of a tile, the point of a street where two tiles meet."""

    name: str
    x: float
    y: float
    is_outside: bool = False
    has_lights: bool = False


def grid(sections: int = SIZES[0]) -> dict[str, bytes]:
    if sections not in SIZES:
        sizes = ", ".join(map(str, SIZES))
        raise RailcastError(f"the grid cannot have {sections} sections. Use one of: {sizes}.")
    streets = list(_streets(2 ** SIZES.index(sections)))
    nodes = dict.fromkeys(node for street in streets for node in street)
    tables = {
        "road_nodes.csv": ["node,x,y", *(f"{n.name},{n.x:g},{n.y:g}" for n in nodes)],
        "roads.csv": ["section,from_node,to_node,lanes,capacity,throughput,initial,exit"],
        "road_demand.csv": ["origin,road_vehicle,vehicles_per_hour"],
        "road_lights.csv": ["section,cycle,green,offset"],
    }
    for start, end in (ends for street in streets for ends in (street, street[::-1])):
        name, is_edge = f"{start.name}-{end.name}", start.is_outside or end.is_outside
        tables["roads.csv"].append(
            f"{name},{start.name},{end.name},{LANES},{CAPACITY},"
            f"{EDGE_THROUGHPUT if is_edge else ''},{INITIAL},{'yes' if end.is_outside else 'no'}"
        )
        if start.is_outside:
            tables["road_demand.csv"] += [f"{name},car,{CARS}", f"{name},bus,{BUSES}"]
        if end.has_lights:
            offset = 0 if start.y == end.y else _CYCLE // 2
            tables["road_lights.csv"].append(f"{name},{_CYCLE},{_GREEN},{offset}")
    texts = {name: "\n".join(rows) + "\n" for name, rows in tables.items()}
    texts |= {"road_vehicles.csv": _VEHICLES, SETTINGS: _SETTINGS}
    return {name: text.encode() for name, text in texts.items()}


def _streets(tiles: int) -> Iterator[tuple[_Node, _Node]]:
    """The streets of `tiles` by `tiles` tiles, each with junctions at 1 to 5 and 1 to 4."""
    width, height = _COLUMNS + 1, _ROWS + 1

    def node(column: int, row: int) -> _Node:
        is_outside = column in (0, tiles * width) or row in (0, tiles * height)
        has_lights = (column % width - 1, row % height - 1) in _LIGHTS
        return _Node(f"{column}_{row}", column * LENGTH, row * LENGTH, is_outside, has_lights)

    for column, row in product(range(tiles * width), range(tiles * height)):
        x, y = column % width - 1, row % height - 1
        if y >= 0 and ((x, y), (x + 1, y)) not in _LEFT_OUT:
            yield node(column, row), node(column + 1, row)
        if x >= 0 and ((x, y), (x, y + 1)) not in _LEFT_OUT:
            yield node(column, row), node(column, row + 1)
