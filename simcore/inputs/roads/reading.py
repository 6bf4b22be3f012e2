"""Reads the road tables: first the network, and then what is laid over it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from simcore.clock import format_clock
from simcore.findings import Findings
from simcore.inputs.roads.car_parks import CAR_PARK_COLUMNS, read_car_parks
from simcore.inputs.roads.content import Roads, RoadVehicle
from simcore.inputs.roads.demand import DEMAND_COLUMNS, read_demand
from simcore.inputs.roads.lights import ROAD_LIGHT_COLUMNS, read_road_lights
from simcore.inputs.roads.names import RoadNames
from simcore.inputs.roads.sections import NODE_COLUMNS, SECTION_COLUMNS, read_nodes, read_sections
from simcore.inputs.roads.sensors import SENSOR_COLUMNS, read_sensors
from simcore.inputs.roads.sheet import NODE, SECTION, TYPE, Sheet
from simcore.inputs.roads.turns import TURN_COLUMNS, read_turns
from simcore.inputs.roads.vehicles import ROAD_VEHICLE_COLUMNS, read_road_vehicles
from simcore.inputs.settings.keys import RoadSettings
from simcore.inputs.sheets.table import Table

SECTIONS, NODES = "roads.csv", "road_nodes.csv"
ROAD_TABLES = {
    SECTIONS: SECTION_COLUMNS,
    NODES: NODE_COLUMNS,
    "road_demand.csv": DEMAND_COLUMNS,
    "turns.csv": TURN_COLUMNS,
    "road_vehicles.csv": ROAD_VEHICLE_COLUMNS,
    "road_lights.csv": ROAD_LIGHT_COLUMNS,
    "car_parks.csv": CAR_PARK_COLUMNS,
    "road_sensors.csv": SENSOR_COLUMNS,
}


def read_roads(
    table: Callable[[str], Table],
    settings: RoadSettings,
    about_settings: Findings,
    mapped: Roads | None = None,
) -> Roads | None:
    """None if there are no roads, or if a road table has an error.

    `mapped` are a map's roads, which serve unless roads.csv has rows.
    """
    _check_times(settings, about_settings)
    tables = {role: table(role) for role in ROAD_TABLES}
    naming = {NODE: NODES, SECTION: SECTIONS, TYPE: "road_vehicles.csv"}
    unsure = [what for what, role in naming.items() if tables[role].findings.has_errors]
    sheets = {role: Sheet(each, unsure) for role, each in tables.items()}
    vehicles = read_road_vehicles(sheets["road_vehicles.csv"])
    if tables[SECTIONS]:
        base = _from_tables(sheets, vehicles or Roads(()).vehicles)
    elif mapped:
        base = _with_vehicles(mapped, vehicles) if vehicles else mapped
    else:
        _report_strays(tables)
        return None
    roads = _overlaid(base, sheets)
    if any(each.findings.has_errors for each in tables.values()):
        return None
    if settings.tram_priority:
        return replace(roads, lights=tuple(replace(x, has_priority=True) for x in roads.lights))
    return roads


def _from_tables(sheets: Mapping[str, Sheet], vehicles: tuple[RoadVehicle, ...]) -> Roads:
    nodes, about_nodes = read_nodes(sheets[NODES]), sheets[NODES].table.findings
    if not nodes and not about_nodes.has_errors:
        about_nodes.error(
            "scenario.missing_file",
            "the roads have no nodes. Add them in a table with the columns node,x,y.",
        )
    return Roads(read_sections(sheets[SECTIONS], nodes, vehicles), vehicles=vehicles)


def _with_vehicles(roads: Roads, vehicles: tuple[RoadVehicle, ...]) -> Roads:
    """What a map says of a type that the scenario does not have is dropped."""
    types = {vehicle.name for vehicle in vehicles}
    return replace(
        roads,
        vehicles=vehicles,
        sections=tuple(
            each if each.closed_to <= types else replace(each, closed_to=each.closed_to & types)
            for each in roads.sections
        ),
        demand=tuple(x if x.vehicle in types else replace(x, vehicle="") for x in roads.demand),
        turns=tuple(turn for turn in roads.turns if not turn.vehicle or turn.vehicle in types),
    )


def _overlaid(base: Roads, sheets: Mapping[str, Sheet]) -> Roads:
    sections = {section.id: section for section in base.sections if section.id}
    names = RoadNames(sections, [vehicle.name for vehicle in base.vehicles])
    turns = read_turns(sheets["turns.csv"], names)
    turning = {turn.from_section for turn in turns}
    return replace(
        base,
        demand=read_demand(sheets["road_demand.csv"], names) or base.demand,
        turns=(*(turn for turn in base.turns if turn.from_section not in turning), *turns),
        lights=read_road_lights(sheets["road_lights.csv"], names, base.lights),
        car_parks=base.car_parks + read_car_parks(sheets["car_parks.csv"], names),
        sensors=base.sensors + read_sensors(sheets["road_sensors.csv"], names),
    )


def _report_strays(tables: Mapping[str, Table]) -> None:
    for table in () if tables[SECTIONS].findings.has_errors else tables.values():
        if table:
            table.findings.error(
                "road.no_network",
                "this table is about roads, and the scenario has none. Add roads.csv and "
                "road_nodes.csv, or a map with roads, or remove the table.",
            )


def _check_times(settings: RoadSettings, findings: Findings) -> None:
    start = settings.start or 0
    if settings.end is not None and settings.end <= start:
        findings.error(
            "settings.bad_value",
            f"road.to ({format_clock(settings.end)}) is not after road.from "
            f"({format_clock(start)}). Write times after midnight like 24:30.",
        )
