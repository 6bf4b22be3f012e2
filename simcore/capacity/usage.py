"""How the places are used on simulated days: when each tram takes one up, and who waits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.capacity.places import Place, Places
from simcore.capacity.queues import Queues
from simcore.clock import HOUR
from simcore.engine.logged_motion import times_at
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import Replication, replicate
from simcore.experiments.strain import strain_of
from simcore.kpis.schedule import Schedule
from simcore.model.records import as_array
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order


class Use(NamedTuple):
    """One place's peak hour."""

    occupancy: float
    queue: float  # the mean number of trams that wait for others
    times: Floats  # on the first day, from when and until when each of its passes takes it up


class Usage(NamedTuple):
    uses: list[Use]
    halts: dict[int, Floats]  # where passengers lengthen them: as simulated, by a visit's key
    strains: list[float]


def measure_usage(
    scenario: Scenario, found: Places, places: Sequence[Place], options: RunOptions
) -> Usage:
    queues, schedule, passes = Queues(scenario, found), Schedule.of(scenario), _Passes(places)
    logged = replace(options, trajectories=True)

    def measure(number: int) -> tuple[Floats, Floats, Floats, float]:
        day = replicate(scenario, logged, number, hindrances=True)
        times, waited = passes.times(scenario, day), queues(day.hindrances)
        figures = [
            (_occupancy(place, own), waited.get((place.key, place.peak_hour), 0.0) / HOUR)
            for place, own in zip(places, passes.split(times), strict=True)
        ]
        strain = strain_of(schedule, *day.usual_times)
        return np.reshape(figures, (-1, 2)), times, _single_halts(scenario, day), strain

    numbers = range(1, options.most_replications + 1)
    figures, times, halts, strains = zip(*in_order(measure, numbers, options.workers), strict=True)
    means = np.mean(figures, axis=0).tolist()
    uses = [
        Use(mean[0], mean[1], own) for mean, own in zip(means, passes.split(times[0]), strict=True)
    ]
    return Usage(uses, _peak_halts(scenario, places, np.array(halts)), [*strains])


class _Passes:
    def __init__(self, places: Sequence[Place]) -> None:
        passes = [each for place in places for each in place.passes]
        self._movements: Ints = np.array([each.movement for each in passes], dtype=np.int64)
        self._spans = np.reshape([(p.crossing.start, p.crossing.end) for p in passes], (-1, 2))
        self._bounds = np.cumsum([len(place.passes) for place in places])[:-1]

    def split(self, times: Floats) -> list[Floats]:
        return np.split(times, self._bounds)

    def times(self, scenario: Scenario, day: Replication) -> Floats:
        """A course that was changed on the day is taken to end as the planned one does."""
        model, movements = scenario.model, self._movements
        ends = as_array(model.calls)["position"][as_array(model.courses)["last_call"]]
        planned = as_array(model.movements)["course"][movements]
        spans = self._spans + (ends[day.courses[movements]] - ends[planned])[:, None]
        return np.column_stack([times_at(day.pieces, movements, each) for each in spans.T])


def _occupancy(place: Place, times: Floats) -> float:
    """The share of an hour for which its trams take up the busiest track or conflict."""
    users, per_resource = defaultdict(list), 1 if place.key.kind == "stop" else 2
    for number, each in enumerate(place.passes):
        for resource in {resource // per_resource for resource in each.crossing.resources}:
            users[resource].append(number)
    distinct = {tuple(own) for own in users.values()}
    return min(max(_covered(times[list(own)]) for own in distinct) / HOUR, 1.0)


def _covered(spans: Floats) -> float:
    spans = spans[~np.isnan(spans).any(axis=1)]
    starts, ends = spans[np.argsort(spans[:, 0])].T
    free_from = np.maximum.accumulate(np.append(-np.inf, ends))[:-1]
    return float(np.maximum(ends - np.maximum(starts, free_from), 0.0).sum())


def _has_boarding(scenario: Scenario) -> bool:
    return bool(scenario.patronage or as_array(scenario.model.visits)["boarding_rate"].any())


def _single_halts(scenario: Scenario, day: Replication) -> Floats:
    """By visit, and NaN for a tram that halted twice, or not at all."""
    if not _has_boarding(scenario):
        return np.zeros(0)
    model, halts = scenario.model, np.full(len(day.halts), np.nan)
    courses, calls = as_array(model.courses)[day.courses], as_array(model.calls)
    counts = courses["last_call"] - courses["first_call"] + 1
    movements = np.repeat(np.arange(len(courses)), counts)
    rows = np.arange(len(movements)) - np.repeat(counts.cumsum() - counts, counts)
    own = calls[courses["first_call"][movements] + rows]
    visits = as_array(model.movements)["first_visit"][movements] + own["visit"]
    at_front = times_at(day.pieces, movements, own["position"] - 1.0) <= day.arrivals[visits]
    once = visits[own["is_stop"] & (at_front | (not model.double_halting))]
    halts[once] = day.halts[once]
    return halts


def _peak_halts(scenario: Scenario, places: Sequence[Place], halts: Floats) -> dict[int, Floats]:
    found, model = {}, scenario.model
    firsts, keys = as_array(model.movements)["first_visit"], as_array(model.visits)["key"]
    for place in (each for each in places if each.key.kind == "stop" and halts.size):
        visits = [
            firsts[movement] + crossing.course.calls["visit"][crossing.call]
            for movement, crossing, _ in place.passes
        ]
        if (own := halts[:, visits][~np.isnan(halts[:, visits])]).size:
            found[int(keys[visits[0]])] = own
    return found
