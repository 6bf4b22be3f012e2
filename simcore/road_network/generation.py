"""From what was read about the roads to the network that their traffic runs on."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.cache.stages import StageCache
from simcore.findings import Findings, quoted
from simcore.inputs.roads.content import Roads, Section
from simcore.inputs.settings.keys import RoadSettings
from simcore.inputs.tables.equipment import Light
from simcore.inputs.timetable.trips import Trip
from simcore.road_network.demand import expected_trips, measured_hours
from simcore.road_network.giving_way import find_rivals
from simcore.road_network.routing import Router
from simcore.road_network.sharing import Crossing, Overlay, Shared
from simcore.road_network.signalling import LitJunction, Phase, lit_junctions, phases_of_turns
from simcore.road_network.turns import Turns
from simcore.routes.fixtures import Placed
from simcore.routes.paths import Path
from simcore.track.graph import Track


@dataclass(frozen=True)
class RoadInputs:
    roads: Roads
    settings: RoadSettings
    driving_side: str
    has_levels: bool  # whether the track's heights say what passes over what


@dataclass(frozen=True)
class RoadNetwork:
    """`rivals`, `lights` and each row of `chances` go by turn."""

    roads: Roads
    hours: tuple[int, int]  # in which the traffic is measured
    expected_vehicles: float  # that come in those hours
    turns: Turns
    chances: Floats  # a row for each type of vehicle
    rivals: Ints
    lights: Ints
    phases: list[Phase]
    junctions: list[LitJunction]
    shared: dict[Path, list[Shared]]
    crossings: dict[Path, list[Crossing]]

    @property
    def tram_sections(self) -> set[int]:
        return {each.section for along in self.shared.values() for each in along}


def generate_roads(
    inputs: RoadInputs,
    trips: Sequence[Trip],
    track: Track,
    paths: Sequence[Path],
    cache: StageCache,
    findings: Findings,
) -> RoadNetwork:
    hours = measured_hours(inputs.settings, trips, inputs.roads.demand, findings)
    if not paths:
        return _without_trams(inputs, hours, findings)
    network = cache.in_memory(_without_trams)(inputs, hours, findings)
    roads = network.roads
    overlay = Overlay(track, roads.sections, network.junctions, has_levels=inputs.has_levels)
    shared = {path: list(overlay.shared(path)) for path in paths}
    crossings = {path: list(overlay.crossings(path)) for path in paths}
    with_track = {each.section for along in shared.values() for each in along}
    if not (with_track or any(crossings.values())):
        findings.about(roads.sections[0].origin.file).warning(
            "road.apart",
            "no tram runs in a road or passes its lights, so neither affects the other. Check that "
            "the roads have the drawing's coordinates.",
        )
    in_traffic = {
        path: [each for each in along if roads.sections[each.section].tram != "reserved"]
        for path, along in shared.items()
    }
    narrowed = _with_lanes_given_up(roads, with_track)
    return replace(network, roads=narrowed, shared=in_traffic, crossings=crossings)


def _without_trams(inputs: RoadInputs, hours: tuple[int, int], findings: Findings) -> RoadNetwork:
    roads, turns = inputs.roads, Turns.of(inputs.roads)
    phases, lights = phases_of_turns(roads, turns)
    router = Router(roads, turns, lights >= 0, hours, findings)
    roads = replace(roads, demand=router.possible_demand())
    router = replace(router, roads=roads)
    chances = np.array([router.chances(vehicle.name) for vehicle in roads.vehicles])
    expected = float(expected_trips(roads.demand, hours).sum()) * inputs.settings.demand
    if not findings.has_errors_anywhere:
        _report_idle_roads(roads, turns, chances, expected, findings)
    return RoadNetwork(
        roads=roads,
        hours=hours,
        expected_vehicles=expected,
        turns=turns,
        chances=chances,
        rivals=find_rivals(roads, turns, lights >= 0, inputs.driving_side),
        lights=lights,
        phases=phases,
        junctions=lit_junctions(roads, turns),
        shared={},
        crossings={},
    )


def report_tram_lights(
    network: RoadNetwork, lights: Sequence[Placed[Light]], findings: Findings
) -> None:
    for placed in lights:
        if not placed.fixture.origin.is_assumed and any(
            each.start <= position <= each.end
            for path, along in network.shared.items()
            for position in path.positions_of(placed.offsets)
            for each in along
        ):
            light = placed.fixture
            findings.about(light.origin.file).warning(
                "road.tram_light",
                f"light {quoted(light.name)} stands on shared track, and holds only the trams. For "
                "one that the cars obey too, end a section there and give it in road_lights.csv.",
                light.origin.row,
                light.point,
            )


def _with_lanes_given_up(roads: Roads, with_track: Collection[int]) -> Roads:
    def narrowed(section: Section) -> Section:
        if not section.gives_up_lane or section.lanes == 1:
            return section
        share = (section.lanes - 1) / section.lanes
        section = replace(
            section,
            lanes=section.lanes - 1,
            capacity=section.capacity and max(section.capacity * share, 1.0),
            throughput=section.throughput and section.throughput * share,
        )
        return replace(section, initial=int(section.initial * share))

    sections = (narrowed(s) if n in with_track else s for n, s in enumerate(roads.sections))
    return replace(roads, sections=tuple(sections))


def _report_idle_roads(
    roads: Roads, turns: Turns, chances: Floats, expected: float, findings: Findings
) -> None:
    for number in np.flatnonzero(turns.total(chances.sum(axis=0)) == 0).tolist():
        section = roads.sections[number]
        if len(turns.of_section(number)) == 1:
            findings.about(section.origin.file).warning(
                "road.dead_end",
                f"section {quoted(section.id)} is a dead end, so no traffic turns into it. If "
                "vehicles leave the network there, write yes under exit.",
                section.origin.row,
                section.points[-1],
            )
    if not (expected or any(s.initial for s in roads.sections)):
        findings.about(roads.sections[0].origin.file).warning(
            "road.no_traffic",
            "the roads have no traffic in the measured hours. Give some in road_demand.csv, or "
            "check road.demand, road.from and road.to.",
        )
