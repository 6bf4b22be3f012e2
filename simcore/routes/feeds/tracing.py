"""Lays track along a shape wherever there is none, so that lines in one street share theirs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
import scipy

from simcore.arrays import Floats
from simcore.routes.feeds.callings import Calling
from simcore.routes.feeds.following import STEP, Place, follow
from simcore.routes.inputs import RouteInputs
from simcore.track.grafting import Graft, with_grafts, with_links_opened
from simcore.track.graph import Spot, Track
from simcore.track.polyline import Polyline, unit

_SAME_STREET = 20.0  # m from a shape to an earlier part of itself
_RUN_UP = 6  # points that are followed again, so that a piece joins on to the one before
_MOST_EASED = 4  # points by which a switch moves to where shape and track begin to part
_SHORTEST_STUB = 25.0  # m
_EASING = 30.0  # m over which new track goes over from the old to the shape, at least


def traced(track: Track, calling: Calling, start: float, end: float, inputs: RouteInputs) -> Track:
    """The track, with more laid under the calling's shape from `start` to `end` metres."""
    assert calling.course
    shape = calling.course.shape
    start, end = max(start, 0.0), min(end, shape.line.length)
    bounds = [start, *(each for each in shape.reversals if start < each < end), end]
    for first, last in pairwise(bounds):
        for along in _pieces(shape.line, first, last):
            track = _Piece(track, calling, shape.line, along, inputs).laid()
    return track


def _pieces(line: Polyline, start: float, end: float) -> Iterator[Floats]:
    """Cuts a shape where it comes back to itself, so that each piece can share track."""
    along = np.linspace(start, end, max(round((end - start) / STEP), 1) + 1)
    pairs = scipy.spatial.KDTree(line.at(along)).query_pairs(_SAME_STREET, output_type="ndarray")
    pairs = pairs[pairs[:, 1] - pairs[:, 0] > _RUN_UP]
    first = 0
    while first < len(along):
        last = pairs[pairs[:, 0] >= first, 1].min(initial=len(along))
        yield along[max(first - _RUN_UP, 0) : last]
        first = last


@dataclass(frozen=True)
class _Piece:
    track: Track
    calling: Calling
    line: Polyline
    along: Floats
    inputs: RouteInputs

    def laid(self) -> Track:
        ends = np.clip([self.along - 2, self.along + 2], self.along[0], self.along[-1])
        headings = unit(self.line.at(ends[1]) - self.line.at(ends[0]))
        keeps_left = self.inputs.driving_side == "left"
        places = follow(self.track, self.line.at(self.along), headings, keeps_left)
        runs = [list(run) for _, run in groupby(places, lambda place: place.spot is None)]
        grafts = [
            graft
            for before, run, after in zip([[], *runs], runs, [*runs[1:], []], strict=False)
            if not run[0].spot and (graft := self._graft(before, after))
        ]
        track = self.track
        if closed := {p.spot.link for p in places if p.spot and not track.is_open[p.spot.link]}:
            track = with_links_opened(track, closed)
        return with_grafts(track, grafts) if grafts else track

    def _graft(self, before: Sequence[Place], after: Sequence[Place]) -> Graft | None:
        """New track from the end of one run on the old track to the start of the next."""
        start, first = self._switch(before[::-1], 1) if before else (None, self.along[0])
        end, last = self._switch(after, -1) if after else (None, self.along[-1])
        if start and end:
            first, last = min(first, last - 1), max(last, first + 1)
        elif last - first < _SHORTEST_STUB:
            return None
        corners = self.line.distance
        inner = np.concatenate([corners, first + np.arange(5, 60, 10), last - np.arange(5, 60, 10)])
        inner = np.unique(inner[(inner > first + 1) & (inner < last - 1)].round())
        along = np.concatenate([[first], inner, [last]])
        xy = self.line.at(along)
        for spot, joint in ((start, first), (end, last)):
            if spot:
                shift = self.track.point(spot) - self.line.at(joint)
                easing = min(max(_EASING, 4 * np.hypot(*shift)), last - first)
                share = np.minimum(np.abs(along - joint) / easing, 1)[:, None]
                xy += shift * (1 + np.cos(np.pi * share)) / 2
        stated = self.inputs.settings.untagged_speed_kmh
        limits = stated / 3.6 if stated else self.calling.limits_at((along[1:] + along[:-1]) / 2)
        return Graft(start, xy, limits, end)

    def _switch(self, run: Sequence[Place], towards: int) -> tuple[Spot, float]:
        """Where new track meets a run that is listed from that end, and how far along the shape.

        The new track lies ahead of the run if `towards` is 1, and behind it if -1.
        """
        track, place = self.track, run[0]
        assert place.spot
        facing = place.spot if towards > 0 else track.opposite(place.spot)
        rest = track.lengths[facing.link] - facing.offset
        if rest < 2 * STEP and not track.successors[facing.link]:
            dead_end = Spot(place.spot.link, track.lengths[facing.link] * (towards > 0))
            return dead_end, self.along[place.point] + towards * rest
        for inner in run[1 : min(_MOST_EASED + 1, (len(run) + 1) // 2)]:
            if inner.apart > place.apart - 0.3:
                break
            place = inner
        assert place.spot
        return place.spot, self.along[place.point]
