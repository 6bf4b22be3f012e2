"""Finds where two tracks meet: the branches of a switch, diamonds and flyovers."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely

from simcore.inputs.drawing import Point
from simcore.track.graph import TOUCH, Spot, Track
from simcore.track.polyline import turn

HEADROOM = 3.0  # m of height that make a crossing a flyover

_SHORTEST_LOOP = 5.0  # m along one edge before it can meet itself
_FLATTEST_DIAMOND = math.radians(2)

Kind = Literal["switch", "diamond", "flyover", "touch"]


@dataclass(frozen=True)
class Side:
    """One track's part in a contact: it touches the other from `start` to `end` of its edge."""

    edge: int
    centre: float
    start: float
    end: float

    @property
    def spot(self) -> Spot:
        return Spot(2 * self.edge, self.centre)


@dataclass(frozen=True)
class Contact:
    """A "touch" is tracks that run into each other without a switch and without crossing."""

    kind: Kind
    point: Point
    sides: tuple[Side, Side]


class _Touch(NamedTuple):
    first: float  # offsets on the two edges
    second: float
    apart: float


def find_contacts(track: Track) -> list[Contact]:
    return [
        contact
        for edges, touches in _touching_chords(track).items()
        for stretch in _stretches(track, edges, touches)
        if (contact := _classify(track, edges, stretch))
    ]


def _touching_chords(track: Track) -> dict[tuple[int, int], list[_Touch]]:
    chords = track.chords
    lines = chords.tree.geometries
    a, b = chords.near_pairs
    along = chords.start[b] - chords.start[a] - chords.length[a]
    keep = (a < b) & ((chords.edge[a] != chords.edge[b]) | (along > _SHORTEST_LOOP))
    keep[keep] = shapely.dwithin(lines[a[keep]], lines[b[keep]], TOUCH)
    a, b = a[keep], b[keep]
    nearest = shapely.get_coordinates(shapely.shortest_line(lines[a], lines[b]))
    on_a, on_b = nearest[::2], nearest[1::2]
    found = np.column_stack(
        [chords.offsets(a, on_a), chords.offsets(b, on_b), np.hypot(*(on_a - on_b).T)]
    )
    touches = defaultdict(list)
    for first, second, row in zip(chords.edge[a], chords.edge[b], found.tolist(), strict=True):
        touches[int(first), int(second)].append(_Touch(*row))
    # Chords that overlap have no single nearest point, so the nodes are added by name.
    for switch in track.switches:
        ends = sorted((link // 2, track.lengths[link] * (link % 2)) for link in switch.links)
        for i, (first, offset) in enumerate(ends):
            for second, other_offset in ends[i + 1 :]:
                touches[first, second].append(_Touch(offset, other_offset, 0.0))
    return touches


def _stretches(track: Track, edges: tuple[int, int], touches: list[_Touch]) -> list[list[_Touch]]:
    """Groups the touches between which the two edges never part."""
    first, second = (track.edges[edge] for edge in edges)

    def together(one: _Touch, other: _Touch) -> bool:
        along_first, along_second = other.first - one.first, other.second - one.second
        if abs(abs(along_first) - abs(along_second)) > 1.0:
            return False
        if along_first < 1.0:
            return True
        shares = np.array([0.1, 0.5, 0.9])
        offsets = first.at(one.first + along_first * shares) - second.at(
            one.second + along_second * shares
        )
        return bool(np.hypot(*offsets.T).max() < 3 * TOUCH)

    stretches: list[list[_Touch]] = []
    for touch in sorted(touches):
        for stretch in stretches:
            if together(stretch[-1], touch):
                stretch.append(touch)
                break
        else:
            stretches.append([touch])
    return stretches


def _classify(track: Track, edges: tuple[int, int], stretch: list[_Touch]) -> Contact | None:
    """The kind of contact between two edges, or None if one simply leads onto the other."""
    for touch in stretch:
        for one in _links_from(track, edges[0], touch.first):
            for other in _links_from(track, edges[1], touch.second):
                if other in track.successors[one ^ 1]:
                    return None
                if one in track.switch_behind and other in track.switch_behind[one].links:
                    return _contact(track, "switch", edges, stretch, touch)

    centre = min(stretch, key=lambda touch: touch.apart)
    first, second = (track.edges[edge] for edge in edges)
    angle = turn(
        first.direction(centre.first - 1, centre.first + 1),
        second.direction(centre.second - 1, centre.second + 1),
    )
    ends_here = any(_links_from(track, edge, centre[i]) for i, edge in enumerate(edges))
    crosses = centre.apart < 1e-6 and abs(np.sin(angle)) > _FLATTEST_DIAMOND and not ends_here
    if abs(first.height_at(centre.first) - second.height_at(centre.second)) >= HEADROOM - 1e-6:
        return _contact(track, "flyover", edges, stretch, centre) if crosses else None
    return _contact(track, "diamond" if crosses else "touch", edges, stretch, centre)


def _links_from(track: Track, edge: int, offset: float) -> list[int]:
    """The links of the edge that start at this offset."""
    starts = {2 * edge: 0.0, 2 * edge + 1: track.lengths[2 * edge]}
    return [link for link, start in starts.items() if abs(offset - start) < 1e-6]


def _contact(
    track: Track,
    kind: Kind,
    edges: tuple[int, int],
    stretch: list[_Touch],
    centre: _Touch,
) -> Contact:
    first, second = (
        Side(edge, centre[i], min(t[i] for t in stretch), max(t[i] for t in stretch))
        for i, edge in enumerate(edges)
    )
    return Contact(kind, track.point(first.spot), (first, second))
