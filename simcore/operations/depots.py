"""Which depot each vehicle comes from and returns to, and how full that makes the depots."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from simcore.clock import format_clock
from simcore.findings import Findings, counted, quoted
from simcore.inputs.tables.equipment import Depot
from simcore.operations.duties import Duty, Stint
from simcore.operations.empty_runs import EmptyRuns
from simcore.routes.fixtures import Placed


@dataclass
class DepotUse:
    """A depot starts the day with just the vehicles that it needs."""

    depot: Depot
    changes: list[tuple[float, int]] = field(default_factory=list)  # -1 leaves, +1 returns
    _present: int = 0  # these three are counted from the start of the day
    _fewest: int = 0
    _most: int = 0

    @property
    def at_first(self) -> int:
        return -self._fewest

    @property
    def most(self) -> int:
        return self._most - self._fewest

    @property
    def is_overfull(self) -> bool:
        return self.depot.capacity is not None and self.most > self.depot.capacity

    def has_room_for(self, change: int) -> bool:
        after = self._present + change
        needed = max(self._most, after) - min(self._fewest, after)
        return self.depot.capacity is None or needed <= self.depot.capacity

    def add(self, time: float, change: int) -> None:
        self.changes.append((time, change))
        self._present += change
        self._fewest, self._most = min(self._fewest, self._present), max(self._most, self._present)

    def has_room_between(self, start: float, end: float) -> bool:
        capacity = self.depot.capacity
        return capacity is None or self._most_with(start, end) - self._fewest <= capacity

    def add_pause(self, start: float, end: float) -> None:
        """The vehicle stays its block's, so the depot needs no fewer. These are added last."""
        self._most = max(self._most, self._most_with(start, end))
        self.changes = sorted([*self.changes, (start, 1), (end, -1)])

    def _most_with(self, start: float, end: float) -> int:
        changes = sorted([*self.changes, (start, 1), (end, -1)])
        counts = accumulate(change for _, change in changes)
        return max(n for (time, _), n in zip(changes, counts, strict=True) if start <= time < end)


@dataclass(frozen=True)
class Stabling:
    """`outs` and `ins` give the depot before a duty's first stint, and after its last."""

    uses: list[DepotUse]
    outs: dict[Stint, Placed[Depot]]
    ins: dict[Stint, Placed[Depot]]
    beyond_map: int  # how many of the duties' starts and ends lie there


class _Move(NamedTuple):
    time: float
    change: int  # as in `DepotUse`
    stint: Stint
    is_on_map: bool


def stable(
    duties: Sequence[Duty],
    depots: Sequence[Placed[Depot]],
    runs: EmptyRuns,
    is_pause: Callable[[Stint, Stint], bool],
    *,
    by_track: bool,
) -> Stabling:
    """In order of time, each takes the nearest depot with room, or else the nearest.

    Unless `by_track`, that is in a straight line, and vehicles are counted but do not drive. So
    it always is for a day's end beyond the map, and for a pause, which gets the room that is left,
    and so changes no run.
    """

    def distances(stint: Stint, end: int) -> dict[Placed[Depot], float]:
        stop = runs.stops[stint.path.stops[end]]
        return {placed: math.dist(stop.point, placed.fixture.point) for placed in depots}

    uses = {placed: DepotUse(placed.fixture) for placed in depots}
    moves, counted_out = [move for duty in duties for move in _moves(duty)], set()
    stabling = Stabling([*uses.values()], {}, {}, sum(not move.is_on_map for move in moves))
    for time, change, stint, is_on_map in sorted(moves, key=lambda move: move[:2]):
        if drives := by_track and is_on_map:
            find = runs.connection_to_depot if change > 0 else runs.connection_from_depot
            found = {placed: find(stint.path, stint.body, placed.spots) for placed in depots}
            costs = {placed: each.cost for placed, each in found.items() if each}
        else:
            costs = distances(stint, -1 if change > 0 else 0)
        if costs:
            placed = min(costs, key=lambda each: (not uses[each].has_room_for(change), costs[each]))
            uses[placed].add(time, change)
            if change < 0:
                counted_out.add(stint)
            if drives:
                (stabling.ins if change > 0 else stabling.outs)[stint] = placed
    in_use = [placed for placed in depots if uses[placed].changes]  # others may be out of reach
    pauses = [two for d in duties if d[0] in counted_out for two in pairwise(d) if is_pause(*two)]
    for ended, following in sorted(pauses, key=lambda two: two[0].arrival):
        span = ended.arrival, following.departure
        nearest = [uses[each] for each in sorted(in_use, key=distances(ended, -1).__getitem__)]
        next((use for use in nearest if use.has_room_between(*span)), nearest[0]).add_pause(*span)
    return stabling


def _moves(duty: Duty) -> tuple[_Move, _Move]:
    first, last = duty[0], duty[-1]
    before, after = first.beyond_before, last.beyond_after
    return (
        _Move(first.departure - (before or 0.0), -1, first, before is None),
        _Move(last.arrival + (after or 0.0), 1, last, after is None),
    )


def report_runs_beyond(first: Depot, count: int, findings: Findings) -> None:
    findings.about(first.origin.file).warning(
        "depot.no_runs",
        f"blocks start or end beyond the map's edge, so the day lacks {counted(count, 'run')} "
        "from or to a depot. Those vehicles are counted at the depot that is nearest to the edge, "
        "but kilometres, hours, energy and cost leave the runs out. Use a larger map.",
        first.origin.row,
        first.point,
    )


def report_unused_depots(first: Depot, findings: Findings, *, has_blocks: bool) -> None:
    message = (
        "no vehicle comes from a depot, since no trip runs in a block. Give the trips blocks, and "
        "leave operation.use_blocks on."
    )
    if has_blocks:
        message = (
            "no vehicle drives from or to a depot, since some track is doubled and its crossovers "
            "are unknown. Vehicles are counted at the depot that is nearest in a straight line, "
            "but kilometres, hours, energy and cost leave those runs out. Map both tracks."
        )
    about = findings.about(first.origin.file)
    report = about.warning if has_blocks else about.info
    report("depot.no_runs", message, first.origin.row, first.point)


def report_full_depots(uses: Sequence[DepotUse], findings: Findings) -> None:
    for use in (each for each in uses if each.is_overfull):
        depot, present, when = use.depot, use.at_first, "as the day begins"
        for time, change in use.changes if present < use.most else ():
            if (present := present + change) == use.most:
                when = f"at {format_clock(time)}"
                break
        findings.about(depot.origin.file).warning(
            "depot.full",
            f"depot {quoted(depot.name)} has room for {counted(depot.capacity or 0, 'vehicle')}, "
            f"and must hold {use.most:,} {when}. No other depot within reach has room. Raise a "
            "capacity, or add a depot.",
            depot.origin.row,
            depot.point,
        )
