"""Reads vehicles.csv."""

from collections.abc import Mapping
from dataclasses import dataclass

from simcore.findings import quoted
from simcore.inputs.sheets.cells import number, yes_or_no
from simcore.inputs.sheets.table import Columns, Table

VEHICLE_COLUMNS = Columns(
    ("vehicle_type", "length", "max_speed_kmh", "acceleration", "braking"),
    ("weight", "bidirectional", "priority", "capacity", "seats", "tonnes"),
)

_PLACES_PER_METRE, _SEATED = 6.5, 0.3  # at four who stand on a square metre
_TONNES_PER_METRE = 1.3
_LIGHTEST, _HEAVIEST = 0.9, 2.0  # t a metre, of real trams


@dataclass(frozen=True)
class VehicleType:
    name: str = "tram"
    length: float = 30.0
    max_speed: float = 70 / 3.6
    acceleration: float = 1.0
    braking: float = 1.2
    weight: float = 1.0  # of its delay in SWDI
    bidirectional: bool = True
    priority: float = 0.0  # at junctions; the highest goes first
    capacity: int | None = None  # of passengers, seated and standing
    seats: int | None = None
    tonnes: float | None = None  # empty

    @property
    def mass(self) -> float:
        """In kg and empty: as given, or the usual one for its length."""
        return 1000 * (self.tonnes or _TONNES_PER_METRE * self.length)

    @property
    def places(self) -> int:
        """Its capacity, or the usual one for its length."""
        usual = max(round(_PLACES_PER_METRE * self.length), self.seats or 0)
        return usual if self.capacity is None else self.capacity

    @property
    def seated(self) -> int:
        return round(_SEATED * self.places) if self.seats is None else min(self.seats, self.places)

    @property
    def cost_of_stopping(self) -> float:
        """The seconds lost by braking and starting again, for each m/s of speed."""
        return 0.5 / self.acceleration + 0.5 / self.braking


def type_named(name: str, types: Mapping[str, VehicleType]) -> VehicleType:
    return types.get(name) or next(iter(types.values()))


def _is_like_a_mass(vehicle: VehicleType) -> bool:
    return vehicle.weight > 1 and _LIGHTEST <= vehicle.weight / vehicle.length <= _HEAVIEST


def read_vehicle_types(table: Table) -> dict[str, VehicleType]:
    """The types by name. The first is the default."""
    usual = VehicleType()
    types: dict[str, VehicleType] = {}
    for row in table:
        vehicle = VehicleType(
            name=row.required("vehicle_type", str, ""),
            length=row.required("length", number(1, 1000), usual.length),
            max_speed=row.required("max_speed_kmh", number(1, 400), usual.max_speed * 3.6) / 3.6,
            acceleration=row.required("acceleration", number(0.01, 10), usual.acceleration),
            braking=row.required("braking", number(0.01, 10), usual.braking),
            weight=row.optional("weight", number(0, 1e6), usual.weight),
            bidirectional=row.optional("bidirectional", yes_or_no, usual.bidirectional),
            priority=row.optional("priority", number(-1000, 1000), usual.priority),
            capacity=row.optional("capacity", lambda text: round(number(1, 1e6)(text)), None),
            seats=row.optional("seats", lambda text: round(number(0, 1e6)(text)), None),
            tonnes=row.optional("tonnes", number(1, 5000), None),
        )
        if (vehicle.seats or 0) > vehicle.places:
            row.reject("table.bad_value", "seats is above capacity, which includes the seats.")
        if vehicle.tonnes is None and _is_like_a_mass(vehicle):
            row.findings.warning(
                "vehicles.weight_like_mass",
                f"weight {vehicle.weight:g} looks like a mass, but it weighs this type's delay in "
                "SWDI. For energy, give the mass in the column tonnes.",
                row.number,
            )
        if vehicle.name and types.setdefault(vehicle.name, vehicle) != vehicle:
            row.reject(
                "table.contradiction",
                f"the type {quoted(vehicle.name)} is described twice. Rename or remove one.",
            )
    return types or {usual.name: usual}
