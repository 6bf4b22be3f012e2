"""What speaks against driving on each bit of track, as extra metres for each metre driven."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
import shapely

from simcore.arrays import Floats, Ints
from simcore.inputs.drawing import Drawing, Trait
from simcore.track.graph import Track
from simcore.track.polyline import unit

_STEP = 10.0  # m from one sample to the next
_MOST_SAMPLES = 10_000  # of an edge; a stray vertex can make one thousands of kilometres long
_BY_TRAIT = {Trait.SERVICE: 1.0, Trait.AGAINST_PREFERRED: 1.0, Trait.RAILWAY: 0.3}


@dataclass(frozen=True)
class _Guide:
    """How a line that shows the way is read. All lengths are metres."""

    spacing: float  # of its points
    on: float  # this near, track is on the line
    off: float  # this far, it costs the whole rate
    facing: float  # what pointing the opposite way counts as
    rate: float


_SHAPE = _Guide(spacing=6.0, on=10.0, off=30.0, facing=30.0, rate=3.0)
_RELATION = _Guide(spacing=1.5, on=1.2, off=2.0, facing=2.0, rate=0.75)


@dataclass(frozen=True)
class Samples:
    """Points along every link. Those of link n are `firsts[n]` up to `firsts[n + 1]`."""

    firsts: Ints
    points: Floats
    headings: Floats
    traits: Ints

    @staticmethod
    def of(track: Track) -> "Samples":
        points, headings, traits = [], [], []
        for edge in track.edges:
            count = min(int(edge.length / _STEP) + 1, _MOST_SAMPLES)
            along = (np.arange(count) + 0.5) * edge.length / count
            chords, xy = edge.chord_at(along), edge.at(along)
            steps = edge.xy[chords + 1] - edge.xy[chords]
            points += [xy, xy[::-1]]
            headings += [steps, -steps[::-1]]
            traits += [edge.traits[chords, 0], edge.traits[chords[::-1], 1]]
        firsts = np.cumsum([0, *map(len, points)])
        return Samples(
            firsts, np.concatenate(points), unit(np.concatenate(headings)), np.concatenate(traits)
        )

    def by_link(self, rates: Floats) -> Floats:
        return np.asarray(np.add.reduceat(rates, self.firsts[:-1]) / np.diff(self.firsts))

    def against_tags(self) -> Floats:
        rates = [rate * (self.traits & int(trait) > 0) for trait, rate in _BY_TRAIT.items()]
        return np.asarray(np.sum(rates, axis=0))

    def off_shape(self, shape: Floats) -> Floats:
        return self._off([shape], _SHAPE)

    def off_relation(self, drawing: Drawing, line: str) -> Floats:
        """The cost of each sample for leaving the line's route relation. "RNV 5" finds "5"."""
        names = line.casefold(), line.casefold().rpartition(" ")[2]
        ways = drawing.line_ways.get(names[0]) or drawing.line_ways.get(names[1])
        return self._off(ways, _RELATION) if ways else np.zeros(len(self.points))

    def _off(self, lines: Sequence[Floats], guide: _Guide) -> Floats:
        dense = shapely.segmentize([shapely.LineString(each) for each in lines], guide.spacing)
        xy, owner = shapely.get_coordinates(dense, return_index=True)
        own = owner[1:] == owner[:-1]
        middles, headings = (xy[1:] + xy[:-1])[own] / 2, unit(np.diff(xy, axis=0)[own])
        tree = scipy.spatial.KDTree(
            np.hstack([middles, headings * guide.facing / 2]), balanced_tree=False
        )
        wanted = np.hstack([self.points, self.headings * guide.facing / 2])
        apart = np.asarray(tree.query(wanted, distance_upper_bound=guide.off)[0])
        return np.asarray(np.clip((apart - guide.on) / (guide.off - guide.on), 0, 1) * guide.rate)
