"""Where the track lies in a road's lane, and where it passes a road's lights."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.osm.tags import LEVEL_HEIGHT
from simcore.inputs.roads.content import Section
from simcore.road_network.signalling import LitJunction, Phase
from simcore.routes.paths import Path
from simcore.track.graph import Track
from simcore.track.polyline import unit

_LANE, _FARTHEST = 3.25, 15.0  # m; the second is for a section that is said to be shared
_STEP = 2.5  # m between the points of the track that are looked at
_SHORTEST, _LONGEST_GAP = 15.0, 50.0  # m
_PARALLEL = math.cos(math.radians(30))


class Shared(NamedTuple):
    """A stretch of a path that lies in a road's lane, by positions on the path."""

    start: float
    end: float
    section: int
    section_end: float


class Crossing(NamedTuple):
    position: float
    phase: Phase


class _Samples(NamedTuple):
    """Points along the track, each with the section and the junction that it lies in, or -1."""

    positions: Floats
    sections: Ints
    remaining: Floats  # m to that section's end
    junctions: Ints


class Overlay:
    """Lays paths over the roads. Levels are compared only if both come from a map."""

    def __init__(
        self,
        track: Track,
        sections: Sequence[Section],
        junctions: Sequence[LitJunction],
        *,
        has_levels: bool,
    ) -> None:
        self._track, self._junctions = track, junctions
        two_way = {(section.to_node, section.from_node) for section in sections}
        chords = [(n, *pair) for n, each in enumerate(sections) for pair in pairwise(each.points)]
        self._owner = np.array([chord[0] for chord in chords])
        self._ends = np.array([chord[1:] for chord in chords])
        self._lengths = np.hypot(*(self._ends[:, 1] - self._ends[:, 0]).T)
        drawn = np.bincount(self._owner, self._lengths)
        self._scale = [section.length for section in sections] / np.maximum(drawn, 1e-9)
        self._after = np.cumsum(drawn)[self._owner] - np.cumsum(self._lengths)
        self._reach = np.array([_reach(s, (s.from_node, s.to_node) in two_way) for s in sections])
        levels = [each.level if has_levels else None for each in sections]
        self._heights = np.array(levels, dtype=float) * LEVEL_HEIGHT
        firsts = [each.approaches[0].section.level if has_levels else None for each in junctions]
        self._junction_heights = np.array(firsts, dtype=float) * LEVEL_HEIGHT
        self._chords = shapely.STRtree(np.asarray(shapely.linestrings(self._ends)))
        self._areas = shapely.STRtree([junction.area for junction in junctions])
        self._of_link = cache(self._sample)

    def shared(self, path: Path) -> Iterator[Shared]:
        samples = self._of_path(path)
        on_road = np.flatnonzero(samples.sections >= 0)
        changes = np.diff(samples.sections[on_road]) != 0
        gaps = np.diff(samples.positions[on_road]) > _LONGEST_GAP
        for run in np.split(on_road, np.flatnonzero(changes | gaps) + 1):
            if len(run) * _STEP >= _SHORTEST:
                first, last = samples.positions[run[[0, -1]]].tolist()
                section_end = last + float(samples.remaining[run[-1]])
                end = section_end if section_end - last < _SHORTEST else last
                yield Shared(first - _STEP / 2, end, int(samples.sections[run[0]]), section_end)

    def crossings(self, path: Path) -> Iterator[Crossing]:
        samples = self._of_path(path)
        for number, run in groupby(range(len(samples.positions)), samples.junctions.__getitem__):
            if number >= 0:
                inside = path.on_line(samples.positions[list(run)]).tolist()
                first, last = inside[0] - _STEP, inside[-1]
                arriving, leaving = (
                    math.atan2(*path.line.direction(at, at + _SHORTEST)[::-1])
                    for at in (first - _SHORTEST + _STEP, last - _STEP)
                )
                if phase := self._junctions[number].phase_for_tram(arriving, leaving):
                    yield Crossing(first + float(path.link_starts[0]), phase)

    def _of_path(self, path: Path) -> _Samples:
        parts = [
            (own := self._of_link(link))._replace(positions=own.positions + start)
            for link, start in zip(path.links, path.link_starts.tolist(), strict=False)
        ]
        return _Samples(*map(np.concatenate, zip(*parts, strict=True)))

    def _sample(self, link: int) -> _Samples:
        line = self._track.line(link)
        count = math.ceil(line.length / _STEP)
        offsets = (np.arange(count) + 0.5) * line.length / max(count, 1)
        xy, heights = line.at(offsets), line.height_at(offsets)
        headings = unit(line.at(offsets + 1.0) - line.at(offsets - 1.0))
        points = np.asarray(shapely.points(xy))

        near, chord = self._chords.query(points, "dwithin", _FARTHEST)
        first, owner = self._ends[chord, 0], self._owner[chord]
        along, lengths = unit(self._ends[chord, 1] - first), self._lengths[chord]
        metres = np.clip(((xy[near] - first) * along).sum(axis=1), 0.0, lengths)
        aside = np.hypot(*(xy[near] - first - along * metres[:, None]).T)
        fits = (aside <= self._reach[owner]) & ((headings[near] * along).sum(axis=1) > _PARALLEL)
        fits &= _is_level(heights[near], self._heights[owner])
        nearest_last = np.flatnonzero(fits)[np.argsort(-aside[fits], kind="stable")]
        sections, remaining = np.full(count, -1), np.zeros(count)
        sections[near[nearest_last]] = owner[nearest_last]
        to_end = (self._after[chord] + lengths - metres) * self._scale[owner]
        remaining[near[nearest_last]] = to_end[nearest_last]

        inside, area = self._areas.query(points, "intersects")
        is_met, junctions = (
            _is_level(heights[inside], self._junction_heights[area]),
            np.full(count, -1),
        )
        junctions[inside[is_met]] = area[is_met]
        return _Samples(offsets, sections, remaining, junctions)


def _reach(section: Section, is_two_way: bool) -> float:
    """From the street's centre line, which runs down the middle of a one-way street's lanes."""
    if section.tram == "shared":
        return _FARTHEST
    return min(section.lanes * _LANE / (1 if is_two_way else 2), _FARTHEST)


def _is_level(track: Floats, road: Floats) -> Bools:
    """A road's height that is not known is NaN."""
    return ~(np.abs(track - road) > LEVEL_HEIGHT / 2)
