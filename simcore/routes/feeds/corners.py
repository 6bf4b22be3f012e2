"""Guesses the short pieces that a map lacks: curves at crossings, and track over small gaps."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
import shapely

from simcore.routes.feeds.fitting import Fit
from simcore.routes.feeds.hops import Jump, Jumps
from simcore.track.contacts import find_contacts
from simcore.track.grafting import Graft
from simcore.track.graph import Spot, Track
from simcore.track.polyline import curve, turn

WIDEST_GAP = 100.0  # m

_AROUND = 300.0  # m from a troubled hop, and a third of its length, within which pieces are tried
_GUESS, _PER_METRE = 500.0, 8.0  # m of detour that a piece is worth, and each metre of its gap
_CURVE_REACH = 15.0  # m from a right-angled corner to the ends of its curve
_FLATTEST, _SHARPEST = math.radians(5), math.radians(135)
_FURTHER_BACK = (15.0, 30.0, 45.0)  # m
_WIDEST_HALF = math.radians(80)  # between a curve's chord and either end
_AHEAD = math.radians(60)
_BESIDE = 8.0  # m within which other track counts as met, even if it is not ahead


def possible_jumps(track: Track, fits: Iterable[Fit]) -> Jumps:
    """The short pieces that the map may lack, near the hops where these fits fail."""
    hops = [fit.calling.points[call : call + 2] for fit in fits for call in fit.troubled_hops()]
    lines = shapely.linestrings(np.reshape([h for h in hops if np.isfinite(h).all()], (-1, 2, 2)))
    trouble = shapely.STRtree(
        np.asarray(shapely.buffer(lines, _AROUND + shapely.length(lines) / 3))
    )

    def is_near(spot: Spot) -> bool:
        return bool(len(trouble.query(shapely.Point(track.point(spot)), "intersects")))

    pairs = [
        (start, end)
        for contact in find_contacts(track)
        if contact.kind != "flyover" and is_near(contact.sides[0].spot)
        for start, end in _corners(track, *(side.spot for side in contact.sides))
    ]
    for link, onward in enumerate(track.successors):
        if not onward and is_near(dead_end := Spot(link, track.lengths[link])):
            pairs += [(dead_end, end) for end in _beyond(track, dead_end)]
    jumps = defaultdict(list)
    for start, end in pairs:
        for jump in _both_ways(track, start, end):
            jumps[jump.start.link].append(jump)
    return jumps


def grafts_for(track: Track, jumps: Iterable[Jump]) -> list[Graft]:
    """The track to add for these jumps. One piece serves both directions."""
    grafts = {}
    for jump in jumps:
        start, end = (track.line(spot.link).at(spot.offset) for spot in (jump.start, jump.end))
        limit = min(
            track.line(spot.link).limits[track.line(spot.link).chord_at(spot.offset), 0]
            for spot in (jump.start, jump.end)
        )
        xy = curve(start, track.heading(jump.start), end, track.heading(jump.end))
        links = frozenset((jump.start.link, jump.end.link ^ 1))
        grafts[links, *(start + end).round(-1)] = Graft(jump.start, xy, limit, jump.end)
    return list(grafts.values())


def _corners(track: Track, one: Spot, other: Spot) -> Iterator[tuple[Spot, Spot]]:
    for start, end in product((one, track.opposite(one)), (other, track.opposite(other))):
        has_room = start.offset > 1 and end.offset < track.lengths[end.link] - 1
        is_new = end.link not in track.successors[start.link] or end.offset > 1
        if has_room and is_new and _FLATTEST < _turn(track, start, end) < _SHARPEST:
            yield start, end
        elif _turn(track, start, end) >= _SHARPEST:
            yield from _wide_corner(track, start, end)


def _wide_corner(track: Track, start: Spot, end: Spot) -> list[tuple[Spot, Spot]]:
    """Where two tracks curve into one, the third side of their triangle lies further back."""
    for metres in _FURTHER_BACK:
        ends = [track.opposite(each) for each in _behind(track, track.opposite(end), metres)]
        pairs = product(_behind(track, start, metres), ends)
        if curves := [pair for pair in pairs if _is_one_curve(track, *pair)]:
            return curves
    return []


def _behind(track: Track, spot: Spot, metres: float) -> Iterator[Spot]:
    if spot.offset > metres:
        yield Spot(spot.link, spot.offset - metres)
        return
    for link in track.predecessors(spot.link):
        yield from _behind(track, Spot(link, track.lengths[link]), metres - spot.offset)


def _is_one_curve(track: Track, start: Spot, end: Spot) -> bool:
    step = np.subtract(track.point(end), track.point(start))
    first, second = turn(track.heading(start), step), turn(step, track.heading(end))
    is_gentle = max(abs(first), abs(second)) < _WIDEST_HALF and abs(first + second) < _SHARPEST
    return bool(is_gentle and np.hypot(*step) > _CURVE_REACH)


def _beyond(track: Track, dead_end: Spot) -> Iterator[Spot]:
    """The nearest spot of each link that a vehicle could go on to."""
    point, heading = track.point(dead_end), track.heading(dead_end)
    for width, nearest in track.passes_near(point, WIDEST_GAP):
        step = np.subtract(track.point(nearest), point)
        if (width > _BESIDE and abs(turn(heading, step)) > _AHEAD) or (
            nearest.link // 2 == dead_end.link // 2 and width < 1e-6
        ):
            continue
        for end in (nearest, track.opposite(nearest)):
            leads_back = width > _BESIDE and abs(turn(step, track.heading(end))) > _SHARPEST
            has_room = end.offset < track.lengths[end.link] - 1
            if has_room and not leads_back and _turn(track, dead_end, end) < _SHARPEST:
                yield end


def _both_ways(track: Track, start: Spot, end: Spot) -> Iterator[Jump]:
    """The curve for a jump, lengthened at both ends so that it has room to bend."""
    step = np.subtract(track.point(end), track.point(start))
    width, heading = float(np.hypot(*step)), track.heading(start)
    corner = _CURVE_REACH * math.tan(min(_turn(track, start, end), math.pi / 2) / 2)
    sideways = abs(float(step @ (heading[::-1] * (-1, 1))))
    reach = max(corner, min(2 * sideways, _CURVE_REACH), 2.0)
    before = min(max(reach - width, 0.0), 0.9 * start.offset)
    after = min(reach, 0.9 * (track.lengths[end.link] - end.offset))
    start, end = Spot(start.link, start.offset - before), Spot(end.link, end.offset + after)
    metres = width + before + after
    for first, last in ((start, end), (track.opposite(end), track.opposite(start))):
        if track.is_open[first.link] and track.is_open[last.link]:
            yield Jump(first, last, metres, metres + _GUESS + _PER_METRE * width)


def _turn(track: Track, start: Spot, end: Spot) -> float:
    return abs(float(turn(track.heading(start), track.heading(end))))
