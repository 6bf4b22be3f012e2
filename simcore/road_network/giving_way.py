"""Who gives way to whom, where there is no light."""

from collections import defaultdict

import numpy as np

from simcore.arrays import Bools, Ints
from simcore.inputs.roads.content import Roads
from simcore.road_network.headings import degrees_left, end_heading, start_heading
from simcore.road_network.turns import OUT, Turns

_ALONGSIDE, _ONCOMING, _TURNING = 30.0, 150.0, 45.0  # degrees


def find_rivals(roads: Roads, turns: Turns, has_light: Bools, driving_side: str) -> Ints:
    """For each turn the two main sections that it gives way to, with -1 for none."""
    sections, side = roads.sections, 1 if driving_side == "right" else -1
    starts, ends = [*map(start_heading, sections)], [*map(end_heading, sections)]
    arriving = defaultdict(list)
    for number in sorted(
        range(len(sections)), key=lambda n: (-sections[n].rank, -sections[n].lanes)
    ):
        if not sections[number].is_exit:
            arriving[sections[number].to_node].append(number)
    rivals = np.full((len(turns.source), 2), -1)
    rows = zip(turns.source.tolist(), turns.target.tolist(), has_light.tolist(), strict=True)
    for index, (own, target, is_lit) in enumerate(rows):
        if target != OUT and not is_lit:
            bend, rank = side * degrees_left(ends[own], starts[target]), sections[own].rank
            found = [
                other
                for other in arriving[sections[own].to_node]
                if other != own
                and sections[other].rank >= rank
                and _yields(
                    bend, side * degrees_left(ends[own], ends[other]), sections[other].rank > rank
                )
            ][:2]
            rivals[index, : len(found)] = found
    for turn in roads.turns:
        if turn.gives_way_to is not None:
            named = [turns.numbers[name] for name in turn.gives_way_to]
            rivals[turns.between(turn.from_section, turn.to_section)] = [*named, -1, -1][:2]
    return rivals


def _yields(bend: float, other_heading: float, is_outranked: bool) -> bool:
    """Whether a turn gives way to traffic from the right, when driving on the right."""
    if abs(other_heading) > _ONCOMING:
        return bend > _TURNING
    if other_heading > _ALONGSIDE:
        return bend > -_TURNING
    return is_outranked
