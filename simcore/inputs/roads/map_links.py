"""Joins a map's ways into links, each of which leads one way from a junction to the next."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple, TypeVar

from simcore.inputs.drawing import Point
from simcore.inputs.osm.files import Tags, Way
from simcore.inputs.osm.ways import neighbours_in
from simcore.inputs.roads import map_tags

T = TypeVar("T")


class Course(NamedTuple):
    """A map's way, driven in one direction."""

    id: int
    way: str  # "forward" or "backward"
    tags: Tags


@dataclass(frozen=True, eq=False)
class Link:
    nodes: list[int]
    points: list[Point]
    courses: list[Course]  # from each node to the next

    @property
    def start(self) -> int:
        return self.nodes[0]

    @property
    def end(self) -> int:
        return self.nodes[-1]

    @cached_property
    def along(self) -> list[float]:
        """How far each node is from the start."""
        return [0.0, *accumulate(map(math.dist, self.points, self.points[1:]))]

    @cached_property
    def length(self) -> float:
        return self.along[-1]

    @cached_property
    def stretches(self) -> list[tuple[Course, float]]:
        """Each course with its length."""
        chords = groupby(zip(self.courses, pairwise(self.along), strict=True), lambda c: c[0])
        return [(course, sum(b - a for _, (a, b) in own)) for course, own in chords]

    @cached_property
    def tags(self) -> Tags:
        """The tags of its longest way."""
        return max(self.stretches, key=lambda stretch: stretch[1])[0].tags

    def mostly(self, value: Callable[[Course], T]) -> T:
        if len(self.stretches) == 1:
            return value(self.courses[0])
        metres: dict[T, float] = defaultdict(float)
        for course, length in self.stretches:
            metres[value(course)] += length
        return max(metres, key=metres.__getitem__)

    def is_reverse_of(self, other: "Link") -> bool:
        return self.nodes[:2] == other.nodes[:-3:-1]

    def cut_at(self, nodes: set[int]) -> Iterator["Link"]:
        inner = [i for i, node in enumerate(self.nodes[1:-1], 1) if node in nodes]
        if not inner:
            yield self
            return
        for a, b in pairwise([0, *inner, len(self.courses)]):
            yield Link(self.nodes[a : b + 1], self.points[a : b + 1], self.courses[a:b])


def join_ways(runs: list[Way], points: dict[int, Point]) -> list[Link]:
    steps: dict[tuple[int, int], Course] = {}
    for run in runs:
        for way in map_tags.ways_open(run.tags):
            nodes = run.nodes if way == "forward" else run.nodes[::-1]
            steps |= dict.fromkeys(pairwise(nodes), Course(run.id, way, run.tags))
    neighbours = neighbours_in(runs)

    def is_passed(node: int) -> bool:
        if len(neighbours[node]) != 2:
            return False
        a, b = neighbours[node]
        return all(((p, node) in steps) == ((node, q) in steps) for p, q in ((a, b), (b, a)))

    ends = {node for node in neighbours if not is_passed(node)}
    links, done = [], set[tuple[int, int]]()
    # What is left after the junctions are rings that meet no other road.
    for step in sorted(steps, key=lambda step: (step[0] not in ends, step)):
        if step in done:
            continue
        nodes = list(step)
        ends.add(nodes[0])
        while nodes[-1] not in ends:
            a, b = neighbours[nodes[-1]]
            nodes.append(b if a == nodes[-2] else a)
        done.update(pairwise(nodes))
        links.append(Link(nodes, [points[n] for n in nodes], [steps[s] for s in pairwise(nodes)]))
    return links


def by_node(links: list[Link], end: int) -> dict[int, list[Link]]:
    """The links that start (0) or end (-1) at each node."""
    found = defaultdict(list)
    for link in links:
        found[link.nodes[end]].append(link)
    return found
