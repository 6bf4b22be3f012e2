"""Reads road_demand.csv."""

from simcore.findings import quoted
from simcore.inputs.roads.content import Demand
from simcore.inputs.roads.names import RoadNames
from simcore.inputs.roads.sheet import Sheet
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns
from simcore.inputs.tables.periods import read_period

DEMAND_COLUMNS = Columns(("origin", "vehicles_per_hour"), ("destination", "road_vehicle", "period"))


def read_demand(sheet: Sheet, names: RoadNames) -> tuple[Demand, ...]:
    demand = tuple(
        map(
            Demand,
            names.sections_in(sheet, "origin"),
            [each / 3600 for each in sheet.required("vehicles_per_hour", number(0, 100_000))],
            sheet.origins,
            names.sections_in(sheet, "destination", is_required=False),
            names.types_in(sheet),
            sheet.optional("period", read_period, ""),
        )
    )
    for index, each in enumerate(demand):
        vehicle = each.vehicle or names.types[0]
        if each.rate > 0 and names.is_closed(each.from_section, vehicle):
            sheet.reject(
                index,
                "road.closed",
                f"section {quoted(each.from_section)} is closed to {quoted(vehicle)}. Choose "
                "another origin or type.",
            )
    return demand
