"""A timetable that came as a table, whole again, and the tables that it refers to."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.tables.routes import ROUTE_COLUMNS
from simcore.inputs.tables.vehicles import VEHICLE_COLUMNS, VehicleType
from simcore.inputs.tables.writing import as_csv
from simcore.inputs.timetable.selection import selected
from simcore.inputs.timetable.trips import Trip
from simcore.publishing.blocks import FreshNames, Working, blocks_apart


def with_unstudied_trips(inputs: Inputs, trips: Sequence[Trip], findings: Findings) -> list[Trip]:
    """Adds the trips of the lines and hours that were not studied, unchanged."""
    studied = {t.name for t in (*trips, *selected(inputs.all_trips, inputs.settings.timetable))}
    if not (others := [trip for trip in inputs.all_trips if trip.name not in studied]):
        return [*trips]
    old, new = _workings([*inputs.timetable.trips, *others]), _workings(trips)
    fresh = FreshNames(working.block for working in old.values())
    blocks = blocks_apart(old, new, lambda *_: True, fresh, findings)
    whole = [*others, *(replace(trip, block=blocks[trip.name]) for trip in trips)]
    return sorted(whole, key=lambda trip: (trip.departures[0], trip.name))


def tables_beside(inputs: Inputs) -> dict[str, bytes]:
    """The routes' switches and the vehicle types, where the scenario has any of its own."""
    tables, types = {}, [*inputs.vehicle_types.values()]
    if orders := inputs.routes.orders:
        rows = ((route, o.switch, o.position) for route, own in orders.items() for o in own)
        tables["routes.csv"] = as_csv(ROUTE_COLUMNS.known, rows)
    if types != [VehicleType()]:
        tables["vehicles.csv"] = as_csv(VEHICLE_COLUMNS.known, map(_cells, types))
    return tables


def _workings(trips: Iterable[Trip]) -> dict[str, Working]:
    return {t.name: Working(t.block, "", t.departures[0], t.arrivals[-1]) for t in trips}


def _cells(each: VehicleType) -> list[str]:
    numbers = each.length, each.max_speed * 3.6, each.acceleration, each.braking, each.weight
    return [
        each.name,
        *(f"{number:.12g}" for number in numbers),
        "yes" if each.bidirectional else "no",
        *("" if n is None else f"{n:.12g}" for n in (each.priority, each.capacity, each.seats)),
    ]
