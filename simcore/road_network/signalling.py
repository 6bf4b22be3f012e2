"""The junctions that have lights, and which light a turn or a tram obeys."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from simcore.arrays import Ints
from simcore.inputs.roads.content import RoadLight, Roads, Section
from simcore.road_network.headings import degrees_left, end_heading, start_heading
from simcore.road_network.turns import Turns

_MARGIN = 7.0  # m from the ends of a junction's sections to its stop lines
_ALONGSIDE = 45.0  # degrees
_INTERGREEN, _SHORTEST_GREEN = 3.0, 5.0  # s


class Phase(NamedTuple):
    """The lights of a junction that have the same timing."""

    node: str
    cycle: float
    start: float
    green: float

    @staticmethod
    def of(node: str, light: RoadLight) -> "Phase":
        return Phase(node, light.cycle, light.offset % light.cycle, light.green)


class Approach(NamedTuple):
    section: Section
    onward: Section | None  # if its light is for one turn
    phase: Phase


@dataclass(frozen=True)
class LitJunction:
    node: str
    area: shapely.Geometry
    approaches: list[Approach]
    unlit: list[Section]  # that arrive there too
    has_priority: bool

    def phase_for_tram(self, arriving: float, leaving: float) -> Phase | None:
        """The phase of the cars that go a tram's way. With none, it goes when all cars stand."""

        def angle(approach: Approach) -> float:
            return abs(degrees_left(end_heading(approach.section), arriving))

        def misfit(approach: Approach) -> tuple[float, float]:
            onward = approach.onward
            turn = abs(degrees_left(start_heading(onward), leaving)) if onward else _ALONGSIDE
            return min(angle(approach), 180.0 + _ALONGSIDE - angle(approach)), turn

        best = min(self.approaches, key=misfit)
        if misfit(best)[0] <= _ALONGSIDE:
            return best.phase
        if any(abs(degrees_left(end_heading(each), arriving)) < _ALONGSIDE for each in self.unlit):
            return None
        is_along = misfit(best)[0] < 2 * _ALONGSIDE and angle(best) > 180.0 - _ALONGSIDE
        return best.phase if is_along else self._all_red() or best.phase

    def _all_red(self) -> Phase | None:
        phases = {approach.phase for approach in self.approaches}
        cycle = self.approaches[0].phase.cycle
        ends = ((phase.start + phase.green) % cycle for phase in phases)
        gaps = [
            (min((phase.start - end) % cycle for phase in phases), end)
            for end in ends
            if all(round((end - phase.start) % cycle, 6) >= phase.green for phase in phases)
        ]
        length, start = max(gaps, default=(0.0, 0.0))
        green = length - 2 * _INTERGREEN
        is_enough = green >= _SHORTEST_GREEN
        return Phase(self.node, cycle, (start + _INTERGREEN) % cycle, green) if is_enough else None


def lit_junctions(roads: Roads, turns: Turns) -> list[LitJunction]:
    def section(name: str) -> Section:
        return roads.sections[turns.numbers[name]]

    lights, arriving, ends = defaultdict(list), defaultdict(list), defaultdict(list)
    for light in roads.lights:
        lights[section(light.section).to_node].append(light)
    for each in roads.sections:
        if each.to_node in lights:
            arriving[each.to_node].append(each)
            ends[each.to_node].append(each.points[-1])
        if each.from_node in lights:
            ends[each.from_node].append(each.points[0])
    return [
        LitJunction(
            node,
            shapely.MultiPoint(ends[node]).convex_hull.buffer(_MARGIN, quad_segs=4),
            [
                Approach(
                    section(light.section),
                    section(light.to_section) if light.to_section in turns.numbers else None,
                    Phase.of(node, light),
                )
                for light in own
            ],
            [each for each in arriving[node] if all(light.section != each.id for light in own)],
            any(light.has_priority for light in own),
        )
        for node, own in lights.items()
    ]


def phases_of_turns(roads: Roads, turns: Turns) -> tuple[list[Phase], Ints]:
    """The phases, and the number of each turn's phase, with -1 for no light."""
    phases: dict[Phase, int] = {}
    of_turn = np.full(len(turns.source), -1)
    for light in sorted(roads.lights, key=lambda light: bool(light.to_section)):
        section = turns.numbers[light.section]
        number = phases.setdefault(Phase.of(roads.sections[section].to_node, light), len(phases))
        if not light.to_section:
            of_turn[turns.of_section(section)] = number
        elif (turn := turns.between(light.section, light.to_section)) is not None:
            of_turn[turn] = number
    return list(phases), of_turn
