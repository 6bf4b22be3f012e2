"""Connects the ports that a federation uses to the scenario's model."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from simcore.cosim.network_ports import parts_of
from simcore.cosim.values import Port
from simcore.cosim.wiring import Calls, Mark, Shape, Wiring
from simcore.inputs.tables.equipment import Fixture
from simcore.model.records import as_array
from simcore.model.road_building import number_lights
from simcore.routes.fixtures import Placed
from simcore.routes.paths import Path
from simcore.routes.switch_orders import facing_moves
from simcore.scenario.scenario import Scenario

_PAST = 0.01  # m; a vehicle that stands at a sensor has not passed it

Sensors = Sequence[tuple[Placed[Fixture], float]]  # each with the length of its stretch


def connect(
    scenario: Scenario, ports: Mapping[str, Port], linked: list[str], sensors: Sensors
) -> tuple[Scenario, Wiring]:
    """The scenario gains a gate at each switch that is commanded."""
    places = {f"{kind}.{name}" for kind, name, _ in map(parts_of, ports)}
    scenario, controls = _with_controls(scenario, places)
    trips, working = scenario.day.timetable.trips, scenario.day
    lengths = as_array(scenario.model.courses)["length"].tolist()
    needs_shapes = "vehicles" in ports or any(place.startswith("trip.") for place in places)
    used = [each for each in sensors if f"sensor.{each[0].fixture.name}" in places]
    wiring = Wiring(
        ports=dict(ports),
        linked=linked,
        trips=[(trip.name, trip.line) for trip in trips],
        trip_of_movement=np.array([each.stint.number for each in working.movements], dtype=int),
        marks=[
            sorted(_marks(path, length, used))
            for path, length in zip(scenario.course_paths, lengths, strict=True)
        ],
        stops=_stops(scenario, places),
        shapes=[
            Shape(path.line.distance + path.link_starts[0], path.line.xy)
            for path in (scenario.course_paths if needs_shapes else ())
        ],
        controls=controls,
        road_lights=_road_lights(scenario, places),
        road_sensors={
            f"road_sensor.{sensor.name}": roads.turns.numbers[sensor.section]
            for roads in filter(None, [scenario.road_network])
            for sensor in roads.roads.sensors
        },
        last_arrival=max(
            [trip.arrivals[-1] for trip in trips]
            + [*(scenario.roads.hours if scenario.roads else ())]
        ),
    )
    return scenario, wiring


def _with_controls(
    scenario: Scenario, places: Collection[str]
) -> tuple[Scenario, dict[str, list[tuple[int, str]]]]:
    network, working = scenario.network, scenario.day
    named = [
        *((f"signal.{each.fixture.name}", "") for each in working.signals),
        *((f"light.{each.fixture.name}", "") for each in working.lights),
        *(("", "") for _ in working.incidents),
    ]
    branches = []
    for switch in (each for each in network.track.switches if f"switch.{each.id}" in places):
        for (_, branch), position in facing_moves(network.track, switch).items():
            if branch not in branches:
                branches.append(branch)
                named.append((f"switch.{switch.id}", position))
    if branches:
        scenario = scenario.with_day(replace(working, branches=tuple(branches)))
    controls = defaultdict(list)
    for number, (place, position) in enumerate(named):
        if place in places:
            controls[place].append((number, position))
    return scenario, dict(controls)


def _marks(path: Path, vehicle_length: float, sensors: Sensors) -> Iterator[Mark]:
    for placed, length in sensors:
        place = f"sensor.{placed.fixture.name}"
        for position in path.positions_of(placed.offsets):
            start, end = position + _PAST, position + length + vehicle_length + _PAST
            if start < path.end and end > path.entry:
                yield Mark(start, place, 1, start > path.entry)
                yield Mark(end, place, -1, False)


def _stops(scenario: Scenario, places: Collection[str]) -> dict[str, Calls]:
    trips, found = scenario.day.timetable.trips, defaultdict(list)
    calls = ((number, stop) for number, trip in enumerate(trips) for stop in trip.stops)
    for visit, (trip, stop) in enumerate(calls):
        if (place := f"stop.{stop}") in places:
            found[place].append((visit, trip, scenario.model.visits[visit].platform))
    return {place: Calls(*np.array(rows).T) for place, rows in found.items()}


def _road_lights(scenario: Scenario, places: Collection[str]) -> dict[str, list[int]]:
    if not (network := scenario.road_network):
        return {}
    numbers, lights = number_lights(network), defaultdict(list)
    for approach in (each for junction in network.junctions for each in junction.approaches):
        if (place := f"road_light.{approach.section.id}") in places and approach.phase in numbers:
            lights[place].append(numbers[approach.phase])
    return dict(lights)
