"""Groups a line's stop patterns by the main sequence of stops that they follow."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from simcore.arrays import Ints

_SHARED_STOPS = 0.75  # of a pattern's stops, for it to count as a short working of a longer one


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


def _align(pattern: Sequence[Hashable], spine: Sequence[Hashable]) -> Ints:
    calls = np.full(len(pattern), -1)
    for own, other, size in SequenceMatcher(None, pattern, spine, False).get_matching_blocks():
        if size > 1:
            calls[own : own + size] = np.arange(other, other + size)
    return calls
