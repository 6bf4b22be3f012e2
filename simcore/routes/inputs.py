"""What the routes are made from. It holds no trip, and no time of day."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from simcore.inputs.drawing import Drawing
from simcore.inputs.settings.keys import NetworkSettings
from simcore.inputs.stops.sites import Site
from simcore.inputs.tables.routes import Routes
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.tables.vehicles import VehicleType, type_named
from simcore.inputs.timetable.trips import Timetable, Trip
from simcore.routes.connecting import Body
from simcore.routes.paths import Pattern


@dataclass(frozen=True)
class RouteInputs:
    drawing: Drawing
    sites: dict[str, Site]
    stop_map: StopMap
    switch_orders: Routes
    settings: NetworkSettings
    driving_side: str
    feed: Timetable  # its stops and shapes, if the timetable is a feed; never its trips


@dataclass(frozen=True)
class Service:
    """How many trips of each line follow a pattern, and the longest vehicle among them."""

    pattern: Pattern
    lines: dict[str, int]  # the first trip's line comes first
    body: Body  # it can reverse if all can

    @property
    def line(self) -> str:
        return next(iter(self.lines))

    @property
    def trips(self) -> int:
        return sum(self.lines.values())


def services_of(trips: Sequence[Trip], vehicles: Mapping[str, VehicleType]) -> list[Service]:
    """A service for each pattern, sorted by route and then with the busiest first."""
    alike = defaultdict(list)
    for trip in trips:
        alike[trip.route, trip.stops, trip.shape].append(trip)
    services = []
    for key, own in alike.items():
        types = [type_named(name, vehicles) for name in {trip.vehicle_type for trip in own}]
        body = Body(max(t.length for t in types), all(t.bidirectional for t in types))
        services.append(Service(Pattern(*key), dict(Counter(trip.line for trip in own)), body))
    return sorted(services, key=lambda each: (each.pattern.route, -each.trips, each.pattern.stops))
