"""The interlocking's plan for one course: which conflicts are asked for together, and where."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simcore.model.rounding import all_rounded, rounded
from simcore.operations.conflicts import Conflict, Stretch
from simcore.routes.paths import Path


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


class Waits(NamedTuple):
    """Where a vehicle may wait for a passage, other than right before it."""

    pull_back: float
    stop_lines: Sequence[float]  # of signals and lights
    blocks: Sequence[tuple[float, float]]  # from a signal to the end of what it guards
    refuges: Collection[int]  # station tracks that are used both ways, by their conflicts


def conflict_uses(
    conflicts: Sequence[Conflict], paths: Sequence[Path]
) -> dict[Path, list[ConflictUse]]:
    """Each path's conflicts in driving order, but for those whose other side is unused."""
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
    path: Path, uses: Sequence[ConflictUse], vehicle_length: float, waits: Waits
) -> list[PassagePlan]:
    entry, passages = rounded(path.entry), list[PassagePlan]()
    for use in uses:
        if use.end + vehicle_length <= entry:
            continue
        is_refuge = use.conflict in waits.refuges
        clear = (use.start if is_refuge else use.end) + vehicle_length
        goes_on = is_refuge and passages and passages[-1].uses[-1].conflict in waits.refuges
        if passages and (use.start < passages[-1].clear or goes_on):
            passages[-1].uses.append(use)
            passages[-1].clear = max(passages[-1].clear, -math.inf if goes_on else clear)
        else:
            earliest = passages[-1].clear if passages else -math.inf
            passages.append(PassagePlan(_waiting_place(path, use, earliest, waits), clear, [use]))
    for passage in passages:
        passage.clear = min(passage.clear, rounded(path.end))
    return passages


def _waiting_place(path: Path, use: ConflictUse, earliest: float, waits: Waits) -> float:
    """Where to wait for a conflict: a stop just before it (thesis §7.2.3), or a signal."""
    calls = all_rounded(path.calls)
    last_stop = calls[calls <= use.start].max(initial=-math.inf)
    near = [at for at in (last_stop, *waits.stop_lines) if at >= use.start - waits.pull_back]
    guarding = [at for at, end in waits.blocks if at >= last_stop and end > use.start]
    places = (float(at) for at in (*near, *guarding) if earliest <= at <= use.start)
    return max(places, default=use.start)
