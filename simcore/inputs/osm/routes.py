"""The ways that a map's route relations give each line."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.drawing import Point
from simcore.inputs.osm.files import Extract, Relation

ROUTES = (("route", "tram"), ("route", "light_rail"), ("route", "subway"))


def line_ways(extract: Extract, points: dict[int, Point]) -> dict[str, list[Floats]]:
    """Each line's ways, by its name in lower case. One of unknown direction is listed both ways."""
    ways: dict[str, list[Floats]] = defaultdict(list)
    for relation in extract.relations.values():
        runs = (
            [points[node] for node in nodes if node in points]
            for nodes in _driven(relation, extract)
        )
        lines = [np.array(run) for run in runs if len(set(run)) > 1]
        for name in filter(None, relation.tags.get("ref", "").casefold().split(";")):
            ways[name.strip()] += lines
    return {name: lines for name, lines in ways.items() if lines}


def _driven(relation: Relation, extract: Extract) -> Iterator[list[int]]:
    """Each way's nodes in driving order, which only version 2 of the tagging scheme tells."""
    members = [
        (role, extract.ways[number].nodes)
        for role, kind, number in relation.members
        if kind == "w" and number in extract.ways and not role.startswith("platform")
    ]
    is_ordered = relation.tags.get("public_transport:version") == "2"
    for index, (role, nodes) in enumerate(members):
        before = members[index - 1][1] if index else []
        after = members[index + 1][1] if index + 1 < len(members) else []
        votes = 0
        if is_ordered and nodes:
            votes = (nodes[0] in before) + (nodes[-1] in after)
            votes -= (nodes[-1] in before) + (nodes[0] in after)
        votes = {"forward": 1, "backward": -1}.get(role, votes)
        yield from [nodes] * (votes >= 0) + [nodes[::-1]] * (votes <= 0)
