"""Lays out where each course shares a road's lane, and where it waits at a road's lights."""

import math
from collections.abc import Iterator, Mapping, Sequence

from simcore.model.course_plans import CoursePlan
from simcore.model.gates import GatePlan, out_of_junctions
from simcore.model.records import NONE, Records, records_from
from simcore.model.road_layout import StopLine, Street, StreetCourse
from simcore.model.rounding import all_rounded, rounded
from simcore.road_network.generation import RoadNetwork
from simcore.road_network.sharing import Crossing, Shared
from simcore.road_network.signalling import Phase

_PAST_THE_LINE = 12.0  # m; a stop this far into a junction is still before its light
_APART = 10.0  # m between stop lines, so that no tram needs two lights green at once


def lay_out_streets(
    network: RoadNetwork, plans: Sequence[CoursePlan], lights: Mapping[Phase, int]
) -> tuple[Records[StreetCourse], Records[Street], Records[StopLine]]:
    junctions = {junction.node: number for number, junction in enumerate(network.junctions)}
    courses, streets, lines = (list[dict[str, float]]() for _ in range(3))
    for plan in plans:
        courses.append({"first_street": len(streets), "first_stop_line": len(lines)})
        shared = [*network.shared[plan.path], Shared(math.inf, math.inf, NONE, math.inf)]
        streets += (each._asdict() for each in shared)
        lines += (
            {"position": position, "junction": junctions[phase.node], "light": lights[phase]}
            for position, phase in _stop_lines(plan, network.crossings[plan.path])
        )
        lines.append({"position": math.inf, "junction": NONE, "light": NONE})
    return (
        records_from(StreetCourse, courses),
        records_from(Street, streets),
        records_from(StopLine, lines),
    )


def _stop_lines(plan: CoursePlan, crossings: Sequence[Crossing]) -> Iterator[Crossing]:
    """A tram waits for a light before the junction of the tracks, if the light lies in that."""
    path, calls, earliest = plan.path, all_rounded(plan.path.calls), rounded(plan.path.entry)
    for position, phase in crossings:
        stops = calls[(calls >= position) & (calls <= position + _PAST_THE_LINE)]
        at = float(stops[0]) if len(stops) else rounded(position)
        (moved,) = out_of_junctions([GatePlan(position=at)], plan.passages, path)
        at = moved.position if moved.position >= earliest else at
        if earliest <= at < rounded(path.end):
            earliest = at + _APART
            yield Crossing(at, phase)
