"""Follows a shape along the track, and tells where it has none under it."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from simcore.arrays import Floats
from simcore.track.graph import Spot, Track

STEP = 10.0  # m between the points of a shape that are matched

_REACH = 30.0  # m from a shape to its track
_ALONG = 0.7  # the cosine of the widest angle between them
_PAST_THE_END = 2.0  # m
_MOST_MISSED = 4  # points in a row, where shape and track round a corner differently
_SLIP = 25.0  # m by which they may then differ in length
# Costs, where a point with no track costs 1.
_APART = 15.0  # m from the track at which a point costs as much
_SWITCH = 6.0  # so a shape that strays for a moment stays on the track
_ON_TOP, _TWICE_LAID = 3.0, 2.0  # m from a track, within which a second one costs more
_GOING_ON = 0.3  # from a dead end, which takes no switch
_WRONG_SIDE, _WRONG_WAY = 0.45, 0.5
_NEXT_TRACK = 2.0  # m to the side


class Place(NamedTuple):
    """Where one point of the shape lies. With no track under it, it has no spot."""

    point: int
    spot: Spot | None
    apart: float


class _State(NamedTuple):
    cost: float
    point: int
    link: int  # -1 off the track
    offset: float
    apart: float
    before: "_State | None"


def follow(track: Track, points: Floats, headings: Floats, keeps_left: bool) -> list[Place]:
    """The likeliest drivable way, by Viterbi's method. It leaves out a few points at corners."""
    near = _candidates(track, points, headings, keeps_left) if track.edges else {}
    ahead = cache(lambda link: _links_ahead(track, link))
    off = _State(0.0, -1, -1, 0.0, 0.0, None)
    live: dict[int, _State] = {}
    latest: list[_State] = []
    for point in range(len(points)):
        exits = ((state.cost + _leaving(track, state), state) for state in latest)
        stay = off.cost, off
        off_cost, off_before = min((stay, *exits), key=lambda way: way[0])
        latest = []
        for link, offset, apart, price in near.get(point, ()):
            is_start = offset < 2 * STEP and not track.successors[link ^ 1]
            cost, before = off.cost + (_GOING_ON if is_start else _SWITCH) * (point > 0), off
            for state in live.values():
                start = 0.0 if state.link == link else ahead(state.link).get(link, np.inf)
                steps = point - state.point
                slip = abs(start + offset - state.offset - steps * STEP)
                own = state.cost + 0.8 * (steps - 1) + 0.5 * slip / STEP
                if slip <= _SLIP and own < cost:
                    cost, before = own, state
            latest.append(_State(cost + price, point, link, offset, apart, before))
        is_on_top = any(apart < _ON_TOP for _, _, apart, _ in near.get(point, ()))
        off = _State(off_cost + 1 + _TWICE_LAID * is_on_top, point, -1, 0.0, 0.0, off_before)
        live = {link: each for link, each in live.items() if point - each.point <= _MOST_MISSED}
        live.update((state.link, state) for state in latest)
    return list(_retraced(min([off, *latest], key=_cost)))[::-1]


def _leaving(track: Track, state: _State) -> float:
    is_end = state.offset > track.lengths[state.link] - 2 * STEP
    return _GOING_ON if is_end and not track.successors[state.link] else _SWITCH


def _cost(state: _State) -> float:
    return state.cost


def _retraced(state: _State) -> Iterator[Place]:
    while state.before:
        spot = Spot(state.link, state.offset) if state.link >= 0 else None
        yield Place(state.point, spot, state.apart)
        state = state.before


def _links_ahead(track: Track, link: int) -> dict[int, float]:
    """The links that start soon after a link ends, each with the metres from its start."""
    found: dict[int, float] = {}
    waiting = [(link, track.lengths[link])]
    while waiting:
        last, metres = waiting.pop()
        for onward in track.successors[last]:
            if metres < found.get(onward, track.lengths[link] + _MOST_MISSED * STEP + _SLIP):
                found[onward] = metres
                waiting.append((onward, metres + track.lengths[onward]))
    return found


def _candidates(
    track: Track, points: Floats, headings: Floats, keeps_left: bool
) -> dict[int, list[tuple[int, float, float, float]]]:
    """For each point, the links that it may lie on: each with offset, distance and cost."""
    chords = track.chords
    point, chord = chords.tree.query(shapely.box(*(points - _REACH).T, *(points + _REACH).T))
    start, step = chords.ends[chord, 0], np.diff(chords.ends[chord], axis=1)[:, 0]
    length = np.maximum(np.hypot(*step.T), 1e-9)
    along = ((points[point] - start) * step).sum(axis=1) / length
    share = np.clip(along / length, 0, 1)
    to_track = start + share[:, None] * step - points[point]
    apart, cosine = np.hypot(*to_track.T), (headings[point] * step).sum(axis=1) / length
    link = 2 * chords.edge[chord] + (cosine < 0)

    rows = np.flatnonzero((apart <= _REACH) & (np.abs(cosine) > _ALONG))
    rows = rows[np.lexsort((apart[rows], link[rows], point[rows]))]
    rows = rows[np.unique(point[rows] * len(track.lengths) + link[rows], return_index=True)[1]]
    rows = rows[np.abs(along - share * length)[rows] <= _PAST_THE_END + apart[rows] / 4]
    point, link, chord, apart = point[rows], link[rows], chord[rows], apart[rows]
    offset = chords.start[chord] + share[rows] * chords.length[chord]
    offset = np.where(link % 2, np.array(track.lengths)[link] - offset, offset)

    is_open = np.array(track.is_open)[link]
    left = (to_track[rows] * headings[point, ::-1] * (-1, 1)).sum(axis=1)
    to_kerb = left if keeps_left else -left
    kerbmost = np.full(len(points), -np.inf)
    np.maximum.at(kerbmost, point[is_open], to_kerb[is_open])
    is_wrong_side = (kerbmost[point] > to_kerb + _NEXT_TRACK) & (kerbmost[point] < to_kerb + 6)
    price = (apart / _APART) ** 2 + _WRONG_SIDE * is_wrong_side + _WRONG_WAY * ~is_open
    near: dict[int, list[tuple[int, float, float, float]]] = {}
    columns = (each.tolist() for each in (link, offset, apart, price))
    for number, row in zip(point.tolist(), zip(*columns, strict=True), strict=True):
        near.setdefault(number, []).append(row)
    return near
