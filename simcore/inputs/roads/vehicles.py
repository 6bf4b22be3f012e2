"""Reads road_vehicles.csv."""

from simcore.inputs.roads.content import RoadVehicle
from simcore.inputs.roads.sheet import Sheet
from simcore.inputs.settings.keys import FASTEST_KMH, SLOWEST_KMH
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns

ROAD_VEHICLE_COLUMNS = Columns(("road_vehicle", "size"), ("max_speed_kmh",))
MOST_TYPES = 8


def read_road_vehicles(sheet: Sheet) -> tuple[RoadVehicle, ...]:
    rows = zip(
        sheet.own_ids("road_vehicle"),
        sheet.required("size", number(0.1, 20)),
        sheet.optional("max_speed_kmh", number(SLOWEST_KMH, FASTEST_KMH), float(FASTEST_KMH)),
        strict=True,
    )
    vehicles = tuple(RoadVehicle(name, size, kmh / 3.6) for name, size, kmh in rows if name)
    if len(vehicles) > MOST_TYPES:
        sheet.reject(
            MOST_TYPES,
            "road.too_many_types",
            f"there are {len(vehicles)} types, and the limit is {MOST_TYPES}. Join similar ones.",
        )
    return vehicles
