"""Finds the junctions and the crossings that a map's signals belong to."""

from collections import defaultdict
from collections.abc import Mapping

from simcore.inputs.osm.files import Tags
from simcore.inputs.roads import map_tags
from simcore.inputs.roads.map_junctions import Junctions
from simcore.inputs.roads.map_links import Link

SIGNAL_REACH = 40.0  # m from a signal to its junction


def find_signals(
    links: list[Link], junctions: Junctions, node_tags: Mapping[int, Tags]
) -> tuple[set[int], set[int]]:
    """The junctions that have signals, and the nodes of crossings between junctions."""
    signals = {node for node, tags in node_tags.items() if map_tags.is_signal(tags)}
    for_people = {node for node, tags in node_tags.items() if map_tags.is_signalled_crossing(tags)}
    legs = defaultdict(set)
    for link in links:
        if not junctions.hold(link):
            legs[junctions.of(link.start)].add(frozenset(link.nodes[:2]))
            legs[junctions.of(link.end)].add(frozenset(link.nodes[-2:]))

    signalled, crossings = set[int](), set[int]()
    nearest: dict[int, tuple[float, int]] = {}
    for link in links:
        junction, last = junctions.of(link.end), 0.0
        # Both directions of a street have to be cut at the same nodes.
        is_cut = not crossings.isdisjoint(link.nodes)
        for node, along in zip(link.nodes, link.along, strict=True):
            if node not in signals and node not in for_people:
                continue
            ahead = link.length - along
            if node in signals and (junctions.hold(link) or node in (link.start, link.end)):
                signalled.add(junctions.of(link.start if node == link.start else link.end))
            elif node in signals and ahead <= SIGNAL_REACH and _faces(link, node, node_tags[node]):
                nearest[node] = min(nearest.get(node, (ahead, junction)), (ahead, junction))
            elif not is_cut and min(along - last, ahead) > SIGNAL_REACH:
                crossings.add(node)
                last = along
    signalled |= {junction for _, junction in nearest.values()}
    return {junction for junction in signalled if len(legs[junction]) > 1}, crossings


def _faces(link: Link, node: int, tags: Tags) -> bool:
    facing = tags.get("traffic_signals:direction", tags.get("direction"))
    way = link.courses[link.nodes.index(node) - 1].way
    return facing not in ("forward", "backward") or facing == way
