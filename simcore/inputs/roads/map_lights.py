"""Assumed timings for the signals of a map, which says only where they stand."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from simcore.inputs.roads import map_tags
from simcore.inputs.roads.content import RoadLight, Section
from simcore.inputs.roads.map_links import Link

BETWEEN_PHASES = 4  # s
CROSSING_RED = 18  # s; at most a third of the cycle
WAVE_KMH = 40

_SHORTEST_GREEN = 6  # s
_MOST_PHASES = 3
_SAME_AXIS = math.radians(45)
_LAST_STRETCH = 20.0  # m of an approach that give its axis


def time_lights(sections: dict[Link, Section], nodes: set[str], cycle: int) -> Iterator[RoadLight]:
    """The first phases turn green in a wave that runs towards the middle of all the lights."""
    approaches = defaultdict(list)
    for link, section in sections.items():
        if section.to_node in nodes:
            approaches[section.to_node].append(link)
    if not approaches:
        return
    middle = np.median([links[0].points[-1] for links in approaches.values()], axis=0)
    for links in approaches.values():
        links.sort(key=lambda link: -_weight(link, sections[link]))
        phases = _phases(links)
        greens = _greens([_weight(phase[0], sections[phase[0]]) for phase in phases], cycle)
        offset = -round(math.dist(links[0].points[-1], middle) / (WAVE_KMH / 3.6))
        for phase, green in zip(phases, greens, strict=True):
            for section in (sections[link] for link in phase):
                yield RoadLight(section.id, cycle, green, offset % cycle, section.origin)
            offset += green + BETWEEN_PHASES


def _weight(link: Link, section: Section) -> float:
    return section.lanes * map_tags.class_of(link.tags).weight


def _phases(approaches: list[Link]) -> list[list[Link]]:
    """Groups the approaches into phases, by the axis along which they come in."""
    phases = [approaches[:1]]
    for link in approaches[1:]:
        angles = [abs(math.remainder(_heading(link) - _heading(p[0]), math.pi)) for p in phases]
        if min(angles) > _SAME_AXIS and len(phases) < _MOST_PHASES:
            phases.append([link])
        else:
            phases[angles.index(min(angles))].append(link)
    if len(phases) == 1 and len(approaches) > 2:  # a fork or a flat crossing, whose streams meet
        first, *others = approaches
        facing = max(others, key=lambda link: -math.cos(_heading(link) - _heading(first)))
        return [[first, facing], [link for link in others if link is not facing]]
    return phases


def _heading(link: Link) -> float:
    back = max(0, int(np.searchsorted(link.along, link.length - _LAST_STRETCH)) - 1)
    (x, y), (end_x, end_y) = link.points[back], link.points[-1]
    return math.atan2(end_y - y, end_x - x)


def _greens(weights: list[float], cycle: int) -> list[int]:
    if len(weights) == 1:
        return [cycle - min(CROSSING_RED, cycle // 3)]
    spare = cycle - len(weights) * (BETWEEN_PHASES + _SHORTEST_GREEN)
    shares = [int(spare * weight / sum(weights)) for weight in weights]
    shares[0] += spare - sum(shares)
    return [_SHORTEST_GREEN + share for share in shares]
