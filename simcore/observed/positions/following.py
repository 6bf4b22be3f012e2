"""Matches each vehicle's fixes to courses, as the cheapest path by Viterbi's method.

A fix is on a course, or it is skipped as a jump, or the vehicle is off all courses. To join or to
leave a course is cheap at its ends and dear between them, which cuts a vehicle's day into runs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.compiling.kernels import entry_point, kernel
from simcore.observed.positions.courses import Rails
from simcore.threads import cores, in_order

ANY = -1  # course
REACH = 60.0  # m from the track

_SKIP, _CHANGE, _MIDWAY, _BEAM = 3.0, 1.0, 6.0, 24.0  # costs
_USUAL_MISS, _DEAREST_MISS = 20.0, 2.5  # m, and a cost
_NEAR_AN_END = 600.0  # m
_JITTER = 30.0  # m that a fix may lie behind those before it, at no cost
_FULL_WEIGHT = 10.0  # s; fixes that come more often share their errors, and count for less
_SHORT_WAY, _LONGEST_WAIT, _SLOWEST = 200.0, 600.0, 2.0  # m, s, m/s
_KEPT_SKIPS = 2.4
_BATCH = 100_000  # fixes


class Followed(NamedTuple):
    """The fixes that lie on a course, in the order of the spans."""

    fixes: NDArray[np.int32]
    courses: NDArray[np.int32]
    metres: NDArray[np.float32]
    aside: NDArray[np.float32]
    begins: Bools  # a run


class _Nodes(NamedTuple):
    """The nodes of the search: a fix at a place on a course, with its best predecessor."""

    at: Followed
    parents: Ints
    marks: Floats  # how far the vehicle has surely come
    costs: Floats


class _Lists(NamedTuple):
    live: Ints  # nodes that may be continued
    fresh: Ints
    heads: Ints  # by course, a place in `live`
    links: Ints  # from one place in `live` to the next of its course
    cheapest: Floats  # by course, of the fresh nodes


def follow(
    rails: Rails, times: Floats, xy: NDArray[np.float32], spans: Ints
) -> tuple[Followed, Bools]:
    """Matches fixes to courses. A span is a first fix, an end, and its course or `ANY`.

    Also tells which spans have any fix on a course.
    """
    has_fixes = np.zeros(len(spans), dtype=bool)
    sizes = spans[:, 1] - spans[:, 0]
    widest, courses = int(np.diff(rails.cell_firsts).max()), len(rails.firsts)

    def work(batch: Ints) -> Followed:
        own = sizes[batch]
        room, found = int(own.max(initial=0)) * widest, _empty(int(own.sum()))
        nodes = _Nodes(_empty(room), np.empty(room, np.int64), np.empty(room), np.empty(room))
        live, fresh, links = (np.empty(8 * widest + 4 * courses, np.int64) for _ in range(3))
        lists = _Lists(live, fresh, np.full(courses, -1), links, np.full(courses, np.inf))
        are_found = np.zeros(len(batch), dtype=bool)
        count = _follow_spans(rails, times, xy, spans[batch], nodes, lists, found, are_found)
        has_fixes[batch] = are_found
        return Followed._make(column[:count] for column in found)

    cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // _BATCH)) + 1
    whole, count = _empty(int(sizes.sum())), 0
    for part in in_order(work, np.split(np.arange(len(spans)), cuts), cores()):
        for column, values in zip(whole, part, strict=True):
            column[count : count + len(values)] = values
        count += len(part.fixes)
    return Followed._make(column[:count] for column in whole), has_fixes


def _empty(size: int) -> Followed:
    kinds = (np.int32, np.int32, np.float32, np.float32, np.bool_)
    return Followed._make(np.empty(size, kind) for kind in kinds)


@kernel
def _cell_of(rails: Rails, x: float, y: float) -> int:
    """The index in `rails.cells` of the grid cell that holds x, y, or -1."""
    key = math.floor(x / rails.cell) * rails.row + math.floor(y / rails.cell)
    low, high = 0, len(rails.cells) - 1
    while low < high:
        middle = (low + high) // 2
        if rails.cells[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low if rails.cells[low] == key else -1


@kernel
def _project(rails: Rails, point: int, x: float, y: float) -> tuple[float, float, float]:
    """Projects x, y onto the course near `point`: metres along, metres aside, squared distance."""
    course = rails.owners[point]
    first, last = rails.firsts[course], rails.firsts[course + 1] - 1
    along = aside = 0.0
    for turn in range(4):
        east, north = x - rails.points[point, 0], y - rails.points[point, 1]
        along = east * rails.points[point, 2] + north * rails.points[point, 3]
        aside = north * rails.points[point, 2] - east * rails.points[point, 3]
        if abs(along) <= rails.step or turn == 3:
            break
        point = min(max(point + math.floor(along / rails.step + 0.5), first), last)
    held = min(max(along, -rails.step), rails.step)
    return (point - first) * rails.step + held, aside, aside * aside + (along - held) ** 2


@kernel
def _changing(metres_from_the_end: float) -> float:
    return _CHANGE + _MIDWAY * min(max(metres_from_the_end, 0.0) / _NEAR_AN_END, 1.0)


@kernel
def _moving(rails: Rails, metres: float, seconds: float, is_bound: bool) -> float:
    """The cost of moving this far between two fixes. Infinite if it is too fast or too slow."""
    if metres > rails.fastest * seconds + REACH:
        return math.inf
    if not is_bound and metres > _SHORT_WAY and seconds > _LONGEST_WAIT + metres / _SLOWEST:
        return math.inf
    return (2.0 * min(metres + _JITTER, 0.0) / _JITTER) ** 2


@kernel
def _leaving(rails: Rails, nodes: _Nodes, node: int, is_bound: bool) -> float:
    course = nodes.at.courses[node]
    end = (rails.firsts[course + 1] - rails.firsts[course]) * rails.step - rails.lead
    return float(nodes.costs[node]) + (0.0 if is_bound else _changing(end - nodes.marks[node]))


@kernel
def _trace(nodes: _Nodes, last: int, found: Followed, count: int) -> int:
    node = last
    while node >= 0:
        node, count = nodes.parents[node], count + 1
    node, place = last, count
    while node >= 0:
        place -= 1
        found.fixes[place], found.courses[place] = nodes.at.fixes[node], nodes.at.courses[node]
        found.metres[place], found.aside[place] = nodes.at.metres[node], nodes.at.aside[node]
        found.begins[place] = nodes.at.begins[node]
        node = nodes.parents[node]
    return count


@kernel
def _carry_on(nodes: _Nodes, lists: _Lists, live: int, fresh: int, skip: float, cut: float) -> int:
    """Makes the fresh nodes the live ones, keeping old ones that could still win by a skip."""
    kept = fresh
    for place in range(live):
        node = lists.live[place]
        course = nodes.at.courses[node]
        lists.heads[course] = -1
        nodes.costs[node] += skip
        is_worth_it = nodes.costs[node] < min(cut, lists.cheapest[course] + _KEPT_SKIPS * skip)
        if is_worth_it and kept < len(lists.fresh):
            lists.fresh[kept] = node
            kept += 1
    for place in range(kept):
        node = lists.live[place] = lists.fresh[place]
        course = nodes.at.courses[node]
        lists.links[place], lists.heads[course] = lists.heads[course], place
        lists.cheapest[course] = math.inf
    return kept


@kernel
def _follow_span(
    rails: Rails, times: Floats, xy: NDArray[np.float32], span: Ints, nodes: _Nodes, lists: _Lists
) -> int:
    """Returns the last node of the cheapest path. A span bound to a course gives one run."""
    is_bound, at = span[2] != ANY, nodes.at
    made, live, last = 0, 0, -1
    best, is_settled = 0.0, False  # while one course fits well, no other is joined midway
    off = idle = 0.0  # the costs of being off the courses now, and of never having been on one
    for fix in range(span[0], span[1]):
        since = times[fix] - times[fix - 1] if fix > span[0] else _FULL_WEIGHT
        weight = min(max(since / _FULL_WEIGHT, 0.2), 1.0)
        x, y = xy[fix, 0], xy[fix, 1]
        cell, fresh, lowest = _cell_of(rails, x, y), 0, off + _SKIP * weight
        for entry in range(rails.cell_firsts[cell], rails.cell_firsts[cell + 1] * (cell >= 0)):
            course = rails.owners[rails.nearest[entry]]
            is_late = (rails.nearest[entry] - rails.firsts[course]) * rails.step > _NEAR_AN_END
            if (
                course != span[2]
                if is_bound
                else is_settled and is_late and lists.heads[course] < 0
            ):
                continue
            metres, aside, squared = _project(rails, rails.nearest[entry], x, y)
            if squared > REACH * REACH:
                continue
            cost = idle if is_bound else off + _changing(metres - rails.lead)
            parent, mark, begins = -1 if is_bound else last, metres, True
            place = lists.heads[course]
            while place >= 0:
                node = lists.live[place]
                moved, seconds = metres - nodes.marks[node], times[fix] - times[at.fixes[node]]
                going_on = nodes.costs[node] + weight * _moving(rails, moved, seconds, is_bound)
                if going_on <= cost:
                    cost, parent, begins = going_on, node, False
                    mark = metres - 0.9 * min(moved, 0.0)
                place = lists.links[place]
            cost += weight * min(squared / _USUAL_MISS**2, _DEAREST_MISS)
            at.fixes[made], at.courses[made], at.begins[made] = fix, course, begins
            at.metres[made], at.aside[made] = metres, aside
            nodes.parents[made], nodes.marks[made], nodes.costs[made] = parent, mark, cost
            lists.fresh[fresh], lists.cheapest[course] = made, min(lists.cheapest[course], cost)
            made, fresh, lowest = made + 1, fresh + 1, min(lowest, cost)
        off, idle = off + _SKIP * weight, idle + _SKIP * weight
        for place in range(fresh):
            leaving = _leaving(rails, nodes, lists.fresh[place], is_bound)
            if leaving < off:
                off, last = leaving, lists.fresh[place]
        is_settled = lowest - best < weight and off - lowest > _MIDWAY
        best = lowest
        live = _carry_on(nodes, lists, live, fresh, _SKIP * weight, lowest + _BEAM)
    for place in range(live):
        lists.heads[at.courses[lists.live[place]]] = -1
    return last


@entry_point
def _follow_spans(
    rails: Rails,
    times: Floats,
    xy: NDArray[np.float32],
    spans: Ints,
    nodes: _Nodes,
    lists: _Lists,
    found: Followed,
    are_found: Bools,
) -> int:
    count = 0
    for span in range(len(spans)):
        last = _follow_span(rails, times, xy, spans[span], nodes, lists)
        count, are_found[span] = _trace(nodes, last, found, count), last >= 0
    return count
