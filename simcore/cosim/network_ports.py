"""The network's ports, which are named like "light.main.green"."""

from collections.abc import Iterable, Iterator, Mapping

from simcore.cosim.values import Port
from simcore.routes.switch_orders import facing_moves
from simcore.scenario.scenario import Scenario

UNSET = "none"  # a switch that leads nowhere

_OF_A_PLACE = {
    "count": Port("integer", "output"),
    "present": Port("integer", "output"),
    "occupied": Port("boolean", "output"),
    "trip": Port("text", "output"),
    "line": Port("text", "output"),
}
_OF_A_LIGHT = {"green": Port("boolean", "input", False), "green_until": Port("real", "input", 0.0)}
_OF_A_TRIP = dict.fromkeys(("x", "y", "speed", "distance"), Port("real", "output", is_sampled=True))


def network_ports(scenario: Scenario, sensors: Iterable[str]) -> dict[str, Port]:
    working, track, roads = scenario.day, scenario.network.track, scenario.inputs.roads
    trips = scenario.day.timetable.trips
    stops = dict.fromkeys(stop for trip in trips for stop in trip.stops)
    ports = [
        ("vehicles", Port("text", "output", is_sampled=True)),
        *_of("sensor", sensors, _OF_A_PLACE),
        *_of("stop", stops, _OF_A_PLACE | {"hold": Port("boolean", "input", True)}),
        *_of("light", (each.fixture.name for each in working.lights), _OF_A_LIGHT),
        *_of(
            "signal",
            (each.fixture.name for each in working.signals),
            {"stop": Port("boolean", "input", True)},
        ),
        *_of("trip", (trip.name for trip in trips), _OF_A_TRIP),
    ]
    for switch in track.switches:
        choices = (*sorted(set(facing_moves(track, switch).values())), UNSET)
        ports += _of(
            "switch", [switch.id], {"position": Port("text", "input", UNSET, choices=choices)}
        )
    if roads:
        counter = {"count": Port("integer", "output", is_sampled=True)}
        ports += _of("road_sensor", (each.name for each in roads.sensors), counter)
        ports += _of("road_light", (each.section for each in roads.lights), _OF_A_LIGHT)
    return dict(ports)


def parts_of(port: str) -> tuple[str, str, str]:
    """The kind of thing, its name, which may have dots itself, and the field."""
    kind, _, rest = port.partition(".")
    name, _, field = rest.rpartition(".")
    return kind, name, field


def _of(kind: str, names: Iterable[str], fields: Mapping[str, Port]) -> Iterator[tuple[str, Port]]:
    for name in filter(None, names):
        yield from ((f"{kind}.{name}.{field}", port) for field, port in fields.items())
