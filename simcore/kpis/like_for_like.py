"""Measures two sides only in what both run: their shared calls, and their paired trips."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KPIS, KpiCalculator
from simcore.kpis.estimates import Estimate, Estimates, as_estimate
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope
from simcore.kpis.trip_pairs import Spans, TripPairs, pair_trips
from simcore.kpis.waiting import CombinedWait

OF_TRIPS = ("trip_time", "changed_trip_time")
_OF_CALLS = ("punctuality", "delay_mean", "delay_p85", "prdm", "excess_wait", "missed")
_AT_STOPS = ("punctuality", "delay_mean")
_MINOR = 0.2  # of the trips of a line's busiest way, like depot runs

# A line, a stop, and whether trips end there: their delay is then taken before the halt.
_Call: TypeAlias = tuple[str, str, bool]


@dataclass(frozen=True)
class Paired:
    base: Estimate
    variant: Estimate
    difference: Estimate


@dataclass(frozen=True, eq=False)
class Timed:
    """Pairs of spans whose mean time is measured."""

    line: str
    base: Spans
    variant: Spans
    is_alike: bool = True  # else the two have other ends

    def seconds(self, before: Operation, after: Operation) -> Floats:
        return np.array([self.base.seconds(before), self.variant.seconds(after)])


class LikeForLike:
    """`dropped` and `added` have each line and stop that only one side serves.

    A line that is rerouted has left its old stops, even if its depot runs still call there.
    """

    def __init__(self, base: Scope, variant: Scope) -> None:
        old, new = set(_calls(base.schedule)), set(_calls(variant.schedule))
        before, after = ({call[:2] for call in calls} for calls in (old, new))
        self.dropped = before - after | _all_but_left(base.schedule, variant.schedule)
        self.added = after - before | _all_but_left(variant.schedule, base.schedule)
        differing = self.dropped | self.added
        self.pairs = pair_trips(base, variant)
        self.ways = list(_changed_ways(self.pairs))
        both = {call for call in old & new if call[:2] not in differing}
        self._lines, self._stops = (
            sorted({call[n] for call in differing} & {call[n] for call in both}) for n in (0, 1)
        )
        self._shared = []
        if differing and both:
            stops = sorted({*base.schedule.stop_names} & {*variant.schedule.stop_names})
            self._shared = [_Shared(scope, both, stops) for scope in (base, variant)]
        self._figures: dict[Hashable, Paired] = {}
        self._estimates = Estimates()

    def add(self, before: Operation, after: Operation) -> None:
        """Counts one replication of each side."""
        values = dict(self._of_trips(before, after)) | dict(self._of_calls(before, after))
        both = np.array(list(values.values()))
        self._estimates.add(np.column_stack([both, both[:, 1] - both[:, 0]]))
        rows = zip(values, self._estimates.mean, self._estimates.half_width, strict=True)
        self._figures = {
            key: Paired(*map(as_estimate, means, half_widths))
            for key, means, half_widths in rows
            if not np.isnan(means[2])
        }

    def of(self, key: Timed | tuple[str, str, str]) -> Paired | None:
        """The figures of one of `ways`, or of a line, a stop and a KPI."""
        return self._figures.get(key)

    def by_line(self) -> dict[str, dict[str, Paired]]:
        """The KPIs of the network, and of each line whose stops differ."""
        return {line: self._kpis(line, ALL) for line in (ALL, *self._lines)}

    def by_stop(self) -> dict[str, dict[str, Paired]]:
        """The KPIs of each stop whose lines differ."""
        return {stop: self._kpis(ALL, stop) for stop in self._stops}

    def _kpis(self, line: str, stop: str) -> dict[str, Paired]:
        kpis = (*OF_TRIPS, *_OF_CALLS, "combined_wait")
        return {kpi: found for kpi in kpis if (found := self.of((line, stop, kpi)))}

    def _of_trips(self, before: Operation, after: Operation) -> Iterator[tuple[Hashable, Floats]]:
        times = [
            np.array([each.base.seconds(before), each.variant.seconds(after)])
            for each in self.pairs
        ]
        changed = [own[:, each.is_changed] for own, each in zip(times, self.pairs, strict=True)]
        for kpi, parts in zip(OF_TRIPS, (times, changed), strict=True):
            yield (ALL, ALL, kpi), _means(np.hstack([np.zeros((2, 0)), *parts]))
        for way in self.ways:
            yield way, _means(way.seconds(before, after))

    def _of_calls(self, before: Operation, after: Operation) -> Iterator[tuple[Hashable, Floats]]:
        if not self._shared:
            return
        sides = list(zip(self._shared, (before, after), strict=True))
        measured = [(side.row_of, side.calculator(day)) for side, day in sides]
        rows = [(line, ALL) for line in (ALL, *self._lines)] + [(ALL, s) for s in self._stops]
        for row in rows:
            both = np.array([values[row_of[row]] for row_of, values in measured])
            kpis = _OF_CALLS if row[1] == ALL else _AT_STOPS
            yield from (((*row, kpi), both[:, KPIS.index(kpi)]) for kpi in kpis)
        waits = np.array([side.waits(day) for side, day in sides])
        yield (ALL, ALL, "combined_wait"), _means(waits, self._shared[0].departures)


class _Shared:
    """Measures one side at the calls and the stops that both have."""

    def __init__(self, scope: Scope, calls: set[_Call], stops: Sequence[str]) -> None:
        schedule, pairs = scope.schedule, np.unique(scope.schedule.pairs)
        kept = [code for call, code in _calls(schedule).items() if call in calls]
        counted = scope.counted & np.isin(_codes(schedule), kept)
        self.calculator = KpiCalculator(replace(scope, counted=counted))
        self.row_of = {row: number for number, row in enumerate(self.calculator.rows)}
        numbers = {stop: number for number, stop in enumerate(schedule.stop_names)}
        own = np.array([numbers[stop] for stop in stops])
        self._wait, self._rows = CombinedWait(scope, pairs), 1 + len(schedule.line_names) + own
        leaving = schedule.stops[scope.counted & ~schedule.is_last]
        self.departures = np.bincount(leaving, minlength=len(numbers))[own].astype(float)

    def waits(self, day: Operation) -> Floats:
        """At each stop, for a tram of any line: a line that only this side has counts too."""
        return np.asarray(self._wait(day)[self._rows])


def _changed_ways(pairs: Sequence[TripPairs]) -> Iterator[Timed]:
    """Each direction's changed pattern with the most trips. Other ends give two rows."""
    by_line: dict[str, dict[int, tuple[TripPairs, Bools]]] = defaultdict(dict)
    chosen = [(each, each.is_changed | each.has_other_ends) for each in pairs]
    for each, mask in sorted(chosen, key=lambda item: -item[1].sum()):
        if mask.any():
            by_line[each.line].setdefault(each.direction, (each, mask))
    for line in dict.fromkeys(each.line for each in pairs if each.line in by_line):
        most = max(mask.sum() for _, mask in by_line[line].values())
        for _, (each, mask) in sorted(by_line[line].items()):
            if mask.sum() >= _MINOR * most:
                base, variant = (
                    Spans(side.schedule, side.firsts[mask], side.lasts[mask])
                    for side in (each.base, each.variant)
                )
                if each.has_other_ends:
                    yield Timed(line, base.whole_trips(), variant.whole_trips(), is_alike=False)
                yield Timed(line, base, variant)


