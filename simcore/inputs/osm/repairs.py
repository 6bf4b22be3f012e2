"""What is done to a map's ways before they become track."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

from simcore.findings import Findings, counted
from simcore.inputs.osm import tags as osm_tags

if TYPE_CHECKING:
    from simcore.inputs.osm.files import Way


def in_use(ways: Mapping[int, "Way"], findings: Findings) -> dict[int, "Way"]:
    unused = {way.id for way in ways.values() if not osm_tags.is_in_use(way.tags)}
    if unused:
        findings.info(
            "map.not_in_use",
            f"left out {counted(len(unused), 'way')}, such as {min(unused)}, tagged as disused, "
            "planned or being built. To run on one, remove that tag.",
        )
    return {number: way for number, way in ways.items() if number not in unused}


def open_blocked_pairs(ways: Mapping[int, "Way"], findings: Findings) -> None:
    """Mends the tags where a two-way line splits into two tracks that point the same way."""
    legs = Counter(node for way in ways.values() for node in (*way.nodes[1:], *way.nodes[:-1]))
    two_way_ends: set[int] = set()
    between = defaultdict(list)
    for way in (way for way in ways.values() if way.nodes):
        ends = way.nodes[0], way.nodes[-1]
        if direction := osm_tags.direction(way.tags):
            between[ends[::direction]].append(way)
        else:
            two_way_ends.update(ends)
    for nodes, pair in between.items():
        if len(pair) == 2 and all(legs[node] == 3 and node in two_way_ends for node in nodes):
            for way in pair:
                way.tags["oneway:tram"] = "no"
            findings.warning(
                "map.blocked_pair",
                f"ways {pair[0].id} and {pair[1].id} are both one-way in the same direction, in a "
                "line that runs both ways. Their one-way tags are ignored. Reverse one of them.",
            )
