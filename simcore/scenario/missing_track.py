"""Tells new track that mends the drawing from new track that changes the tramway.

The first is what the published trips were missing. It is laid before their routes are found, and
they keep their times. The second is laid on the finished network, and retimes them.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from simcore.cache.stages import StageCache
from simcore.edits.edit import EditError
from simcore.edits.file import Entry
from simcore.edits.track import AddTrack
from simcore.findings import Findings
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Alignment, Trait
from simcore.inputs.validating import validate
from simcore.scenario.laying import Laid, drawn_track, lay_network
from simcore.track.aligning import closes_a_gap, with_alignment
from simcore.track.corners import AlignmentError

_BESIDE_THE_HOP = 200.0  # m, and a quarter of its length
_ON_ASSUMED = 30.0  # m
_LESS_ASSUMED = 1.0  # m


def mending_entries(
    inputs: Inputs, entries: Sequence[Entry], cache: StageCache, findings: Findings
) -> list[Entry]:
    """Those that close a small gap, and those with which more of the published trips run.

    In a scenario that cannot run, a piece that cannot be laid is reported here.
    """
    drawn = {entry: entry.edit.alignment for entry in entries if isinstance(entry.edit, AddTrack)}
    if not drawn or not (track := drawn_track(inputs, cache, Findings())).edges:
        return []
    base = _Trial(validate(inputs, "", Findings()), (), cache)
    trouble, gaps, others = base.trouble(), list[Entry](), list[Entry]()
    for entry, alignment in drawn.items():
        is_gap = closes_a_gap(track, alignment)
        if (
            is_gap
            or base.errors
            or trouble.query(shapely.LineString(alignment.points), "intersects").size
        ):
            try:
                track = with_alignment(track, alignment, (), inputs.driving_side).track
                (gaps if is_gap else others).append(entry)
            except AlignmentError as error:
                if base.errors:
                    entry.refuse(EditError(str(error), error.at), findings)

    def trial(kept: Sequence[Entry]) -> _Trial:
        return _Trial(base.inputs, tuple(drawn[each] for each in sorted([*gaps, *kept])), cache)

    if others and not (best := trial(others)).errors:
        for entry in others[::-1]:
            fewer = [each for each in others if each != entry]
            if not trial(fewer).is_worse_than(best):
                others = fewer
    return sorted([*gaps, *others])


def with_mends(inputs: Inputs, mends: tuple[Alignment, ...]) -> Inputs:
    return replace(inputs, drawing=replace(inputs.drawing, mends=mends)) if mends else inputs


class _Trial:
    """The published trips on the track with some mends."""

    def __init__(self, inputs: Inputs, mends: tuple[Alignment, ...], cache: StageCache) -> None:
        self.inputs, findings = inputs, Findings()
        laid = lay_network(with_mends(inputs, mends), cache, findings)
        assert laid
        self._laid: Laid = laid
        self.errors = sum(finding.severity == "error" for finding in findings)

    def is_worse_than(self, other: "_Trial") -> bool:
        (lost, assumed), (least_lost, least_assumed) = self._shortfall(), other._shortfall()
        return (self.errors, lost, assumed - _LESS_ASSUMED) > (0, least_lost, least_assumed)

    def trouble(self) -> shapely.STRtree:
        """The areas round the hops that a feed's trips miss, and round assumed track."""
        cut, sites = {each.trip for each in self._laid.cut}, self.inputs.sites
        driven = {hop for path in self._laid.network.paths for hop in pairwise(path.stops)}
        patterns = {trip.stops for trip in self.inputs.timetable.trips if trip.name in cut}
        missing = {hop for stops in patterns for hop in pairwise(stops)} - driven
        points = {stop: site.point or site.marks[0].point for stop, site in sites.items()}
        ends = [[points[stop] for stop in hop] for hop in missing if points.keys() >= {*hop}]
        hops = shapely.linestrings(np.reshape(ends, (-1, 2, 2)))
        areas = [*shapely.buffer(hops, _BESIDE_THE_HOP + shapely.length(hops) / 4, quad_segs=2)]
        if (track := self._laid.network.track).edges:
            is_assumed = np.concatenate([edge.has(Trait.ASSUMED) for edge in track.edges])
            areas += [*shapely.buffer(track.chords.tree.geometries[is_assumed], _ON_ASSUMED, 2)]
        return shapely.STRtree(areas)

    def _shortfall(self) -> tuple[int, float]:
        """The calls that are lost or start afresh, and the metres of assumed track."""
        lost = sum(max(each.calls - each.kept, 1) for each in self._laid.cut)
        edges = self._laid.network.track.edges
        return lost, sum(edge.length * edge.share_with(Trait.ASSUMED) for edge in edges)
