"""Pairs each trip of a variant with its like in the base, so that their times can be compared."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope

Stops: TypeAlias = tuple[str, ...]

_SAME_LENGTH = 5.0  # m; a new switch may move a route's ends a little
_SAME_TIME = 0.5  # s


@dataclass(frozen=True)
class Spans:
    """A part of each of some trips, by its first and its last visit."""

    schedule: Schedule
    firsts: Ints
    lasts: Ints

    @property
    def metres(self) -> Floats:
        return self.schedule.metres[self.lasts] - self.schedule.metres[self.firsts]

    @property
    def planned(self) -> Floats:
        return self.seconds(Operation.as_planned(self.schedule))

    @property
    def ends(self) -> tuple[str, str]:
        """The stops at which the first of them begins and ends."""
        names, stops = self.schedule.stop_names, self.schedule.stops
        return names[stops[self.firsts[0]]], names[stops[self.lasts[0]]]

    def seconds(self, day: Operation) -> Floats:
        return day.arrivals[self.lasts] - day.departures[self.firsts]

    def whole_trips(self) -> "Spans":
        schedule, trips = self.schedule, self.schedule.trips[self.firsts]
        return Spans(schedule, schedule.first_visits[trips], schedule.last_visits[trips])


@dataclass(frozen=True)
class TripPairs:
    """The pairs that have one pattern of stops on each side.

    Their spans reach from the first to the last stop that the two patterns share.
    """

    line: str
    direction: int  # the variant's
    base: Spans
    variant: Spans
    has_other_way: bool  # other stops, or another length, within the spans
    has_other_ends: bool
    has_other_times: Bools  # by pair

    @property
    def is_changed(self) -> Bools:
        """Which pairs differ within their spans."""
        return self.has_other_times | self.has_other_way


def pair_trips(base: Scope, variant: Scope) -> list[TripPairs]:
    """A trip's like has its name, or else the most similar stops of its line and the nearest time.

    One that shares fewer than two stops with any trip of its line has none.
    """
    old, new = _patterns(base), _patterns(variant)
    pattern_of = {
        base.schedule.trip_names[trip]: (line, stops, trip)
        for line, patterns in old.items()
        for stops, trips in patterns.items()
        for trip in trips
    }
    found = []
    for line in (line for line in new if line in old):
        for stops, trips in new[line].items():
            likest = max(old[line], key=lambda each: (len(_shared(each, stops)), -len(each)))
            others = np.array(old[line][likest])
            pairs: dict[Stops, list[tuple[int, int, bool]]] = defaultdict(list)
            for trip in trips:
                its_line, its_stops, namesake = pattern_of.get(
                    variant.schedule.trip_names[trip], ("", (), 0)
                )
                if its_line == line and len(_shared(its_stops, stops)) > 1:
                    pairs[its_stops].append((namesake, trip, True))
                elif len(_shared(likest, stops)) > 1:
                    gaps = _starts(base.schedule, others) - _starts(variant.schedule, trip)
                    pairs[likest].append((others[np.abs(gaps).argmin()], trip, False))
            found += [
                _paired(line, (base, variant), (each, stops), np.array(rows), old[line][each])
                for each, rows in pairs.items()
            ]
    return found


def stops_by_trip(schedule: Schedule) -> Iterator[Stops]:
    stops = [schedule.stop_names[stop] for stop in schedule.stops.tolist()]
    for first, last in zip(schedule.first_visits, schedule.last_visits, strict=True):
        yield tuple(stops[first : last + 1])


def _paired(
    line: str,
    scopes: tuple[Scope, Scope],
    patterns: tuple[Stops, Stops],
    pairs: Ints,
    all_old: list[int],
) -> TripPairs:
    def spans(side: int, trips: Ints) -> Spans:
        firsts = scopes[side].schedule.first_visits[trips]
        return Spans(scopes[side].schedule, firsts + shared[0][side], firsts + shared[-1][side])

    shared = _shared(*patterns)
    base, variant = spans(0, pairs[:, 0]), spans(1, pairs[:, 1])
    within = [stops[shared[0][n] : shared[-1][n] + 1] for n, stops in enumerate(patterns)]
    is_as_long = np.abs(variant.metres - base.metres).max() < _SAME_LENGTH
    # An added trip has changed only if no old one takes as long: its nearest may be of the peak.
    usual = np.unique(spans(0, np.array(all_old)).planned)
    from_any = np.abs(variant.planned[:, None] - usual).min(axis=1)
    moved = np.where(pairs[:, 2], np.abs(variant.planned - base.planned), from_any)
    return TripPairs(
        line,
        int(scopes[1].directions.of_visit[variant.firsts[0]]),
        base,
        variant,
        has_other_way=bool(within[0] != within[1] or not is_as_long),
        has_other_ends=tuple(within) != patterns,
        has_other_times=moved > _SAME_TIME,
    )


def _patterns(scope: Scope) -> dict[str, dict[Stops, list[int]]]:
    """The trips that start after the warm-up, by line and stops."""
    schedule = scope.schedule
    found: dict[str, dict[Stops, list[int]]] = {}
    for trip, stops in enumerate(stops_by_trip(schedule)):
        if scope.counted[first := schedule.first_visits[trip]]:
            line = schedule.line_names[schedule.lines[first]]
            found.setdefault(line, {}).setdefault(stops, []).append(trip)
    return found


def _starts(schedule: Schedule, trips: Ints | int) -> Floats:
    return np.asarray(schedule.departures[schedule.first_visits[trips]])


@lru_cache(1024)
def _shared(old: Stops, new: Stops) -> tuple[tuple[int, int], ...]:
    """The places in each of the stops that both call at, in the same order."""
    blocks = SequenceMatcher(None, old, new, False).get_matching_blocks()
    return tuple((one + n, other + n) for one, other, size in blocks for n in range(size))
