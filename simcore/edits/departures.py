"""Edits of a line's departures: how often, and when."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from simcore.edits.blocks import rechained
from simcore.edits.edit import (
    Clock,
    Edit,
    EditError,
    Stage,
    clock,
    from_until,
    lines_of,
    naming,
    require,
)
from simcore.inputs.content import Inputs
from simcore.inputs.timetable.spines import REGULAR, Spine, find_spines
from simcore.inputs.timetable.trips import Trip

_SHORTEST_BREAK = 3600.0  # s with no trip, and three usual headways, is a break in the service


class _OfTrips(Edit):
    changes_trips: ClassVar[bool] = True
    line: str = naming("line", "Line")
    start: Clock | None = clock("from", "Only trips that start from")
    end: Clock | None = clock("to", "And before")

    def _chosen(self, inputs: Inputs) -> list[Trip]:
        require("line", self.line, lines_of(inputs))
        start = -math.inf if self.start is None else self.start
        end = math.inf if self.end is None else self.end
        trips = inputs.timetable.trips
        if chosen := [t for t in trips if t.line == self.line and start <= t.departures[0] < end]:
            return chosen
        raise EditError(f"no trip of line {self.line} starts{self._period}. Widen the times.")

    @property
    def _period(self) -> str:
        return from_until(self.start, self.end)


class Frequency(_OfTrips):
    title: ClassVar[str] = "Frequency of a line"
    stage: ClassVar[Stage] = "routes"  # a route's patterns are named by their numbers of trips
    kind: Literal["frequency"] = "frequency"
    minutes: float = Field(ge=1, le=240, title="A trip every (min)")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"Line {self.line} runs every {self.minutes:g} min{self._period}"

    def apply(self, inputs: Inputs) -> Inputs:
        names = {trip.name for trip in inputs.timetable.trips}
        old: list[Trip] = []
        new: list[Trip] = []
        for passing in _regular_directions(self._chosen(inputs)):
            old += [trip for _, trip in passing]
            new += _respaced(passing, 60 * self.minutes, names)
        if not old:
            raise EditError(f"line {self.line} has too few trips{self._period} for a frequency.")
        return _with_trips(inputs, rechained(inputs.timetable.trips, old, new, 60 * self.minutes))

    def left_over(self, before: Inputs, after: Inputs) -> list[Trip]:
        """The rare trips, like depot runs, whose block has lost all its other trips."""
        chosen = self._chosen(before)
        old = [trip for passing in _regular_directions(chosen) for _, trip in passing]
        touched = {trip.block for trip in old} - {""}
        rare = {trip.name for trip in chosen if trip.block in touched} - {t.name for t in old}
        in_service = {trip.block for trip in after.timetable.trips if trip.name not in rare}
        return [trip for trip in after.timetable.trips if trip.block not in in_service]


class Shift(_OfTrips):
    title: ClassVar[str] = "Shift departures"
    stage: ClassVar[Stage] = "operations"
    kind: Literal["shift"] = "shift"
    minutes: float = Field(ge=-720, le=720, title="Later by (min)", description="Or earlier: −2.")

    def describe(self, stop_names: Mapping[str, str]) -> str:
        way = "earlier" if self.minutes < 0 else "later"
        return f"Line {self.line} runs {abs(self.minutes):g} min {way}{self._period}"

    def apply(self, inputs: Inputs) -> Inputs:
        moved = {trip.name: trip.later_by(60 * self.minutes) for trip in self._chosen(inputs)}
        return _with_trips(inputs, (moved.get(t.name, t) for t in inputs.timetable.trips))


def _regular_directions(trips: Sequence[Trip]) -> Iterator[list[tuple[float, Trip]]]:
    """The passing times of each direction that runs often enough to have a frequency."""
    spines = find_spines([trip.stops for trip in trips])
    for spine in spines:
        if spine.trips >= max(REGULAR * spines[0].trips, 2):
            yield _passing_times(spine, trips)


def _passing_times(spine: Spine, trips: Sequence[Trip]) -> list[tuple[float, Trip]]:
    """When each trip passes the first of the stops that the most trips call at."""
    calling: Counter[int] = Counter()
    for members, calls in spine.members:
        calling.update(dict.fromkeys(calls[calls >= 0].tolist(), len(members)))
    place = min(calling, key=lambda call: (-calling[call], call))
    passing = [
        (float(trips[member].departures[calls.tolist().index(place)]), trips[member])
        for members, calls in spine.members
        if place in calls
        for member in members
    ]
    return sorted(passing, key=lambda each: each[0])


def _respaced(passing: list[tuple[float, Trip]], headway: float, names: set[str]) -> Iterator[Trip]:
    """Trips at the new headway, each a copy of the nearest old one.

    The first copy keeps the name, and so meets the same random numbers.
    """
    times = np.array([time for time, _ in passing])
    usual = float(np.median(np.diff(times))) if len(times) > 1 else 0.0
    breaks = np.flatnonzero(np.diff(times) > max(3 * usual, _SHORTEST_BREAK)) + 1
    copied = set()
    for service in np.split(times, breaks):
        for time in np.arange(service[0], service[-1] + max(usual, 1.0) - 0.5, headway):
            old_time, old = passing[np.abs(times - time).argmin()]
            name = old.name
            while old.name in copied and name in names:
                name += "+"
            copied.add(old.name)
            names.add(name)
            yield replace(old.later_by(time - old_time), name=name)


def _with_trips(inputs: Inputs, trips: Iterable[Trip]) -> Inputs:
    ordered = sorted(trips, key=lambda trip: (trip.departures[0], trip.name))
    return replace(inputs, timetable=replace(inputs.timetable, trips=ordered))
