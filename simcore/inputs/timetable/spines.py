"""Groups a line's stop patterns by the main sequence of stops that they follow."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from simcore.arrays import Ints

_SHARED_STOPS = 0.75  # of a pattern's stops, for it to count as a short working of a longer one
REGULAR = 0.2  # of the busiest direction's trips; one with fewer is depot runs


@dataclass
class Spine:
    """A member is a pattern's trips, and each of its stops' place in `stops`, or -1."""

    stops: Sequence[Hashable]
    members: list[tuple[list[int], Ints]]

    @property
    def trips(self) -> int:
        return sum(len(trips) for trips, _ in self.members)


def find_spines(patterns: Sequence[tuple[Hashable, ...]]) -> list[Spine]:
    """`patterns` has each trip's stops. The spine with the most trips comes first."""
    trips = defaultdict(list)
    for number, pattern in enumerate(patterns):
        trips[pattern].append(number)
    spines: list[Spine] = []
    for pattern, own in sorted(trips.items(), key=lambda item: -len(item[0]) * len(item[1])):
        for spine in spines:
            calls = _align(pattern, spine.stops)
            if (calls >= 0).mean() >= _SHARED_STOPS:
                spine.members.append((own, calls))
                break
        else:
            spines.append(Spine(pattern, [(own, np.arange(len(pattern)))]))
    return sorted(spines, key=lambda spine: -spine.trips)


def headings_of(patterns: Sequence[tuple[str, ...]]) -> list[str]:
    """For each of a line's trips, the last stop of its direction.

    A rare pattern, such as a depot run, goes with the direction that it shares most stops with.
    """
    ordered = sorted(patterns)  # so that no tie depends on the trips' times
    spines, headings = find_spines(ordered), {}
    regular = [spine for spine in spines if spine.trips >= REGULAR * spines[0].trips]
    for spine in spines:
        for trips, _ in spine.members:
            pattern, own = ordered[trips[0]], spine
            shared = [int((_align(pattern, each.stops) >= 0).sum()) for each in regular]
            if spine.trips < REGULAR * spines[0].trips and max(shared):
                own = regular[shared.index(max(shared))]
            headings[pattern] = str(own.stops[-1])
    return [headings[pattern] for pattern in patterns]


def _align(pattern: Sequence[Hashable], spine: Sequence[Hashable]) -> Ints:
    calls = np.full(len(pattern), -1)
    for own, other, size in SequenceMatcher(None, pattern, spine, False).get_matching_blocks():
        if size > 1:
            calls[own : own + size] = np.arange(other, other + size)
    return calls
