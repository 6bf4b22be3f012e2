"""A centre line that is measured along its length."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Bools, Floats, Ints

_SLIVER = 1e-3  # m
_CURVE_CHORDS = 8


@dataclass(frozen=True, eq=False)
class Polyline:
    """Points joined by chords. Every array but `xy` has one entry for each chord.

    A chord has a height at each end, because height may jump where two strokes meet. It has a
    limit for each direction, its own first, and is open to that direction or barred. Its `Trait`s
    go by direction too.
    """

    xy: Floats
    heights: Floats
    curvatures: Floats
    limits: Floats
    barred: Bools
    traits: Ints

    @staticmethod
    def through(
        xy: Floats,
        heights: tuple[float, float],
        limits: float | Floats,
        traits: int,
        is_one_way: bool = False,
    ) -> "Polyline":
        """New track, which climbs evenly from one height to the other."""
        count = len(xy) - 1
        levels = np.linspace(*heights, count + 1)
        return Polyline(
            xy,
            np.column_stack([levels[:-1], levels[1:]]),
            np.zeros(count),
            np.ones((count, 2)) * np.reshape(limits, (-1, 1)),
            np.tile([False, is_one_way], (count, 1)),
            np.full((count, 2), int(traits)),
        )

    @staticmethod
    def join(parts: Sequence["Polyline"]) -> "Polyline":
        return Polyline(
            np.concatenate([parts[0].xy[:1], *(part.xy[1:] for part in parts)]),
            np.concatenate([part.heights for part in parts]),
            np.concatenate([part.curvatures for part in parts]),
            np.concatenate([part.limits for part in parts]),
            np.concatenate([part.barred for part in parts]),
            np.concatenate([part.traits for part in parts]),
        )

    @cached_property
    def distance(self) -> Floats:
        """How far along each point lies. The chord of an arc counts with the arc's length."""
        chords = np.hypot(*(self.xy[1:] - self.xy[:-1]).T)
        if not self.curvatures.any():
            return np.concatenate([[0.0], chords.cumsum()])
        half_sweep = np.arcsin(np.minimum(chords * np.abs(self.curvatures) / 2, 1.0))
        return np.concatenate([[0.0], np.cumsum(chords / np.sinc(half_sweep / np.pi))])

    @cached_property
    def length(self) -> float:
        return float(self.distance[-1])

    @cached_property
    def reversed(self) -> "Polyline":
        return Polyline(
            self.xy[::-1],
            self.heights[::-1, ::-1],
            -self.curvatures[::-1],
            self.limits[::-1, ::-1],
            self.barred[::-1, ::-1],
            self.traits[::-1, ::-1],
        )

    def part(self, start: float, end: float) -> "Polyline":
        if start <= 0 and end >= self.length:
            return self
        first, last = self.chord_at(np.array([start + _SLIVER, end - _SLIVER])).tolist()
        own = slice(first, max(first, last) + 1)
        heights = self.heights[own].copy()
        heights[0, 0], heights[-1, 1] = self.height_at(np.array([start + _SLIVER, end - _SLIVER]))
        xy = np.vstack([self.at(start), self.xy[first + 1 : own.stop], self.at(end)])
        return Polyline(
            xy, heights, self.curvatures[own], self.limits[own], self.barred[own], self.traits[own]
        )

    def has(self, traits: int) -> Bools:
        """Whether each chord has any of these traits in the line's own direction."""
        return np.asarray(self.traits[:, 0] & int(traits) > 0)

    def share_with(self, traits: int) -> float:
        own = self.has(traits)
        return float(np.diff(self.distance)[own].sum() / self.length) if own.any() else 0.0

    def at(self, distance: float | Floats) -> Floats:
        x, y = (np.interp(distance, self.distance, column) for column in self.xy.T)
        points = np.empty((*x.shape, 2))
        points[..., 0], points[..., 1] = x, y
        return points

    def chord_at(self, distance: float | Floats) -> Ints:
        return np.asarray(np.searchsorted(self.distance[1:-1], distance, side="right"))

    def height_at(self, distance: float | Floats) -> Floats:
        chord = self.chord_at(distance)
        start, end = self.distance[chord], self.distance[chord + 1]
        share = (distance - start) / np.maximum(end - start, 1e-9)
        return np.asarray(self.heights[chord, 0] * (1 - share) + self.heights[chord, 1] * share)

    def points_between(self, start: float, end: float) -> Floats:
        inner = self.xy[(self.distance > start) & (self.distance < end)]
        return np.vstack([self.at(start), inner, self.at(end)])

    def direction(self, start: float, end: float) -> Floats:
        """The unit vector from the point at `start` to the point at `end`."""
        first, last = self.at(np.array([start, end]))
        return unit(last - first)


def unit(vectors: Floats) -> Floats:
    lengths = np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True))
    return np.asarray(vectors / np.maximum(lengths, 1e-12))


def turn(before: Floats, after: Floats) -> Floats:
    """The angle from one direction to another, positive to the left."""
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    return np.asarray(np.arctan2(cross, (before * after).sum(axis=-1)))


def curve(start: Floats, leaving: Floats, end: Floats, arriving: Floats) -> Floats:
    """The points of a smooth way from one point and direction to another."""
    handle = 0.38 * float(np.hypot(*(end - start)))  # close to a circle, for a right angle
    t = np.linspace(0, 1, _CURVE_CHORDS + 1)[:, None]
    first, second = start + handle * leaving, end - handle * arriving
    ends = (1 - t) ** 3 * start + t**3 * end
    return np.asarray(ends + 3 * t * (1 - t) * ((1 - t) * first + t * second))
