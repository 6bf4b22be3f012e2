"""The trips that move together: those of one line, direction and period."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.clock import DAY
from simcore.groups import connected_groups
from simcore.inputs.timetable.spines import headings_of
from simcore.names import natural_order
from simcore.operations.whole_trips import Whole
from simcore.optimising.limits import Connection, Limits, calls_at
from simcore.scenario.fleet import cuts_of
from simcore.scenario.scenario import Scenario

_FEWEST = 3  # trips in a period of its own
_NEAR = 1800.0  # s from a period's usual start, within which it starts at the widest gap


@dataclass(frozen=True)
class Group:
    """`start` and `end` select its trips, and are none at the ends of the day."""

    line: str
    towards: str
    period: int
    start: float | None
    end: float | None
    wholes: list[int]
    earliest: float  # seconds by which it may move
    latest: float
    is_fixed: bool  # in its running times: by its line, or for a connection


class Groups:
    """By line, direction and time. A unit is a group, or all that a fixed connection ties."""

    def __init__(self, scenario: Scenario, limits: Limits) -> None:
        self._scenario, self._limits, trips = scenario, limits, scenario.day.timetable.trips
        self.wholes: list[Whole] = cuts_of(scenario.day, scenario.inputs).wholes(trips)
        self._firsts = [trips[whole.parts[0]] for whole in self.wholes]
        directions = [*self._directions()]
        tied = [self._tied_by(each, directions) for each in _connections(scenario, limits)]
        self.all = [
            group
            for number, direction in enumerate(directions)
            for group in self._periods(*direction, is_tied=any(number in own for own in tied))
        ]
        numbers = defaultdict(list)
        for number, group in enumerate(self.all):
            numbers[group.line, group.towards].append(number)
        self.by_direction = [*numbers.values()]
        members = [[g for direction in own for g in self.by_direction[direction]] for own in tied]
        self.units: Ints = connected_groups(len(self.all), [(m[0], g) for m in members for g in m])
        self.of_whole, self.of_trip = (np.zeros(len(n), np.int64) for n in (self.wholes, trips))
        for number, group in enumerate(self.all):
            self.of_whole[group.wholes] = number
            self.of_trip[[p for whole in group.wholes for p in self.wholes[whole].parts]] = number

    def _directions(self) -> Iterator[tuple[str, str, list[int]]]:
        for line in sorted({trip.line for trip in self._firsts}, key=natural_order):
            own = [number for number, trip in enumerate(self._firsts) if trip.line == line]
            headings = headings_of([self._firsts[number].stops for number in own])
            for towards in sorted(set(headings)):
                yield line, towards, [n for n, h in zip(own, headings, strict=True) if h == towards]

    def _tied_by(
        self, tie: Connection, directions: Sequence[tuple[str, str, list[int]]]
    ) -> set[int]:
        return {
            number
            for number, (line, _, own) in enumerate(directions)
            if line in tie[1:]
            and any(calls_at(self._firsts[n], tie.stop, self._scenario) for n in own)
        }

    def _periods(
        self, line: str, towards: str, own: list[int], *, is_tied: bool
    ) -> Iterator[Group]:
        limits, starts = self._limits, np.array([self._firsts[n].departures[0] for n in own])
        usual = sorted(
            cut + day for cut in self._scenario.inputs.settings.observed.periods for day in (0, DAY)
        )
        bounds = [0, *_cuts(starts, usual), len(own)]
        is_fixed = line in limits.fixed_lines
        for first, end in pairwise(bounds):
            # Half a headway either way reaches every phase.
            gaps = np.diff(starts[max(first - 1, 0) : end + 1])
            half = np.ceil(np.median(gaps) / 2 / limits.step) * limits.step if len(gaps) else np.inf
            reach = (
                0.0
                if is_fixed or "offsets" not in limits.levers
                else min(60 * limits.largest_shift, half)
            )
            # It must not pass the next period's first trip, or an edit would move it twice.
            room = starts[end] - starts[end - 1] - 1 if end < len(own) else np.inf
            outline = self.wholes[own[first]].outline
            yield Group(
                line,
                towards,
                int(np.searchsorted(usual, np.median(starts[first:end]))),
                _bound(starts, first),
                _bound(starts, end),
                own[first:end],
                -min(reach, float(outline.arrivals[0])),
                float(min(reach, room)),
                is_fixed or is_tied,
            )


def _connections(scenario: Scenario, limits: Limits) -> list[Connection]:
    """The connections to keep: the planner's, and the scenario's if no demand weighs them."""
    own = () if scenario.patronage else scenario.inputs.demand.connections
    return [*limits.fixed_connections, *(Connection(c.stop, c.from_line, c.to_line) for c in own)]


def _cuts(starts: Floats, usual: Sequence[float]) -> Iterator[int]:
    """Where a direction's trips are cut into periods: at the longest gap near each usual time."""
    gaps, before = np.diff(starts, prepend=starts[0]), 0
    for time in usual:
        near = np.flatnonzero(np.abs(starts - time) <= _NEAR).tolist()
        possible = [
            trip
            for trip in (*near, int(np.searchsorted(starts, time)))
            if before + _FEWEST <= trip <= len(starts) - _FEWEST and gaps[trip] >= 60
        ]
        if possible:
            before = min(possible, key=lambda trip: (-gaps[trip], abs(starts[trip] - time)))
            yield before


def _bound(starts: Floats, trip: int) -> float | None:
    return float(np.floor(starts[trip])) if 0 < trip < len(starts) else None
