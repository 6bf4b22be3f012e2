"""Shortest ways over the track."""

import heapq
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from simcore.track.graph import Spot, Track

Moves = frozenset[tuple[int, int]]  # from one link onto the next


@dataclass(frozen=True)
class Leg:
    """A way from one spot to another. `links` are those after the one that it starts on."""

    cost: float
    links: tuple[int, ...]


def shortest_legs(
    track: Track,
    weights: Sequence[float],
    start: Spot,
    goals: Collection[Spot],
    barred: Moves = frozenset(),
    dearest: float = math.inf,
) -> dict[Spot, Leg]:
    """The cheapest leg to each goal that can be reached. A link costs its weight per metre."""
    legs = {
        goal: Leg((goal.offset - start.offset) * weights[start.link], ())
        for goal in goals
        if goal.link == start.link and goal.offset >= start.offset
    }
    wanted: dict[int, list[Spot]] = {}
    for goal in goals:
        if goal not in legs:
            wanted.setdefault(goal.link, []).append(goal)
    lengths = track.lengths
    rest = (lengths[start.link] - start.offset) * weights[start.link]
    frontier = [(rest, link, -1) for link in track.open_successors[start.link]]
    frontier = sorted(step for step in frontier if (start.link, step[1]) not in barred)
    came_from: dict[int, int] = {}
    while frontier and wanted:
        cost, link, previous = heapq.heappop(frontier)
        if cost > dearest:
            break
        if link in came_from:
            continue
        came_from[link] = previous
        for goal in wanted.pop(link, ()):
            legs[goal] = Leg(cost + goal.offset * weights[link], _trace(came_from, link))
        cost += lengths[link] * weights[link]
        for onward in track.open_successors[link]:
            if onward not in came_from and (link, onward) not in barred:
                heapq.heappush(frontier, (cost, onward, link))
    return legs


def reachable(track: Track, links: Collection[int]) -> set[int]:
    """These links, and all that a vehicle on them can get to."""
    seen, pending = set(links), list(links)
    while pending:
        for link in track.successors[pending.pop()]:
            if link not in seen:
                seen.add(link)
                pending.append(link)
    return seen


def _trace(came_from: dict[int, int], link: int) -> tuple[int, ...]:
    links = []
    while link != -1:
        links.append(link)
        link = came_from[link]
    return tuple(reversed(links))
