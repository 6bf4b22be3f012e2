"""Makes one junction of nodes that lie close together, as a short section would choke a queue."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import dist

from simcore.inputs.drawing import Point
from simcore.inputs.roads.map_links import Link

SHORTEST_SECTION = 25.0  # m
WIDEST_JUNCTION = 80.0  # m; or a street with many side streets would become one junction

_SHORTEST_LOOP = 80.0  # m; a shorter way from a junction to itself is a part of it


@dataclass(frozen=True)
class Junctions:
    lowest: Mapping[int, int]  # a junction is known by the lowest id of its nodes

    def of(self, node: int) -> int:
        return self.lowest.get(node, node)

    def hold(self, link: Link) -> bool:
        return link.length < _SHORTEST_LOOP and self.of(link.start) == self.of(link.end)


def find_junctions(links: list[Link], points: dict[int, Point]) -> Junctions:
    """Merges the nodes of short links into junctions, starting with the shortest link."""
    groups: dict[int, list[int]] = {}
    short = (link for link in links if link.length < SHORTEST_SECTION)
    for link in sorted(short, key=lambda link: (link.length, link.nodes)):
        one, other = (groups.setdefault(node, [node]) for node in (link.start, link.end))
        if one is not other and all(
            dist(points[a], points[b]) <= WIDEST_JUNCTION for a in one for b in other
        ):
            one += other
            groups |= dict.fromkeys(other, one)
    return Junctions({node: min(group) for node, group in groups.items()})
