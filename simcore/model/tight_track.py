"""Finds the track on which the engine looks ahead before it grants a move.

That is track where a vehicle may wait while it holds a conflict, single track, and what follows
either so closely that a few vehicles fill it.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, zip_longest

import numpy as np

from simcore.model.course_plans import CoursePlan
from simcore.model.rounding import rounded
from simcore.operations.day_plan import DayPlan

_ROOMY = 600.0  # m


class TightTrack:
    def __init__(self, day: DayPlan, plans: Sequence[CoursePlan], stays: Collection[int]) -> None:
        """`stays` are the courses after which a vehicle may stay on the track."""
        self._lengths = day.network.track.lengths
        onward = defaultdict(set)
        for path in {plan.path for plan in plans}:
            for link, following in pairwise(path.links):
                onward[link].add(following)
        held = set(_held(day, plans, stays))
        two_way = {s.link for c in day.conflicts if c.is_two_way for (s,) in c.sides}

        self._behind: dict[int, float] = {}  # m from the end of such track to the start of a link
        frontier = sorted((-self._lengths[link], link) for link in held | two_way)
        while frontier:
            behind, link = heapq.heappop(frontier)
            if link not in self._behind and behind < _ROOMY:
                self._behind[link] = behind
                for following in onward[link]:
                    heapq.heappush(frontier, (behind + self._lengths[link], following))
        if not (stays or held or self._has_ring(onward)):
            self._behind.clear()

    def includes(self, plan: CoursePlan, position: float) -> bool:
        if not self._behind:
            return False
        index = _step_at(plan, position)
        behind = self._behind.get(plan.path.links[index], _ROOMY)
        return bool(behind + max(position - plan.path.link_starts[index], 0.0) < _ROOMY)

    def room_for(self, length: float) -> int:
        """An upper bound on how many vehicles of this length can wait on tight track."""
        metres = (min(self._lengths[link], _ROOMY - far) for link, far in self._behind.items())
        return sum(int(each / length) + 2 for each in metres)

    def _has_ring(self, onward: dict[int, set[int]]) -> bool:
        """Whether tight track has a ring. Only then can vehicles that drive on block each other."""
        short = {link for link, far in self._behind.items() if far + self._lengths[link] < _ROOMY}
        try:
            TopologicalSorter({link: onward[link] & short for link in short}).prepare()
        except CycleError:
            return True
        return False


def _held(day: DayPlan, plans: Sequence[CoursePlan], stays: Collection[int]) -> Iterator[int]:
    """The links where a vehicle may wait for others while it holds a conflict.

    If it waits at a signal, so do those where others wait for that conflict: they may be the ones
    that have been cleared into its block.
    """
    signals, contested = len(day.signals), set[int]()
    for number, plan in enumerate(plans):
        at_signals = [gate.position for gate in plan.gates if gate.control < signals]
        ends = [rounded(plan.path.end)] * (number in stays)
        for passage, following in zip_longest(plan.passages, plan.passages[1:]):
            clear = max(use.end for use in passage.uses) + plan.vehicle.length
            for position in [*at_signals, *ends, *([following.signal] if following else [])]:
                if passage.signal < position < clear:
                    yield plan.path.links[_step_at(plan, position)]
                    contested.update(use.conflict for use in passage.uses if position in at_signals)
    for plan in plans if contested else ():
        for passage in plan.passages:
            if any(use.conflict in contested for use in passage.uses):
                yield plan.path.links[_step_at(plan, passage.signal)]


def _step_at(plan: CoursePlan, position: float) -> int:
    return int(np.searchsorted(plan.path.link_starts[1:-1], position))
