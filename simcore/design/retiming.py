"""Gives trips the times of their new way.

Between two stops that a trip keeps, it gains or loses what the model says. So it keeps the slack
that its timetable had, and undoing a change gives the old times again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.design.hold_ups import running_for
from simcore.design.layout import Layout, Service
from simcore.design.needs import Needs
from simcore.design.traces import Trace
from simcore.edits.design import DesignEdit
from simcore.edits.edit import EditError
from simcore.findings import Findings, counted
from simcore.inputs.tables.periods import DayParts
from simcore.inputs.tables.vehicles import VehicleType
from simcore.inputs.timetable.trips import Trip
from simcore.names import lines_in_words, natural_order
from simcore.routes.paths import Pattern

_MOST_LISTED = 8  # lines
_FEW = 1 / 3  # of a line's trips: too few to stand for one of its directions


def rerouted(
    before: Layout,
    changes: Mapping[Service, Trace],
    edit: DesignEdit,
    findings: Findings,
    after: Layout | None = None,
) -> Layout:
    """The layout with these services on new traces. One with under two stops no longer runs.

    `after` has the edit's other changes, on the same track.
    """
    after, needs = after or before, Needs(before)
    traces = {p: trace for (line, p), trace in before.services.items() if (line, p) not in changes}
    kept: dict[Service, Trace] = {}
    for (line, pattern), trace in changes.items():
        if len(trace.stops) > 1:  # trips with one pattern have one way
            kept[line, pattern] = traces.setdefault(replace(pattern, stops=trace.stops), trace)
    after = replace(after, inputs=replace(after.inputs, running=running_for(before, kept, needs)))
    pair = Retimer(before, needs, Needs(after), edit)
    retimings = {each: pair.of(each[0], before.services[each], new) for each, new in kept.items()}
    trips, gains, dropped = [], defaultdict(list), []
    for trip in before.trips:
        if (service := (trip.line, Pattern.of(trip))) not in changes:
            trips.append(trip)
        elif service in kept:
            trips.append(new := retimings[service].retimed(trip))
            gains[trip.line].append(new.duration - trip.duration)
        else:
            dropped.append(trip)
    if not trips:
        raise EditError("no trip would be left. Add another line first.")
    is_padded = any(each.has_new_way for each in retimings.values())
    _report(
        gains,
        Counter(t.line for t in trips),
        dropped,
        edit.supplement if is_padded else None,
        findings,
    )
    return after.with_trips(trips, traces)


@dataclass(frozen=True)
class Retimer:
    layout: Layout
    old_needs: Needs
    new_needs: Needs
    edit: DesignEdit

    @cached_property
    def day_parts(self) -> DayParts:
        inputs = self.layout.inputs
        return DayParts([*inputs.running.day_parts.cuts, *inputs.halting.day_parts.cuts])

    def of(self, line: str, old: Trace, new: Trace, headway: float = 0.0) -> "Retiming":
        return Retiming(self, line, old, new, headway)


class Retiming:
    """For the trips of one line that go from one trace to another."""

    def __init__(self, retimer: Retimer, line: str, old: Trace, new: Trace, headway: float) -> None:
        self._retimer, self._line, self._old, self._new = retimer, line, old, new
        self._headway, self._padding = headway, 1 + retimer.edit.supplement / 100
        blocks = SequenceMatcher(None, old.stops, new.stops, False).get_matching_blocks()
        self._kept = [(a + step, b + step) for a, b, size in blocks for step in range(size)]
        self._spans = [span for span in pairwise(self._kept) if not self._is_unchanged(*span)]
        self._known: dict[object, tuple[Floats, Floats]] = {}

    @property
    def has_new_way(self) -> bool:
        """Whether the trips drive track that they did not, whose times then get the supplement."""
        is_longer = not self._kept or self._kept[-1][1] - self._kept[0][1] < len(self._new.legs)
        return is_longer or not self._new.links <= self._old.links

    def retimed(self, trip: Trip) -> Trip:
        stops, vehicle = self._new.stops, self._retimer.layout.inputs.vehicle_of(trip)
        kept = self._kept or [(0, 0)]
        olds, news = map(list, zip(*kept, strict=True))
        arrivals, departures = np.full((2, len(stops)), trip.departures[0])
        if trip.duration:  # or else it is meant to run flat out
            arrivals[news], departures[news] = trip.arrivals[olds], trip.departures[olds]
            states_halts = bool((trip.departures > trip.arrivals)[1:-1].any())
            self._time(arrivals, departures, vehicle, states_halts)
        timing_points = np.full(len(stops), trip.timing_points.all())
        timing_points[news] = trip.timing_points[olds]
        rows = trip.rows[np.array(olds)[np.searchsorted(news[1:], range(len(stops)), "right")]]
        return replace(
            trip,
            stops=stops,
            arrivals=arrivals,
            departures=departures,
            timing_points=timing_points,
            rows=rows,
            passes=trip.passes if stops == trip.stops else (),
        )

    def timed_from(self, start: float, vehicle: VehicleType) -> tuple[Floats, Floats]:
        """The arrivals and departures of a trip that is all new."""
        arrivals, departures = np.full((2, len(self._new.stops)), start)
        self._extend(arrivals, departures, 0, vehicle, states_halts=False)
        return arrivals, departures

    def _time(
        self, arrivals: Floats, departures: Floats, vehicle: VehicleType, states_halts: bool
    ) -> None:
        """Moves the times of the calls that are kept, and fills in the others."""
        start, last = (self._kept[end][1] if self._kept else 0 for end in (0, -1))
        published, gained, moved = departures.copy(), 0.0, 0
        for (old_first, first), (old_end, end) in self._spans:
            at = published[first]
            runs, halts = self._needs(first, end, vehicle, at)
            if self._retimer.edit.retime:
                old = self._needs(old_first, old_end, vehicle, at, is_old=True)
                change = runs.sum() + halts[1:-1].sum() - old[0].sum() - old[1][1:-1].sum()
                is_same_way = _links(self._old, old_first, old_end) == _links(self._new, first, end)
                gained += change * (1.0 if is_same_way else self._padding)
            step = max(round(gained) - moved, departures[first] - arrivals[end])
            arrivals[end:] += step
            departures[end:] += step
            moved += step
            steps = runs + np.append(halts[1:-1], 0.0)
            shares = steps.cumsum()[:-1] / max(steps.sum(), 1e-9)
            inner, span = slice(first + 1, end), arrivals[end] - departures[first]
            departures[inner] = departures[first] + (shares * span).round()
            standing = halts[1:-1] * span / max(steps.sum(), 1e-9) * states_halts
            arrivals[inner] = departures[inner] - np.floor(standing)
        if start:
            self._lead_up(arrivals, departures, start, vehicle, states_halts)
        if last < len(arrivals) - 1:
            self._extend(arrivals, departures, last, vehicle, states_halts)
        if self._kept and self._kept[0][0] and not start:
            arrivals[0] = departures[0]
        if self._kept and self._kept[-1][0] < len(self._old.stops) - 1:
            departures[-1] = arrivals[-1]
        early = min(arrivals[0], 0.0)  # no trip starts before its day
        arrivals -= early
        departures -= early

    def _extend(
        self,
        arrivals: Floats,
        departures: Floats,
        last: int,
        vehicle: VehicleType,
        states_halts: bool,
    ) -> None:
        """Times the calls after `last`. A time with no stated halt is that of leaving."""
        was_the_end = last > 0 and self._kept[-1][0] == len(self._old.stops) - 1
        clock = departures[last]
        for call in range(last, len(arrivals) - 1):
            (run,), halts = self._needs(call, call + 1, vehicle, clock)
            if call == last and was_the_end:
                clock = max(clock, arrivals[last] + halts[0] * self._padding)
                departures[last] = round(clock) if states_halts else departures[last]
            halt = halts[1] * self._padding * (call + 2 < len(arrivals))
            clock += run * self._padding + halt
            arrivals[call + 1], departures[call + 1] = (
                round(clock - halt * states_halts),
                round(clock),
            )

    def _lead_up(
        self,
        arrivals: Floats,
        departures: Floats,
        start: int,
        vehicle: VehicleType,
        states_halts: bool,
    ) -> None:
        """Times the calls before `start`, so that the trip goes on from there as it did."""
        clock = departures[start]
        for call in range(start, 0, -1):
            (run,), halts = self._needs(call - 1, call, vehicle, clock)
            arrivals[call] = round(clock - halts[1] * self._padding * states_halts)
            clock -= (run + halts[1]) * self._padding
            arrivals[call - 1] = departures[call - 1] = round(clock)

    def _needs(
        self, first: int, last: int, vehicle: VehicleType, at: float, *, is_old: bool = False
    ) -> tuple[Floats, Floats]:
        """The runs between two calls, and the halts from the one to the other."""
        retimer = self._retimer
        trace, needs = (self._old, retimer.old_needs) if is_old else (self._new, retimer.new_needs)
        key = is_old, first, last, vehicle, int(retimer.day_parts.of(np.array(at)))
        if key not in self._known:
            runs = [needs.run(self._line, trace, vehicle, hop, at) for hop in range(first, last)]
            stops = trace.stops[first : last + 1]
            halts = [needs.halt(self._line, stop, at, self._headway) for stop in stops]
            self._known[key] = np.array(runs), np.array(halts)
        return self._known[key]

    def _is_unchanged(self, one: tuple[int, int], other: tuple[int, int]) -> bool:
        if other != (one[0] + 1, one[1] + 1):
            return False
        old, new, retimer = self._old.hops[one[0]], self._new.hops[one[1]], self._retimer
        is_alike = old.goes_like(new)
        return is_alike and retimer.old_needs.lights_on(old) == retimer.new_needs.lights_on(new)


def _links(trace: Trace, first: int, last: int) -> list[int]:
    return [link for leg in trace.legs[first:last] for link in leg.links]


def _report(
    gains: Mapping[str, list[float]],
    of_line: Mapping[str, int],
    dropped: list[Trip],
    supplement: float | None,
    findings: Findings,
) -> None:
    if dropped:
        findings.warning(
            "design.trips_dropped",
            f"{counted(len(dropped), 'trip')} of {lines_in_words(t.line for t in dropped)} would "
            "have under two stops, and no longer run.",
        )
    if changed := list(_changes_in_words(gains, of_line)):
        more = len(changed) - _MOST_LISTED
        listed = "; ".join([*changed[:_MOST_LISTED], *[f"and {more} more lines"] * (more > 0)])
        trips = counted(sum(map(np.count_nonzero, gains.values())), "trip")
        stated = "" if supplement is None else f", with a supplement of {supplement:g}%"
        findings.info("design.retimed", f"the model retimes {trips}{stated}: {listed}.")


def _changes_in_words(
    gains: Mapping[str, list[float]], of_line: Mapping[str, int]
) -> Iterator[str]:
    for line in sorted(gains, key=natural_order):
        if seconds := round(float(np.mean(gains[line]))):
            minutes, rest = divmod(abs(seconds), 60)
            amount = f"{minutes} min {rest} s" if minutes else f"{rest} s"
            own = len(gains[line])
            few = f" on {own:,} of its {of_line[line]:,} trips" * (own < _FEW * of_line[line])
            yield f"line {line} takes {amount} {'longer' if seconds > 0 else 'less'}{few}"
