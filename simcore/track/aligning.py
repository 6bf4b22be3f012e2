"""Lays the track that a planner has drawn, with drivable curves and a switch at each end."""

import math
from collections.abc import Collection, Iterator

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.inputs.drawing import Alignment, Trait
from simcore.names import as_length
from simcore.track.altering import Altered
from simcore.track.corners import (
    TIGHTEST,
    WIDEST,
    AlignmentError,
    Shape,
    beside,
    radius_within,
    turns_of,
    with_arcs,
)
from simcore.track.grafting import Graft, grafted
from simcore.track.graph import Spot, Track
from simcore.track.polyline import unit
from simcore.track.turnouts import Turnout, Turnouts

TRACK_SPACING = 3.2  # m between the centre lines of a double track

_INSIDE_CORNER = 3.0  # m by which a curve may miss the point that was given
_SAME_POINT = 0.05  # m
_SPREADING = 30.0  # m over which two new tracks come to their spacing
_FARTHEST = 50_000.0  # m from the network
_ALONG, _LONGEST_OVERLAP = 1.0, 60.0  # m from other track, and for how long


def with_alignment(
    track: Track, alignment: Alignment, driven: Collection[int], driving_side: str
) -> Altered:
    """Raises `AlignmentError`. The `driven` links tell which way each track is used."""
    points, turnouts = _distinct(np.array(alignment.points)), Turnouts(track, driven)
    limit = alignment.speed_limit or _usual_limit(track)
    if gap := turnouts.gap_between(points[0], points[-1]) if len(points) == 2 else None:
        xy = np.array([track.point(spot) for spot in gap])
        return grafted(track, [Graft(gap[0], xy, limit, gap[1], Trait.ADDED)])
    _check_near(track, points)
    start, end = _turnouts(turnouts, points, alignment)
    tightest = TIGHTEST + alignment.is_double * TRACK_SPACING / 2
    shape = _centre_line(track, points, start, end, tightest)
    _check_clear(track, shape)
    if alignment.is_double:
        left = TRACK_SPACING / 2 if driving_side == "left" else -TRACK_SPACING / 2
        return grafted(track, [*_two_tracks(turnouts, shape, start, end, left, limit)])
    arriving = end and track.opposite(end.spot)
    own = Trait.ADDED, alignment.is_one_way, shape.curvatures
    return grafted(track, [Graft(start and start.spot, shape.xy, limit, arriving, *own)])


def closes_a_gap(track: Track, alignment: Alignment) -> bool:
    points = np.array(alignment.points)
    return len(points) == 2 and bool(Turnouts(track, ()).gap_between(*points))


def _distinct(points: Floats) -> Floats:
    kept = points[np.append(True, np.hypot(*np.diff(points, axis=0).T) > _SAME_POINT)]
    return kept if len(kept) > 1 else points[[0, -1]]


def _usual_limit(track: Track) -> float:
    """The limit that most metres of track have."""
    limits, owners = np.unique(
        np.concatenate([edge.limits[:, 0] for edge in track.edges]), return_inverse=True
    )
    return float(limits[np.bincount(owners, track.chords.length).argmax()])


def _turnouts(
    turnouts: Turnouts, points: Floats, alignment: Alignment
) -> tuple[Turnout | None, Turnout | None]:
    """With two points, each end aims at the other's corner, so they are found in turn."""
    sides = (0, 1) if alignment.is_one_way else (None, None)
    aims = [points[1], points[-2]]
    spots = [turnouts.leaving(*each) for each in zip(points[[0, -1]], aims, sides, strict=True)]
    found: list[Turnout | None] = [None, None]
    for end in (0, 1, 0, 1) if len(points) == 2 else (0, 1):
        if spot := spots[end]:
            found[end] = own = turnouts.turnout(spot, aims[end], is_double=alignment.is_double)
            if len(points) == 2:
                aims[1 - end] = own.corner
    return found[0], found[1]


