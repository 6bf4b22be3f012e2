"""The roads' sections, named as a planner would, each on its own side of its street."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.atlas.shapes import Line
from simcore.inputs.drawing import Point
from simcore.inputs.roads.content import Section
from simcore.road_network.generation import RoadNetwork

_DETAIL = 1.0  # m
_OUTLYING, _OUTSKIRTS = 0.01, 0.2  # shares of the sections' ends, and of the others' extent
_ASIDE = (2.0, 5.0)  # m from the centre line, on a small map and on a large one


@dataclass(frozen=True)
class Streets:
    """The lists go by section."""

    ids: list[str]
    titles: list[str]
    lines: list[Line]
    hours: tuple[int, int]  # in which the traffic is measured
    driving_side: str = "right"

    @staticmethod
    def of(network: RoadNetwork, driving_side: str) -> "Streets":
        sections = network.roads.sections
        lines = _beside_centre_lines(sections, 1 if driving_side == "right" else -1)
        ids = [each.id for each in sections]
        return Streets(ids, [*_titles(sections)], lines, network.hours, driving_side)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {section: number for number, section in enumerate(self.ids)}

    @cached_property
    def core(self) -> list[Line]:
        """The lines where most of the network lies. A map's single roads can run on for miles."""
        ends = np.array([end for line in self.lines for end in (line[0], line[-1])])
        low = np.quantile(ends, _OUTLYING, axis=0, method="lower")
        high = np.quantile(ends, 1 - _OUTLYING, axis=0, method="higher")
        is_near = np.abs(ends - (low + high) / 2) <= (high - low).max() * (0.5 + _OUTSKIRTS)
        return [*compress(self.lines, is_near.reshape(-1, 4).all(axis=1))]

    def title(self, section: str) -> str:
        return self.titles[self.numbers[section]]

    def line(self, section: str) -> Line:
        return self.lines[self.numbers[section]]

    def middle(self, section: str) -> Point:
        line = self.line(section)
        (x0, y0), (x1, y1) = line[(len(line) - 1) // 2], line[len(line) // 2]
        return round((x0 + x1) / 2, 1), round((y0 + y1) / 2, 1)


def _titles(sections: Sequence[Section]) -> Iterator[str]:
    meeting: dict[str, list[str]] = defaultdict(list)
    for section in sections:
        if section.name:
            meeting[section.from_node].append(section.name)
            meeting[section.to_node].append(section.name)
    for section in sections:
        other = next((name for name in meeting[section.to_node] if name != section.name), None)
        title = f"{section.name or f'Section {section.id}'}, {_heading(section)}bound"
        yield f"{title} before {other}" if other else title


def _heading(section: Section) -> str:
    (x0, y0), (x1, y1) = section.points[0], section.points[-1]
    if abs(x1 - x0) >= abs(y1 - y0):
        return "east" if x1 > x0 else "west"
    return "north" if y1 > y0 else "south"


def _beside_centre_lines(sections: Sequence[Section], to_the_right: int) -> list[Line]:
    """All at once, since there may be a hundred thousand."""
    owners = np.arange(len(sections)).repeat([len(each.points) for each in sections])
    drawn = shapely.linestrings([p for each in sections for p in each.points], indices=owners)
    simple = shapely.simplify(drawn, _DETAIL, preserve_topology=False)
    points, owners = shapely.get_coordinates(simple, return_index=True)
    steps = _unit(np.diff(points, axis=0)) * (np.diff(owners) == 0)[:, None]
    along = _unit(np.pad(steps, ((1, 0), (0, 0))) + np.pad(steps, ((0, 1), (0, 0))))
    aside = to_the_right * np.clip(np.ptp(points, axis=0).max() / 250, *_ASIDE)
    moved = [(x, y) for x, y in (points + aside * along[:, ::-1] * [1, -1]).round(1).tolist()]
    starts = np.searchsorted(owners, np.arange(len(sections) + 1)).tolist()
    return [moved[start:end] for start, end in pairwise(starts)]


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9))
