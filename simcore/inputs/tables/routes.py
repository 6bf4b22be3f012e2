"""Reads routes.csv: which way each route takes at a switch."""

from dataclasses import dataclass

from simcore.inputs.sheets.cells import one_of
from simcore.inputs.sheets.table import Columns, Table

ROUTE_COLUMNS = Columns(("route", "switch", "position"))


@dataclass(frozen=True)
class SwitchOrder:
    switch: str
    position: str
    row: int


@dataclass(frozen=True)
class Routes:
    file: str
    orders: dict[str, list[SwitchOrder]]


def read_routes(table: Table) -> Routes:
    orders: dict[str, list[SwitchOrder]] = {}
    for row in table:
        route = row.required("route", str, "")
        switch = row.required("switch", str, "")
        position = row.required("position", one_of(("left", "right", "middle")), "")
        if row.valid:
            orders.setdefault(route, []).append(SwitchOrder(switch, position, row.number))
    return Routes(table.findings.file or "", orders)
