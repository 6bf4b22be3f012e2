"""Routes a feed, and adds what its trips need and the map lacks.

Each source is tried only where those before it leave trouble: the map's main lines, the feed's
shapes, and at last a guess at a missing curve or a small gap.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from simcore.findings import Findings
from simcore.inputs.osm.railways import with_railways
from simcore.routes.feeds.agreeing import Agreement
from simcore.routes.feeds.callings import Calling, TripGroup, callings_of
from simcore.routes.feeds.corners import grafts_for, possible_jumps
from simcore.routes.feeds.fitting import Fit
from simcore.routes.feeds.tracing import traced
from simcore.routes.inputs import RouteInputs
from simcore.track.grafting import with_grafts
from simcore.track.graph import Track
from simcore.track.laying import lay_track
from simcore.track.strokes.crowding import find_crowd

# What it takes for a line that is not listed as a tram to count as running on the track.
_NEAR_TRACK, _SHARE_OF_STOPS = 30.0, 0.8
_BESIDE_THE_HOP = 200.0  # m, and a quarter of its length, within which a main line is tried
_RUN_UP = 400.0  # m of shape before and after the trouble
_LONGER, _SHORTER = 1.05, 0.75  # times the way on the map, from which a shape means another way
_NOISE = 50.0  # m


def route_feed(
    track: Track, groups: Sequence[TripGroup], inputs: RouteInputs
) -> tuple[Agreement, list[Calling]]:
    """The fitted trams, and apart from them the other lines that do not fit the track."""
    callings = callings_of(groups, inputs)
    if inputs.drawing.is_from_shapes:
        return _on_shapes_alone(callings, inputs)
    agreement = Agreement(track, callings, inputs)
    others = {line for line in inputs.feed.other_lines if not _fits(line, agreement)}
    strangers = [calling for calling in callings if calling.line in others]
    if strangers:
        callings = [calling for calling in callings if calling.line not in others]
        agreement = Agreement(track, callings, inputs)
    fills_in = inputs.drawing.is_filled_in(inputs.settings.fill_in)
    if fills_in and any(any(fit.stops) for fit in agreement.fits):
        for mend in (_with_main_lines, _with_shapes, _with_guesses):
            if (track := mend(agreement, inputs)) is not agreement.track:
                agreement = Agreement(track, callings, inputs)
    return agreement, strangers


def _on_shapes_alone(
    callings: list[Calling], inputs: RouteInputs
) -> tuple[Agreement, list[Calling]]:
    """Lays all track from shapes. Trains count only in a feed that has no trams."""
    others = inputs.feed.other_lines
    own = [calling for calling in callings if calling.line not in others] or callings
    track, seen = Track([], [], []), set()
    for calling in own:
        if calling.course and (key := calling.course.shape.line.xy.tobytes()) not in seen:
            seen.add(key)
            track = traced(track, calling, 0.0, np.inf, inputs)
    agreement = Agreement(track, own, inputs)
    if track.edges and (track := _with_guesses(agreement, inputs)) is not agreement.track:
        agreement = Agreement(track, own, inputs)
    return agreement, [calling for calling in callings if calling not in own]


def _fits(line: str, agreement: Agreement) -> bool:
    """Whether most of a line's stops lie on the track, unlike a metro's or a bus's."""
    fits = [fit for fit in agreement.fits if fit.calling.line == line]
    served = [fit.calling.points[call] for fit in fits for p in fit.parts for call in p.calls]
    near = sum(any(agreement.track.spots_near(point, _NEAR_TRACK)) for point in served)
    return near >= _SHARE_OF_STOPS * sum(len(fit.stops) for fit in fits)


def _with_main_lines(agreement: Agreement, inputs: RouteInputs) -> Track:
    hops = {
        tuple(ends.ravel())
        for fit in agreement.fits
        for call in fit.missing_hops()
        if np.isfinite(ends := fit.calling.points[call : call + 2]).all()
    }
    lines = shapely.linestrings(np.reshape(sorted(hops), (-1, 2, 2)))
    areas = shapely.buffer(lines, _BESIDE_THE_HOP + shapely.length(lines) / 4)
    settings = inputs.settings
    drawing = with_railways(inputs.drawing, np.asarray(areas), settings)
    if not drawing or find_crowd(drawing.strokes):
        return agreement.track
    drawing = replace(drawing, mends=inputs.drawing.mends)
    return lay_track(drawing, settings.snap_distance, inputs.driving_side, Findings())


def _with_shapes(agreement: Agreement, inputs: RouteInputs) -> Track:
    track = agreement.track
    for fit in agreement.fits:
        if course := fit.calling.course:
            for first, last in _spans(sorted({*fit.missing_hops(), *_off_shape(fit)})):
                start, end = course.along[first] - _RUN_UP, course.along[last] + _RUN_UP
                track = traced(track, fit.calling, start, end, inputs)
    return track


def _off_shape(fit: Fit) -> Iterator[int]:
    """The calls after which the way on the map is clearly not the shape's.

    A shape that is a little shorter only cuts corners, and one of straight lines tells nothing.
    """
    calling, course = fit.calling, fit.calling.course
    assert course
    moved = {
        call
        for part in fit.parts
        for call, berth in zip(part.calls, part.match.berths, strict=True)
        if berth.apart > course.apart[call] + _NOISE
    }
    for first, last, metres in fit.legs():
        is_alike = (
            _SHORTER * metres - _NOISE < calling.on_shape(first, last) < _LONGER * metres + _NOISE
        )
        if calling.is_drawn_out(first, last) and (not is_alike or moved & {first, last}):
            yield from range(first, last)


def _spans(hops: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first and last call of each run of hops."""
    firsts = [hop for hop in hops if hop - 1 not in hops]
    return zip(firsts, (hop + 1 for hop in hops if hop + 1 not in hops), strict=True)


def _with_guesses(agreement: Agreement, inputs: RouteInputs) -> Track:
    track = agreement.track
    troubled = [fit for fit in agreement.fits if fit.troubled_hops() and any(fit.stops)]
    if not troubled or not (jumps := possible_jumps(track, troubled)):
        return track
    fits = agreement.fitted([fit.calling for fit in troubled], jumps)
    grafts = grafts_for(track, [jump for fit in fits.values() for jump in fit.jumps])
    return with_grafts(track, grafts) if grafts else track
