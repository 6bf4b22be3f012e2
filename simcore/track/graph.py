"""The track graph: edges between switches and dead ends, and the ways from one onto the next."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from simcore.arrays import Floats, Ints
from simcore.inputs.drawing import Point
from simcore.track.polyline import Polyline

TOUCH = 0.15  # m between centre lines


@dataclass(frozen=True)
class Switch:
    """A node with a choice. `links` are those that leave it; `id` is empty without a block."""

    id: str
    point: Point
    links: tuple[int, ...]


@dataclass(frozen=True)
class Spot:
    """A place on a link, `offset` metres from its start."""

    link: int
    offset: float


@dataclass(frozen=True)
class Chords:
    """Every chord of every edge, indexed by place."""

    edge: Ints
    start: Floats
    length: Floats
    ends: Floats  # by chord and end
    tree: shapely.STRtree

    @cached_property
    def near_pairs(self) -> tuple[Ints, Ints]:
        """The pairs of chords whose bounding boxes come within `TOUCH` of each other."""
        bounds = shapely.bounds(self.tree.geometries) + TOUCH * np.array([-1, -1, 1, 1])
        first, second = self.tree.query(shapely.box(*bounds.T))
        return first, second

    def offsets(self, chords: Ints, points: Floats) -> Floats:
        """How far along its edge each chord comes nearest to the matching point."""
        lines = self.tree.geometries[chords]
        share = shapely.line_locate_point(lines, shapely.points(points), normalized=True)
        return np.asarray(self.start[chords] + np.nan_to_num(share) * self.length[chords])


@dataclass(frozen=True)
class Track:
    """A link is an edge in one direction: 2e runs along edge e, and 2e+1 against it.

    So `link // 2` is the edge, and `link ^ 1` is the opposite link. `successors` gives, from left
    to right, the links that a vehicle can take at the end of each link.
    """

    edges: list[Polyline]
    successors: list[list[int]]
    switches: list[Switch]

    def line(self, link: int) -> Polyline:
        edge = self.edges[link // 2]
        return edge.reversed if link % 2 else edge

    def predecessors(self, link: int) -> list[int]:
        return [other ^ 1 for other in self.successors[link ^ 1]]

    def opposite(self, spot: Spot) -> Spot:
        return Spot(spot.link ^ 1, self.lengths[spot.link] - spot.offset)

    def point(self, spot: Spot) -> Point:
        x, y = self.line(spot.link).at(spot.offset).tolist()
        return x, y

    def heading(self, spot: Spot) -> Floats:
        return self.line(spot.link).direction(spot.offset - 1.0, spot.offset + 1.0)

    def spots_near(self, point: Point, reach: float) -> Iterator[tuple[float, Spot]]:
        """The distance to, and the nearest spot of, each chord within reach; nearest first."""
        target = shapely.Point(point)
        near = self.chords.tree.query(target, "dwithin", reach)
        distances = shapely.distance(self.chords.tree.geometries[near], target)
        offsets = self.chords.offsets(near, np.array(point))
        for i in np.argsort(distances):
            yield float(distances[i]), Spot(2 * int(self.chords.edge[near[i]]), float(offsets[i]))

    def passes_near(self, point: Point, reach: float) -> list[tuple[float, Spot]]:
        """Like `spots_near`, but only where an edge comes nearer than just before and after."""
        chords, (x, y) = self.chords, point
        near = np.sort(chords.tree.query(shapely.box(x - reach, y - reach, x + reach, y + reach)))
        start = chords.ends[near, 0] - point
        step = chords.ends[near, 1] - chords.ends[near, 0]
        share = np.clip(
            -(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-18), 0, 1
        )
        apart = np.hypot(*(start + share[:, None] * step).T)
        follows = (np.diff(near) == 1) & (np.diff(chords.edge[near]) == 0)
        is_pass = apart <= reach
        is_pass[1:] &= ~follows | (apart[1:] < apart[:-1])
        is_pass[:-1] &= ~follows | (apart[:-1] <= apart[1:])
        rows = np.flatnonzero(is_pass)
        rows = rows[np.argsort(apart[rows], kind="stable")]
        offsets = chords.start[near[rows]] + share[rows] * chords.length[near[rows]]
        links = (2 * chords.edge[near[rows]]).tolist()
        return [
            (distance, Spot(link, min(offset, self.lengths[link])))
            for distance, link, offset in zip(
                apart[rows].tolist(), links, offsets.tolist(), strict=True
            )
        ]

    @cached_property
    def lengths(self) -> list[float]:
        return [edge.length for edge in self.edges for _ in range(2)]

    @cached_property
    def link_ends(self) -> list[Point]:
        return [(x, y) for edge in self.edges for x, y in edge.xy[[-1, 0]].tolist()]

    @cached_property
    def is_open(self) -> list[bool]:
        """Whether each link may be driven. An edge with contradicting one-way tags is open."""
        barred = np.array([edge.barred.any(axis=0) for edge in self.edges])
        return list((~barred | barred[:, ::-1]).ravel().tolist())

    @cached_property
    def open_successors(self) -> list[list[int]]:
        return [[link for link in links if self.is_open[link]] for links in self.successors]

    @cached_property
    def switch_behind(self) -> dict[int, Switch]:
        """The switch that each link starts at."""
        return {link: switch for switch in self.switches for link in switch.links}

    @cached_property
    def chords(self) -> Chords:
        ends = np.concatenate([np.stack([e.xy[:-1], e.xy[1:]], axis=1) for e in self.edges])
        return Chords(
            edge=np.repeat(np.arange(len(self.edges)), [len(e.limits) for e in self.edges]),
            start=np.concatenate([edge.distance[:-1] for edge in self.edges]),
            length=np.concatenate([np.diff(edge.distance) for edge in self.edges]),
            ends=ends,
            tree=shapely.STRtree(np.asarray(shapely.linestrings(ends))),
        )
