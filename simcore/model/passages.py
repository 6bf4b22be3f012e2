"""The interlocking's plan for one course: which conflicts are asked for together, and where."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.model.rounding import all_rounded, rounded
from simcore.network.conflicts import Conflict, Stretch
from simcore.network.paths import Path


class ConflictUse(NamedTuple):
    """A path is in one side of a conflict from `start` to `end`."""

    start: float
    end: float
    conflict: int
    side: int
    is_two_way: bool


@dataclass
class PassagePlan:
    signal: float
    clear: float
    uses: list[ConflictUse]

    @property
    def is_two_way(self) -> bool:
        return any(use.is_two_way for use in self.uses)


def conflict_uses(
    conflicts: Sequence[Conflict], paths: Sequence[Path]
) -> dict[Path, list[ConflictUse]]:
    """Each path's uses in driving order. A conflict with an unused side is none."""
    on_link: dict[int, list[tuple[int, int, Stretch]]] = defaultdict(list)
    for number, conflict in enumerate(conflicts):
        for side, stretches in enumerate(conflict.sides):
            for stretch in stretches:
                on_link[stretch.link].append((number, side, stretch))

    def uses_of(path: Path) -> Iterator[ConflictUse]:
        for link, offset in zip(path.links, path.link_starts.tolist(), strict=False):
            for number, side, stretch in on_link[link]:
                start, end = rounded(offset + stretch.start), rounded(offset + stretch.end)
                if start < rounded(path.end) and end > 0:
                    yield ConflictUse(start, end, number, side, conflicts[number].is_two_way)

    uses = {path: sorted(uses_of(path)) for path in paths}
    sides = {(use.conflict, use.side) for each in uses.values() for use in each}
    return {
        path: [use for use in each if (use.conflict, 1 - use.side) in sides]
        for path, each in uses.items()
    }


def plan_passages(
    path: Path,
    uses: Sequence[ConflictUse],
    vehicle_length: float,
    pull_back: float,
    stop_lines: Sequence[float],
) -> list[PassagePlan]:
    """`stop_lines` are where its signals and lights stand."""
    entry, calls = rounded(path.entry), np.union1d(all_rounded(path.calls), stop_lines)
    passages: list[PassagePlan] = []
    for use in uses:
        clear = use.end + vehicle_length
        if clear <= entry:
            continue
        if passages and use.start < passages[-1].clear:
            passages[-1].uses.append(use)
            passages[-1].clear = max(passages[-1].clear, clear)
            continue
        signal = use.start
        # A vehicle waits at a stop just before a junction, not half out of it (thesis §7.2.3).
        earliest = max(signal - pull_back, passages[-1].clear if passages else -math.inf)
        if len(stops := calls[(calls >= earliest) & (calls <= signal)]):
            signal = float(stops[-1])
        passages.append(PassagePlan(signal, clear, [use]))
    for passage in passages:
        passage.clear = min(passage.clear, rounded(path.end))
    return passages
