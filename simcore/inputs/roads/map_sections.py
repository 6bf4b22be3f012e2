"""Describes each link of a map as a section."""

from collections import Counter

from simcore.inputs.files.text import normalised
from simcore.inputs.osm import tags as osm_tags
from simcore.inputs.osm.files import Tags
from simcore.inputs.roads import map_tags
from simcore.inputs.roads.content import Section
from simcore.inputs.roads.map_junctions import Junctions
from simcore.inputs.roads.map_links import Link
from simcore.inputs.tables.equipment import Origin


def node_name(junction: int) -> str:
    return f"n{junction}"


def describe(
    links: list[Link],
    junctions: Junctions,
    node_tags: dict[int, Tags],
    bus_stops: Counter[Link],
    keeps_left: bool,
    origin: Origin,
) -> dict[Link, Section]:
    crossings = {node for node, tags in node_tags.items() if map_tags.is_plain_crossing(tags)}
    sections, uses = {}, Counter[str]()
    for link in links:
        name = f"w{link.courses[0].id}_{link.start}_{link.end}"
        uses[name] += 1  # both directions of a loop have the same ends
        hours = sum(metres / map_tags.kmh(c.tags, c.way) for c, metres in link.stretches)
        levels = {osm_tags.level(course.tags) for course, _ in link.stretches}
        sections[link] = Section(
            id=name if uses[name] == 1 else f"{name}_{uses[name]}",
            from_node=node_name(junctions.of(link.start)),
            to_node=node_name(junctions.of(link.end)),
            points=tuple(link.points),
            length=link.length,
            origin=origin,
            name=normalised(link.mostly(lambda c: c.tags.get("name") or c.tags.get("ref", ""))),
            lanes=link.mostly(lambda c: map_tags.lanes(c.tags, c.way)),
            speed=link.length / hours / 3.6,
            rank=map_tags.rank(link.courses[-1].tags),
            bus_stops=bus_stops[link],
            crossings=len(crossings.intersection(link.nodes[1:])),
            has_parking=link.mostly(lambda c: map_tags.has_parking(c.tags, c.way, keeps_left)),
            level=levels.pop() if len(levels) == 1 else None,
        )
    return sections
