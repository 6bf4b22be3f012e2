"""Proposals for a group's running times and timing points, from days on which nobody waits."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from simcore.arrays import Floats
from simcore.edits.design import USUAL_SUPPLEMENT
from simcore.edits.times import Retime
from simcore.inputs.timetable.trips import Trip
from simcore.operations.feasibility import least_running_times
from simcore.optimising.groups import Group, Groups
from simcore.optimising.limits import Limits
from simcore.optimising.sampling import sample_days
from simcore.optimising.trials import Scores
from simcore.scenario.scenario import Scenario

Proposal = dict[int, Retime]  # by group
Gains = Sequence[tuple[int, Retime, float]]  # a group's edit and what it brings, the best first

_PERCENTILES = (35.0, 55.0, 75.0)
_LEAST_GAIN = 4.0  # s at each of a group's calls
_SPACINGS = (3, 6)  # stops from one new timing point to the next


def proposals(
    scenario: Scenario, groups: Groups, limits: Limits, seed: int, jobs: int | None
) -> list[Proposal]:
    """Each changes all groups in one way, so that one run tries it on all of them."""
    return [*filter(None, _proposals(scenario, groups, limits, seed, jobs))]


def gains_of(
    scenario: Scenario, groups: Groups, today: Scores, tried: Iterable[tuple[Proposal, Scores]]
) -> Gains:
    calls = np.array([len(trip.stops) for trip in scenario.day.timetable.trips])
    least, gains = _LEAST_GAIN * np.bincount(groups.of_trip, calls) / calls.sum(), []
    for proposal, scores in tried:
        if scores.by_trip and today.by_trip:
            saved = np.bincount(groups.of_trip, np.subtract(today.by_trip, scores.by_trip))
            gains += [(n, e, float(saved[n])) for n, e in proposal.items() if saved[n] > least[n]]
    return sorted(gains, key=lambda each: -each[2])


def _proposals(
    scenario: Scenario, groups: Groups, limits: Limits, seed: int, jobs: int | None
) -> Iterator[Proposal]:
    free = [(number, group) for number, group in enumerate(groups.all) if not group.is_fixed]
    trips = {
        number: [scenario.day.timetable.trips[groups.wholes[w].parts[0]] for w in group.wholes]
        for number, group in free
    }
    if "running_times" in limits.levers:
        gained = _delays_gained(scenario, seed, jobs)
        for percentile in _PERCENTILES:
            changes = (
                (n, _running(scenario, trips[n], gained, percentile, limits.step)) for n, _ in free
            )
            yield {n: _edit(groups.all[n], running=own) for n, own in changes if own}
    if "timing_points" in limits.levers and _has_use_for_timing_points(scenario):
        for spacing in _SPACINGS:
            points = ((n, _new_points(trips[n], spacing)) for n, _ in free)
            yield {n: _edit(groups.all[n], timing_points=own) for n, own in points if own}


def _edit(group: Group, **change: Any) -> Retime:
    return Retime.model_construct(
        line=group.line, towards=group.towards, start=group.start, end=group.end, **change
    )


def _delays_gained(scenario: Scenario, seed: int, jobs: int | None) -> dict[str, Floats]:
    """By trip: a row for each day, with the delay since the start at each call."""
    free = scenario.replanned(scenario.inputs.with_operation(use_blocks=False, hold="first"))
    days, timetable = sample_days(free, seed, jobs), free.day.timetable
    firsts, gained = timetable.first_visits(), {}
    for trip, first, end in zip(timetable.trips, firsts, firsts[1:], strict=False):
        late = days.departures[:, first:end] - trip.departures
        late[:, -1] = days.arrivals[:, end - 1] - trip.arrivals[-1]
        # A planned wait stays, so it must not count as time to spare.
        gained[trip.name] = late - late[:, :1] + np.append(0.0, trip.planned_waits[1:].cumsum())
    return gained


def _usual(trips: Sequence[Trip]) -> list[Trip]:
    [(stops, _)] = Counter(trip.stops for trip in trips).most_common(1)
    return [trip for trip in trips if trip.stops == stops]


def _running(
    scenario: Scenario,
    trips: Sequence[Trip],
    gained: dict[str, Floats],
    percentile: float,
    step: float,
) -> dict[str, float]:
    """The seconds to add before each stop. Time is only taken where a supplement remains."""
    usual = _usual(trips)
    stops, late = usual[0].stops, np.concatenate([gained[trip.name] for trip in usual])
    elapsed = np.mean([trip.departures - trip.departures[0] for trip in usual], axis=0) + late.mean(
        0
    )
    least = np.minimum(late.mean(axis=0) + elapsed * USUAL_SUPPLEMENT / 100, 0.0)
    wanted = np.maximum(np.percentile(late, percentile, axis=0), np.ceil(least / step) * step)
    spare, changes, added = _spare(scenario, trips, step), {}, 0.0
    for stop, total in zip(stops[1:], np.rint(wanted[1:] / step) * step, strict=True):
        if stops[1:].count(stop) == 1 and (more := max(float(total) - added, -spare[stop])):
            changes[stop], added = more, added + more
    return changes


def _spare(scenario: Scenario, trips: Sequence[Trip], step: float) -> dict[str, float]:
    """By stop: the whole steps that every trip can lose on its way there, and still drive it."""
    spare = dict[str, float]()
    for trip in trips:
        vehicle, runs = scenario.inputs.vehicle_of(trip), trip.arrivals[1:] - trip.departures[:-1]
        least = np.maximum(least_running_times(scenario.network, trip, vehicle, int(step)), 1.0)
        for stop, seconds in zip(trip.stops[1:], (runs - least).tolist(), strict=True):
            spare[stop] = min(spare.get(stop, np.inf), max(seconds // step * step, 0.0))
    return spare


def _has_use_for_timing_points(scenario: Scenario) -> bool:
    operation = scenario.inputs.settings.operation
    return operation.hold in ("timing_points", "headway") or (
        operation.hold == "all" and operation.leeway > 0
    )


def _new_points(trips: Sequence[Trip], spacing: int) -> tuple[str, ...]:
    trip, points, since = _usual(trips)[0], [], 0
    for stop, is_timed in zip(trip.stops[1:-1], trip.timing_points[1:-1].tolist(), strict=True):
        since += 1
        if since >= spacing and not is_timed:
            points.append(stop)
        since *= not (is_timed or since >= spacing)
    return tuple(points)