def _centre_line(
    track: Track, points: Floats, start: Turnout | None, end: Turnout | None, tightest: float
) -> Shape:
    def lead(turnout: Turnout | None, point: Floats) -> list[Floats]:
        if not turnout:
            return [point]
        spots = turnout.spot, turnout.other or turnout.spot
        return [np.mean([track.point(spot) for spot in spots], axis=0), turnout.corner]

    corners = np.array([*lead(start, points[0]), *points[1:-1], *lead(end, points[-1])[::-1]])
    if np.hypot(*np.diff(corners, axis=0).T).sum() < 1.0:
        raise AlignmentError("both ends join the track at one place. Draw it longer.", points[0])
    corners = _distinct(corners)
    radii = np.array([radius_within(abs(angle), _INSIDE_CORNER) for angle in turns_of(corners)])
    for turnout, index in ((start, 1), (end, -2)):
        if turnout and (corners[index] == turnout.corner).all():
            radii[index] = WIDEST  # so that the curve begins at the switch
    return with_arcs(corners, radii, tightest)


def _two_tracks(
    turnouts: Turnouts,
    centre: Shape,
    start: Turnout | None,
    end: Turnout | None,
    left: float,
    limit: float,
) -> Iterator[Graft]:
    """A one-way track each side of the centre line. The outward one lies `left` m to its left."""
    track, centre = turnouts.track, _with_points_every(centre, _SPREADING / 3)
    back = Shape(centre.xy[::-1], -centre.curvatures[::-1])
    starts, ends = _out_and_in(turnouts, start, left), _out_and_in(turnouts, end, left)
    for shape, first, last in ((centre, starts[0], ends[1]), (back, ends[0], starts[1])):
        along = np.append(0.0, np.hypot(*np.diff(shape.xy, axis=0).T).cumsum())
        reach = min(_SPREADING, along[-1] / 2)
        at_first = _left_of(shape.xy[0], shape.xy[1], track.point(first)) if first else left
        at_last = -_left_of(shape.xy[-1], shape.xy[-2], track.point(last)) if last else left
        knots = [0.0, reach, along[-1] - reach, along[-1]]
        own = beside(shape, np.interp(along, knots, [at_first, left, left, at_last]))
        yield Graft(first, own.xy, limit, last, Trait.ADDED, True, own.curvatures)


def _out_and_in(
    turnouts: Turnouts, turnout: Turnout | None, left: float
) -> tuple[Spot | None, Spot | None]:
    """Where vehicles leave the old track at this end, and where they come onto it."""
    if not turnout:
        return None, None
    track, one, other = turnouts.track, turnout.spot, turnout.other or turnout.spot

    def fit(out: Spot, back: Spot) -> tuple[int, float]:
        here = np.array(track.point(back))
        aside = _left_of(here, here + track.heading(back), track.point(out))
        return turnouts.allows(out.link) + turnouts.allows(back.link ^ 1), aside * left

    out, back = max((one, other), (other, one), key=lambda pair: fit(*pair))
    return out, track.opposite(back)


def _left_of(start: Floats, towards: Floats, point: tuple[float, float]) -> float:
    return float((unit(towards - start)[::-1] * (-1, 1)) @ (point - start))


def _with_points_every(shape: Shape, metres: float) -> Shape:
    """Straight chords get a point so far from each end, where the tracks' spacing may change."""
    xy, curvatures = [shape.xy[0]], []
    for end, curvature in zip(shape.xy[1:], shape.curvatures.tolist(), strict=True):
        start, length = xy[-1], math.dist(xy[-1], end)
        steps = np.arange(metres, min(_SPREADING + 1, length / 2 - 1), metres)
        inner = [] if curvature else [*steps, *(length - steps[::-1])]
        xy += [*(start + (end - start) * each / length for each in inner), end]
        curvatures += [curvature] * (len(inner) + 1)
    return Shape(np.array(xy), np.array(curvatures))


def _check_near(track: Track, points: Floats) -> None:
    line = shapely.LineString(points)
    if (apart := track.chords.tree.query_nearest(line, return_distance=True)[1][0]) > _FARTHEST:
        raise AlignmentError(
            f"it lies {as_length(apart)} from the network. Give x and y in the scenario's metres.",
            points[0],
        )


def _check_clear(track: Track, shape: Shape) -> None:
    """Trams on two tracks that lie on each other would wait for each other all the way."""
    points = shapely.get_coordinates(shapely.segmentize(shapely.LineString(shape.xy), 5.0))
    near = track.chords.tree.query(shapely.points(points), "dwithin", _ALONG)[0]
    run = 0.0
    for index in np.unique(near).tolist():
        run = run + math.dist(points[index - 1], points[index]) if index - 1 in near else 0.0
        if run > _LONGEST_OVERLAP:
            raise AlignmentError(
                f"it lies on other track here. Draw it at least {TRACK_SPACING:g} m aside, or end "
                "it where it meets that track.",
                points[index],
            )
