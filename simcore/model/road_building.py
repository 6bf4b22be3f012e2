"""Builds the tables that the road traffic kernel runs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from simcore.inputs.settings.keys import OperationSettings, RoadSettings
from simcore.model.course_plans import CoursePlan
from simcore.model.records import as_array, records_from
from simcore.model.road_layout import CAR, Junction, Light, RoadModel, RoadVehicle
from simcore.model.road_rates import lay_out_classes, lay_out_sources
from simcore.model.road_sections import lay_out_sections
from simcore.model.streets import lay_out_streets
from simcore.road_network.generation import RoadNetwork
from simcore.road_network.signalling import Phase

_FITS_THE_CACHE = 15_000  # sections


def build_roads(
    network: RoadNetwork,
    plans: Sequence[CoursePlan],
    settings: RoadSettings,
    operation: OperationSettings,
) -> RoadModel:
    lights = number_lights(network)
    counts = Counter(phase.node for phase in lights)
    bounds = pairwise(accumulate((counts[each.node] for each in network.junctions), initial=0))
    junctions = [
        {"first_light": first, "end_light": end, "has_priority": junction.has_priority}
        for junction, (first, end) in zip(network.junctions, bounds, strict=True)
    ]
    light_of_turn = np.array([*map(lights.get, network.phases), -1])[network.lights]
    sections, ways = lay_out_sections(network, light_of_turn, settings)
    sources, periods = lay_out_sources(network, settings.demand)
    classes, members = lay_out_classes(
        as_array(sections)["throughput"].astype(float), as_array(sources)["peak_rate"]
    )
    vehicles = (
        {"load": max(round(each.size * CAR), 1), "max_speed": each.max_speed}
        for each in network.roads.vehicles
    )
    return RoadModel(
        sections,
        ways,
        records_from(RoadVehicle, vehicles),
        sources,
        periods,
        classes,
        members,
        records_from(Light, (phase._asdict() for phase in lights)),
        records_from(Junction, junctions),
        *lay_out_streets(network, plans, lights),
        ways_of_a_type=len(ways) // len(network.roads.vehicles),
        road_count=len(network.roads.sections),
        is_large=len(sections) > _FITS_THE_CACHE,
        sway=settings.sway,
        choose_again=("always", "when_full", "never").index(settings.choose_again),
        longest_extension=operation.longest_extension,
        shortest_red=operation.shortest_red,
    )


def number_lights(network: RoadNetwork) -> dict[Phase, int]:
    """Numbers the lights so that those of one junction are in a row."""
    at_node: dict[str, dict[Phase, None]] = defaultdict(dict)
    for phase in (*network.phases, *(c.phase for each in network.crossings.values() for c in each)):
        at_node[phase.node][phase] = None
    phases = (phase for junction in network.junctions for phase in at_node[junction.node])
    return {phase: number for number, phase in enumerate(phases)}
