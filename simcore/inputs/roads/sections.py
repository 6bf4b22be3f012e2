"""Reads roads.csv and road_nodes.csv: the network itself."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from itertools import repeat
from typing import Any

from simcore.findings import quoted
from simcore.inputs.drawing import Point
from simcore.inputs.roads.content import EXIT, RoadVehicle, Section
from simcore.inputs.roads.sheet import NODE, TYPE, Sheet, whole_number
from simcore.inputs.settings.keys import FASTEST_KMH, SLOWEST_KMH
from simcore.inputs.sheets.cells import number, one_of, yes_or_no
from simcore.inputs.sheets.table import Columns
from simcore.inputs.tables.equipment import coordinate
from simcore.inputs.tables.rules import ALL

NODE_COLUMNS = Columns(("node", "x", "y"))
SECTION_COLUMNS = Columns(
    ("section", "from_node", "to_node"),
    (
        *("name", "length", "lanes", "speed_kmh", "capacity", "throughput", "rank", "bus_stops"),
        *("crossings", "parking", "closed_to", "tram", "exit", "initial", "shape"),
    ),
)

_SHORTEST, _LONGEST = 0.1, 100_000.0  # m
_MOST_CARS = 30_000
_GROUPED, _SMALL = re.compile(r"[-−]?[1-9]\d{0,2}[.,]\d{3}"), re.compile(r"[-−]?\d{1,3}")
_NOWHERE = math.nan, math.nan
_STRAIGHT: tuple[Point, ...] = ()


def read_nodes(sheet: Sheet) -> dict[str, Point]:
    points = zip(sheet.required("x", coordinate), sheet.required("y", coordinate), strict=True)
    _doubt_thousands(sheet)
    return dict(zip(sheet.own_ids("node"), points, strict=True))


def _doubt_thousands(sheet: Sheet) -> None:
    """Rejects coordinates like 1,250 among 0 and 750, which could mean 1.25 or 1250."""
    texts = {*sheet.table.text("x"), *sheet.table.text("y")}
    others = {text for text in texts if not _SMALL.fullmatch(text)}
    if others == texts or not all(map(_GROUPED.fullmatch, others)):
        return
    # Decimals that are written only where they are needed do not end in 0.
    doubtful = {text for text in others if "," in text or text.endswith("0")}
    for column in ("x", "y"):
        for index in sheet.table.indices_of(column, doubtful):
            value = coordinate(text := sheet.table.text(column)[index])
            message = f"could mean {value:g} or {value * 1000:g}. Write one of those."
            sheet.reject(index, "table.bad_value", f"{column} {quoted(text)} {message}")


def read_sections(
    sheet: Sheet, nodes: Mapping[str, Point], vehicles: Sequence[RoadVehicle]
) -> tuple[Section, ...]:
    """Reads roads.csv. With no `nodes` at all, unknown nodes are not reported row by row."""
    starts, ends = (
        sheet.references(column, NODE, nodes) if nodes else sheet.ids(column)
        for column in ("from_node", "to_node")
    )
    lines = [
        (nodes.get(start, _NOWHERE), *bends, nodes.get(end, _NOWHERE))
        for start, bends, end in zip(
            starts, sheet.optional("shape", _bends, _STRAIGHT), ends, strict=True
        )
    ]
    kmh, hourly = number(SLOWEST_KMH, FASTEST_KMH), number(1, 100_000)
    columns: dict[str, Sequence[Any]] = {
        "id": sheet.own_ids("section"),
        "from_node": starts,
        "to_node": ends,
        "points": lines,
        "length": list(_lengths(sheet, lines)),
        "origin": sheet.origins,
        "name": sheet.table.text("name"),
        "lanes": sheet.optional("lanes", whole_number(1, 12), 1),
        "speed": [each / 3.6 for each in sheet.optional("speed_kmh", kmh, 50.0)],
        "capacity": sheet.optional("capacity", number(1, _MOST_CARS), None),
        "throughput": [each and each / 3600 for each in sheet.optional("throughput", hourly, None)],
        "rank": sheet.optional("rank", whole_number(-100, 100), 0),
        "bus_stops": sheet.optional("bus_stops", whole_number(0, 100), 0),
        "crossings": sheet.optional("crossings", whole_number(0, 100), 0),
        "has_parking": sheet.optional("parking", yes_or_no, False),
        "closed_to": _closures(sheet, [vehicle.name for vehicle in vehicles]),
        "tram": sheet.optional("tram", one_of(("auto", "shared", "reserved")), "auto"),
        "is_exit": sheet.optional("exit", yes_or_no, False),
        "initial": sheet.optional("initial", whole_number(0, _MOST_CARS), 0),
    }
    in_order = (columns.get(field.name, repeat(field.default)) for field in fields(Section))
    sections = tuple(map(Section, *in_order))
    for index, section in enumerate(sections):
        if section.id in (EXIT, ALL):
            message = f"{quoted(section.id)} has a meaning of its own. Rename the section."
            sheet.reject(index, "road.reserved_name", message)
        if section.initial and (problem := _problem_at_start(section, vehicles[0])):
            sheet.contradict(index, problem)
    return sections


def _bends(text: str) -> tuple[Point, ...]:
    try:
        pairs = [pair.replace(", ", " ").split() for pair in text.split(";") if pair.strip()]
        return tuple((coordinate(x), coordinate(y)) for x, y in pairs)
    except ValueError:
        raise ValueError('is not a list of points. Write it like "120 40; 180 55.5"') from None


def _lengths(sheet: Sheet, lines: Sequence[Sequence[Point]]) -> Iterator[float]:
    given = sheet.optional("length", number(_SHORTEST, _LONGEST), math.nan)
    for index, (text, line) in enumerate(zip(sheet.table.text("length"), lines, strict=True)):
        length = given[index] if text else sum(map(math.dist, line, line[1:]))
        if 0 < length < _SHORTEST:
            message = (
                f"it comes out under {_SHORTEST} m long. Give its nodes in metres, not degrees."
            )
            sheet.contradict(index, message)
        elif length == 0:
            sheet.contradict(index, "both ends lie at one place. Move a node, or give a length.")
        elif length > _LONGEST:
            sheet.contradict(
                index, f"it comes out {length / 1000:,.0f} km long. Give its nodes in metres."
            )
        yield length


def _closures(sheet: Sheet, types: Sequence[str]) -> list[frozenset[str]]:
    texts = sheet.table.text("closed_to")
    spellings = {name.casefold(): name for name in types} | {name: name for name in types}
    closed = {}
    for text in set(texts):
        words = [text] if text in spellings else text.replace(",", " ").split()
        closed[text] = frozenset(
            spellings.get(word) or spellings.get(word.casefold(), word) for word in words
        )
    faulty = {text for text, names in closed.items() if names.difference(types)}
    for index in sheet.table.indices_of("closed_to", faulty):
        for name in sorted(closed[texts[index]].difference(types)):
            sheet.reject_name(index, "closed_to", TYPE, name, types)
    return [closed[text] for text in texts]


def _problem_at_start(section: Section, vehicle: RoadVehicle) -> str | None:
    if vehicle.name in section.closed_to:
        return (
            f"the initial vehicles are of the first type, {quoted(vehicle.name)}, and the section "
            "is closed to it. Leave initial empty."
        )
    if section.initial * vehicle.size > section.room + 1e-9:
        return (
            f"initial is {section.initial}, and there is room for "
            f"{math.floor(section.room / vehicle.size)}. Lower it, or raise capacity."
        )
    return None
