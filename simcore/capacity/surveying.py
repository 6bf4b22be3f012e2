"""Surveys a scenario's capacity: its places, the remedies for the worst, and its headroom."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from simcore.arrays import Floats
from simcore.atlas.shapes import as_point
from simcore.capacity.headroom import Headroom, find_headroom, simulate_days
from simcore.capacity.moves import Move, moves_of
from simcore.capacity.places import Key, Place, Places
from simcore.capacity.remedies import Idea, Remedy, ideas_for, is_double_halting_the_cause
from simcore.capacity.saturating import Saturator, waits_back
from simcore.capacity.termini import Termini, Turning
from simcore.capacity.usage import Use, measure_usage
from simcore.experiments.days import without_disruptions
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.options import RunOptions
from simcore.findings import ScenarioError
from simcore.inputs.drawing import Point
from simcore.kpis.estimates import Estimate, estimate_of
from simcore.operations.termini.unknown import UnknownTerminus
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

T = TypeVar("T")

REMEDIED = 5  # of the worst places
USUAL_DAYS = 30  # about so many are simulated for each replication, with remedies and more service

_STAGES = {"use": 0.1, "places": 0.45, "remedies": 0.75, "headroom": 1.0}  # where each ends


class Stay(NamedTuple):
    """A bar of a place's occupation chart."""

    row: str
    trip: str
    line: str
    start: float
    end: float


@dataclass(frozen=True)
class PlaceCapacity:
    """`capacity` is none if saturated trams block each other for good."""

    key: Key
    title: str
    point: Point
    peak_hour: int
    trams: int
    occupancy: float
    queue: float
    capacity: Estimate | None
    stays: list[Stay]  # in the peak hour, on the first day; a terminus's are as planned, all day
    moves: Sequence[Move] = ()
    waits_back: float | None = None  # m, where a junction keeps the next tram from closing up
    trip_ends: tuple[int, int] = (0, 0)  # of a stop's trams, those that end and that start there
    turning: Turning | None = None  # of a terminus
    remedies: Sequence[Remedy] = ()

    @property
    def utilisation(self) -> float:
        return self.trams / self.capacity[0] if self.capacity else math.nan

    @property
    def suffers_double_halting(self) -> bool:
        return bool(self.capacity) and is_double_halting_the_cause(
            self.trams / self.utilisation, self.remedies
        )


@dataclass(frozen=True)
class CapacitySurvey:
    """Both lists have the most used first. Termini are apart, since layovers can give way."""

    scenario: Scenario  # as surveyed, which is without its disruptions
    places: list[PlaceCapacity]
    termini: list[PlaceCapacity]
    unknown_termini: list[UnknownTerminus]  # which could not be measured
    headroom: Headroom
    strains: list[float]  # of its replications, to judge the trust by


def survey_capacity(
    scenario: Scenario,
    options: RunOptions,
    line: str | None = None,
    level: float | None = None,
    progress: Callable[[float], object] = lambda share: None,
) -> CapacitySurvey:
    """`line` and `level` are those of the headroom. `progress` is called with the share done."""
    usual = without_disruptions(scenario)
    found = Places(usual)
    places = [*found]
    usage = measure_usage(usual, found, places, options)
    saturator = Saturator(usual.model, options, usage.halts)
    samples = [
        *_noting(
            in_order(saturator.capacities, places, options.workers), len(places), "places", progress
        )
    ]
    measured = [_measured(usual, *each) for each in zip(places, usage.uses, samples, strict=True)]
    ranks = sorted(range(len(places)), key=lambda number: _by_use(measured[number]))
    trials = _Trials(scenario, usual, options, has_boarding=bool(usage.halts))
    for number in _noting(iter(ranks[:REMEDIED]), REMEDIED, "remedies", progress):
        remedies = trials.remedies(places[number], samples[number])
        measured[number] = replace(measured[number], remedies=remedies)
    steps = _noting(iter(range(1000)), 10, "headroom", progress)
    headroom = find_headroom(usual, options, line, level, lambda: next(steps))
    ends = Termini(usual)
    termini, ranked = sorted(_termini(ends, options), key=_by_use), [measured[n] for n in ranks]
    return CapacitySurvey(usual, ranked, termini, ends.unknown, headroom, usage.strains)


def _noting(
    items: Iterator[T], count: int, stage: str, progress: Callable[[float], object]
) -> Iterator[T]:
    end = _STAGES[stage]
    start = max(each for each in _STAGES.values() if each < end)
    for number, item in enumerate(items):
        progress(start + (end - start) * min(number / count, 1.0))
        yield item


