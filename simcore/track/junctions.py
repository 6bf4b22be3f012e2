"""Groups switches and diamonds into junctions, and names their types (thesis §5.2, appendix C).

The types are for the planner to recognise. Control does not depend on them.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.groups import connected_groups
from simcore.inputs.drawing import Point
from simcore.track.contacts import Contact
from simcore.track.graph import Switch, Track

# Metres of track between the points of one junction. The thesis searches 100 m for its patterns;
# what matches none is split at the next bound, and what is left at the last is "misc".
_BOUNDS = (100.0, 70.0, 50.0, 30.0)

# A pattern is known by its points and by what the tracks between them connect: the Branches of
# switches, their Toes, and Diamonds.
_PATTERNS = {
    "diamond": {"diamonds": 1},
    "Y": {"switches": 2, "diamonds": 1, "BD": 2},
    "T": {"switches": 6, "diamonds": 3, "BB": 3, "BD": 6, "DD": 3},
    "quad-diamond": {"diamonds": 4, "DD": 4},
    "butterfly union": {"switches": 8, "diamonds": 8, "BB": 2, "BD": 12, "DD": 10},
    "half union": {"switches": 8, "diamonds": 9, "BB": 2, "BD": 10, "BT": 2, "DD": 12},
}


@dataclass(frozen=True)
class Junction:
    type: str
    point: Point
    switches: int
    diamonds: int


class _Connection(NamedTuple):
    points: tuple[int, int]
    kind: str
    length: float


def find_junctions(
    track: Track, contacts: Sequence[Contact], driven: Collection[int]
) -> list[Junction]:
    diamonds = [contact for contact in contacts if contact.kind == "diamond"]
    points: list[Switch | Contact] = [*track.switches, *diamonds]
    connections = list(_connections(track, diamonds))
    junctions = []
    pending = set(range(len(points)))
    for bound in _BOUNDS if points else ():
        close = [c for c in connections if c.length <= bound and c.points[0] in pending]
        group_of = connected_groups(len(points), [connection.points for connection in close])
        members, parts = defaultdict(list), defaultdict[int, Counter[str]](Counter)
        for number in sorted(pending):
            members[group_of[number]].append(number)
            parts[group_of[number]]["switches" if number < len(track.switches) else "diamonds"] += 1
        for connection in close:
            if len(set(connection.points)) == 2:
                parts[group_of[connection.points[0]]][connection.kind] += 1
        for group, numbers in members.items():
            own = [points[number] for number in numbers]
            kind = _type(track, own, parts[group], driven)
            if kind != "misc" or bound == _BOUNDS[-1]:
                x, y = np.mean([point.point for point in own], axis=0).tolist()
                counts = parts[group]
                junctions.append(Junction(kind, (x, y), counts["switches"], counts["diamonds"]))
                pending.difference_update(numbers)
        connections = close
    return sorted(junctions, key=lambda junction: junction.point)


def _connections(track: Track, diamonds: Sequence[Contact]) -> Iterator[_Connection]:
    """The pieces of track that lead from one point straight to the next."""
    along = defaultdict(list)
    for number, switch in enumerate(track.switches):
        for link in switch.links:
            role = "T" if len(track.successors[link ^ 1]) > 1 else "B"
            along[link // 2].append((track.lengths[link] * (link % 2), number, role))
    for number, diamond in enumerate(diamonds, start=len(track.switches)):
        for side in diamond.sides:
            along[side.edge].append((side.centre, number, "D"))
    for points in along.values():
        for (start, one, role), (end, other, other_role) in pairwise(sorted(points)):
            yield _Connection((one, other), "".join(sorted(role + other_role)), end - start)


def _type(
    track: Track, points: list[Switch | Contact], parts: Counter[str], driven: Collection[int]
) -> str:
    if len(points) == 1 and isinstance(points[0], Switch):
        toes = [link for link in points[0].links if len(track.successors[link ^ 1]) > 1]
        if len(toes) > 1:
            return "slip"
        facing, trailing = toes[0] ^ 1 in driven, toes[0] in driven
        if facing == trailing:
            return "turnout"
        return "facing turnout" if facing else "trailing turnout"
    return next((name for name, pattern in _PATTERNS.items() if parts == Counter(pattern)), "misc")
