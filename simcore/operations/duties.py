"""Which vehicle runs which trips."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from simcore.inputs.tables.vehicles import VehicleType, type_named
from simcore.inputs.timetable.trips import Trip
from simcore.operations.beyond_map import Beyond, BeyondMap
from simcore.operations.inputs import DayInputs
from simcore.routes.connecting import Body
from simcore.routes.feeds.cutting import CutTrip
from simcore.routes.paths import Path, Pattern


@dataclass(frozen=True, eq=False)
class Stint:
    """A trip, or as much of it as one vehicle drives without turning back."""

    number: int  # of the trip
    trip: Trip
    path: Path
    vehicle: VehicleType
    beyond: Beyond  # of the trip

    @property
    def body(self) -> Body:
        return Body(self.vehicle.length, self.vehicle.bidirectional)

    @property
    def departure(self) -> float:
        return float(self.trip.departures[self.path.visits[0]])

    @property
    def arrival(self) -> float:
        return float(self.trip.arrivals[self.path.visits[-1]])

    @property
    def beyond_before(self) -> float | None:
        """The seconds that its vehicle has driven beyond the map, if it comes from there."""
        return None if self.path.visits[0] else self.beyond.before

    @property
    def beyond_after(self) -> float | None:
        """The seconds that its vehicle drives on beyond the map, if it goes there."""
        return self.beyond.after if self.path.visits[-1] == len(self.trip.stops) - 1 else None


Duty: TypeAlias = list[Stint]  # one vehicle's day


def assign_vehicles(
    trips: Sequence[Trip],
    cut_trips: Sequence[CutTrip],
    parts: Mapping[Pattern, Sequence[Path]],
    inputs: DayInputs,
) -> list[Duty]:
    """A duty for each block, and another wherever the block's trips overlap."""
    beyond_map = BeyondMap(cut_trips, inputs.unselected)

    def stints(number: int, beyond: Beyond) -> list[Stint]:
        trip = trips[number]
        vehicle = type_named(trip.vehicle_type, inputs.vehicle_types)
        return [Stint(number, trip, path, vehicle, beyond) for path in parts[Pattern.of(trip)]]

    def duty(day: list[int]) -> Duty:
        ends = zip(day, beyond_map.of([trips[number] for number in day]), strict=True)
        return [stint for number, beyond in ends for stint in stints(number, beyond)]

    return [*map(duty, by_block([*enumerate(trips)], use_blocks=inputs.use_blocks))]


def by_block(numbered: Sequence[tuple[int, Trip]], *, use_blocks: bool) -> list[list[int]]:
    """The numbers of each vehicle's trips, which must come in order of their start."""
    days: list[list[int]] = []
    of_block: dict[str, list[list[int]]] = defaultdict(list)
    ends = {number: trip.arrivals.item(-1) for number, trip in numbered}
    for number, trip in numbered:
        own = of_block[trip.block] if trip.block and use_blocks else []
        if free := [day for day in own if ends[day[-1]] <= trip.departures[0]]:
            max(free, key=lambda day: ends[day[-1]]).append(number)
        else:
            own.append([number])
            days.append(own[-1])
    return days


def most_at_once(duties: Sequence[Duty]) -> int:
    """How many vehicles are out at the busiest time, by the timetable."""
    return most_overlapping([(duty[0].departure, duty[-1].arrival) for duty in duties])


def most_overlapping(spans: Sequence[tuple[float, float]]) -> int:
    changes = [each for start, end in spans for each in ((start, 1), (end, -1))]
    out = most = 0
    for _, change in sorted(changes):
        out += change
        most = max(most, out)
    return max(most, min(len(spans), 1))
