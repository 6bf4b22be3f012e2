"""The timetable as passengers see it: each line's calls, how long they take, and the waits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.timetable.trips import Trip

Run: TypeAlias = tuple[str, tuple[str, ...]]  # a line, and one of its sequences of stops

_APART = 1e7  # s, between the calls in one sorted list of times


@dataclass(frozen=True)
class Service:
    """Calls go run after run, and visits trip after trip."""

    platform_count: int
    runs: list[Run]
    first_calls: Ints  # by run, and one more
    platform_of_call: Ints
    calls: Ints  # these three go by visit
    arrivals: Floats
    departures: Floats

    @staticmethod
    def of(trips: Sequence[Trip], platform_of: Mapping[str, int]) -> "Service":
        runs = list(dict.fromkeys((trip.line, trip.stops) for trip in trips))
        firsts = list(accumulate((len(stops) for _, stops in runs), initial=0))
        calls = {run: np.arange(*firsts[number : number + 2]) for number, run in enumerate(runs)}
        return Service(
            max(platform_of.values()) + 1,
            runs,
            np.array(firsts),
            np.array([platform_of[stop] for _, stops in runs for stop in stops]),
            np.concatenate([calls[trip.line, trip.stops] for trip in trips]),
            np.concatenate([trip.arrivals for trip in trips]),
            np.concatenate([trip.departures for trip in trips]),
        )

    @cached_property
    def is_last_call(self) -> Bools:
        return np.isin(np.arange(self.first_calls[-1]), self.first_calls - 1)

    @cached_property
    def line_of_call(self) -> list[str]:
        return [line for line, stops in self.runs for _ in stops]

    @cached_property
    def stop_of_call(self) -> list[str]:
        return [stop for _, stops in self.runs for stop in stops]

    @cached_property
    def platform_of_visit(self) -> Ints:
        return self.platform_of_call[self.calls]

    @cached_property
    def is_last(self) -> Bools:
        return self.is_last_call[self.calls]

    @cached_property
    def is_first(self) -> Bools:
        return np.roll(self.is_last, 1)

    @cached_property
    def running_times(self) -> Floats:
        """By call, the mean from leaving it to reaching the next."""
        seconds = np.roll(self.arrivals, -1) - self.departures
        return self._by_call(np.where(self.is_last, 0.0, np.maximum(seconds, 1.0)))

    @cached_property
    def halting_times(self) -> Floats:
        return self._by_call(self.departures - self.arrivals)

    def waits(self, starts: Floats, length: float) -> Floats:
        """By period and call, the mean wait of someone who just turns up. Infinite for no tram.

        It is Σh² / 2Σh over the gaps in and around the period, so half the headway if trams are
        regular. The count within the period bounds it, since a few depot runs are no service.
        """
        times = np.sort(self.calls * _APART + self.departures)
        gaps = np.minimum(np.diff(times, prepend=times[0]), length)
        spans, squares = np.cumsum(gaps), np.cumsum(gaps**2)
        zeros = np.arange(self.first_calls[-1]) * _APART + starts[:, None]
        before, start, end, after = (
            np.searchsorted(times, zeros + length * share) for share in (-1, 0, 1.5, 2)
        )
        first = np.minimum(before, len(times) - 1)
        last = np.maximum(after - 1, first)
        by_gaps = (squares[last] - squares[first]) / np.maximum(2 * (spans[last] - spans[first]), 1)
        with np.errstate(divide="ignore"):
            by_count = 1.5 * length / (2 * (end - start))
        return np.where(self.is_last_call, np.inf, np.maximum(by_gaps, by_count))

    def _by_call(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.calls, values) / np.bincount(self.calls))