def _means(both: Floats, weights: Floats | None = None) -> Floats:
    """Each side's mean, over the columns that both have a value in."""
    known = ~np.isnan(both).any(axis=0)
    shares = known * (1.0 if weights is None else weights)
    return np.asarray(np.nan_to_num(both) @ shares / (shares.sum() or np.nan))


def _all_but_left(one: Schedule, other: Schedule) -> set[tuple[str, str]]:
    """Each line and stop of which the other has few calls, and not for running fewer trips."""
    many, few = _service(one), _service(other)
    return {key for key in many if key in few and (few[key] < _MINOR * many[key]).all()}


def _service(schedule: Schedule) -> dict[tuple[str, str], Floats]:
    """The calls of each line at each stop: in all, and for each of its trips."""
    lines, stops = schedule.line_names, schedule.stop_names
    trips = np.bincount(schedule.lines[schedule.first_visits])
    found = {}
    for pair, calls in zip(*np.unique(schedule.pairs, return_counts=True), strict=True):
        line, stop = divmod(int(pair), len(stops))
        found[lines[line], stops[stop]] = np.array([calls, calls / trips[line]])
    return found


def _calls(schedule: Schedule) -> dict[_Call, int]:
    """Each kind of call, with its code in `_codes`."""
    lines, stops = schedule.line_names, schedule.stop_names
    return {
        (lines[code // 2 // len(stops)], stops[code // 2 % len(stops)], bool(code % 2)): code
        for code in np.unique(_codes(schedule)).tolist()
    }


def _codes(schedule: Schedule) -> Ints:
    return schedule.pairs * 2 + schedule.is_last