def _by_use(place: PlaceCapacity) -> tuple[float, Key]:
    return -np.nan_to_num(place.utilisation), place.key


def _capacity(samples: Floats) -> Estimate | None:
    return None if np.isnan(samples).any() else estimate_of(samples)


def _measured(scenario: Scenario, place: Place, use: Use, samples: Floats) -> PlaceCapacity:
    moves, stays = moves_of(place, scenario), []
    for row, number in ((move.title, number) for move in moves for number in move.passes):
        trip = scenario.day.movements[place.passes[number].movement].stint.trip
        start, end = use.times[number].round(1).tolist()
        stays += [Stay(row, trip.name, trip.line, start, end)] if end > start else []
    figures = len(place.passes), use.occupancy, use.queue, _capacity(samples)
    return PlaceCapacity(
        place.key,
        place.title,
        place.point,
        place.peak_hour,
        *figures,
        stays,
        moves,
        waits_back(place),
        _trip_ends(scenario, place),
    )


def _trip_ends(scenario: Scenario, place: Place) -> tuple[int, int]:
    if place.key.kind != "stop":
        return 0, 0
    ending = starting = 0
    for movement, crossing, _ in place.passes:
        stint = scenario.day.movements[movement].stint
        visit = crossing.course.calls["visit"][crossing.call]
        ending += int(visit == len(stint.trip.stops) - 1)
        starting += int(visit == 0)
    return ending, starting


def _termini(termini: Termini, options: RunOptions) -> Iterator[PlaceCapacity]:
    def measure(turning: Turning) -> PlaceCapacity:
        terminus, shortest = turning.terminus, termini.shortest_layover(turning)
        samples, remedies = termini.capacities(turning, turning.mean_layover, options), []
        if shortest < turning.mean_layover and _capacity(samples):
            idea = Idea("shortest_layovers", f"Layovers of only {shortest:,.0f} s", [])
            if capacity := _capacity(quick := termini.capacities(turning, shortest, options)):
                remedies.append(Remedy(idea, capacity, estimate_of(quick - samples), None))
        stays = [
            Stay(
                "No room" if stand is None else f"Stand {stand + 1}",
                following.trip.name,
                following.trip.line,
                ended.arrival,
                following.departure,
            )
            for ended, following, stand in terminus.layovers
        ]
        return PlaceCapacity(
            Key("terminus", terminus.name),
            terminus.name,
            as_point(terminus.point),
            turning.peak_hour,
            len(turning.layovers),
            turning.occupancy,
            turning.queue,
            _capacity(samples),
            stays,
            turning=turning,
            remedies=remedies,
        )

    return in_order(measure, termini.turnings, options.workers)


class _Trials:
    def __init__(
        self, given: Scenario, usual: Scenario, options: RunOptions, *, has_boarding: bool
    ) -> None:
        self._given, self._usual, self._options = given, usual, options
        self._has_boarding = has_boarding
        self._today = simulate_days(usual, options, None).punctuality

    def remedies(self, place: Place, samples: Floats) -> list[Remedy]:
        """The one that brings most comes first."""
        ideas = ideas_for(place, self._usual) if _capacity(samples) else ()
        tried = (self._try(idea, place.key, samples) for idea in ideas)
        return sorted(filter(None, tried), key=lambda remedy: -remedy.gain[0])

    def _variant(self, idea: Idea) -> Scenario:
        """It dispatches as the base does, whose nested runs a budget may have chosen."""
        variant = without_disruptions(self._given.with_edits(idea.edits))
        same = {"dispatch": self._given.inputs.settings.dispatch}
        settings = variant.inputs.settings.model_copy(update=same)
        return replace(variant, inputs=replace(variant.inputs, settings=settings))

    def _try(self, idea: Idea, key: Key, before: Floats) -> Remedy | None:
        """None if the scenario cannot run with it."""
        options = self._options
        try:
            variant = self._variant(idea)
            punctuality = simulate_days(variant, options, None).punctuality
        except (ScenarioError, DeadlockError):
            return None
        if key not in (found := Places(variant)):
            return None
        halts = measure_usage(variant, found, [*found], options).halts if self._has_boarding else {}
        after = Saturator(variant.model, options, halts).capacities(found[key])
        gains = estimate_of(after - before), estimate_of(punctuality - self._today)
        return Remedy(idea, capacity, *gains) if (capacity := _capacity(after)) else None
