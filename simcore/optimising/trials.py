"""The simulator as a timetable's judge. A trial and its scores are plain data, for a worker."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from simcore.arrays import Floats
from simcore.clock import HOUR
from simcore.design.times import reblocked, retimed
from simcore.edits.kinds import parse_edit
from simcore.edits.times import Blocks, Retime, TimesEdit
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.experiment import Experiment
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import Replication
from simcore.inputs.timetable.trips import Trip
from simcore.kpis.calculator import KPIS
from simcore.kpis.operation import Operation
from simcore.scenario.fleet import cuts_of, rotation_of, turns_on
from simcore.scenario.scenario import Scenario

AIM, TRIP_TIME = "aim", "trip_time"
RIDE = 0.25  # of a trip, for a passenger; without it, more running time would always look better


@dataclass(frozen=True)
class Trial:
    """Today's timetable with these edits, as edits.toml has them."""

    edits: list[dict[str, Any]]
    seed: int
    replications: int


@dataclass(frozen=True)
class Scores:
    """They are empty if its vehicles block each other for good."""

    vehicles: int
    is_retimed: bool  # in any running time
    figures: dict[str, list[float]]  # the aim, the trip time and the network's KPIs, by replication
    by_trip: list[float]  # what each of today's trips adds to the aim by its delay and its time

    def of(self, name: str) -> Floats:
        return np.array(self.figures.get(name, [np.inf if name == AIM else np.nan]))

    def mean(self, name: str) -> float:
        return float(self.of(name).mean())


Judge: TypeAlias = Callable[[Sequence[Trial]], list[Scores]]


def judging_here(scenario: Scenario, jobs: int | None) -> Judge:
    return lambda trials: [judge(scenario, trial, jobs) for trial in trials]


def judge(scenario: Scenario, trial: Trial, jobs: int | None = None) -> Scores:
    """`scenario` is today's, without its disruptions."""
    edits = [each for each in map(parse_edit, trial.edits) if isinstance(each, TimesEdit)]
    trips = edited(scenario, edits)
    is_retimed = any(isinstance(edit, Retime) and edit.running for edit in edits)
    vehicles = rotation_of(scenario.day, scenario.inputs, trips).vehicles
    experiment = Experiment(
        running(scenario, trips), RunOptions(trial.replications, None, trial.seed, jobs)
    )
    figures, by_trip = defaultdict[str, list[float]](list), []
    today = {trip.name: trip.duration for trip in scenario.day.timetable.trips}
    planned = np.array([today[name] for name in experiment.schedule.trip_names])
    try:
        with closing(experiment.run()) as days:
            for day in days:
                kpis = dict(zip(KPIS, experiment.latest_kpis[0].tolist(), strict=True))
                costs, trip_time = _costs(experiment.latest_day, planned)
                by_trip.append(costs)
                aim = _journey_time(day) or np.nan_to_num(kpis["combined_wait"]) + costs.sum()
                for name, value in (kpis | {AIM: aim, TRIP_TIME: trip_time}).items():
                    figures[name] += [] if np.isnan(value) else [float(value)]
    except DeadlockError:
        return Scores(vehicles, is_retimed, {}, [])
    by_name = dict(zip(experiment.schedule.trip_names, np.mean(by_trip, 0).tolist(), strict=True))
    whole = {name: own for name, own in figures.items() if len(own) == len(by_trip)}
    return Scores(vehicles, is_retimed, whole, [by_name[trip.name] for trip in trips])


class Editing:
    """Applies edits of times and blocks to the day's trips, without building a scenario."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._today = scenario, scenario.day.timetable.trips
        self._cuts = cuts_of(scenario.day, scenario.inputs)
        self._settled, self._lines = self._today, _by_line(self._today)

    def apply(self, edits: Sequence[TimesEdit]) -> list[Trip]:
        """The trips as these edits and all earlier ones leave them, in today's order."""
        for edit in edits:
            if isinstance(edit, Retime):
                self._lines[edit.line] = by_start(retimed(self._lines[edit.line], edit, self._cuts))
            elif isinstance(edit, Blocks):
                trips = [trip for own in self._lines.values() for trip in own]
                turns = turns_on(self._scenario.network, self._scenario.inputs)
                self._settled = by_start(reblocked(trips, self._settled, edit, turns, self._cuts))
                self._lines = _by_line(self._settled)
        by_name = {trip.name: trip for own in self._lines.values() for trip in own}
        return [by_name[trip.name] for trip in self._today]


def edited(scenario: Scenario, edits: Sequence[TimesEdit]) -> list[Trip]:
    return Editing(scenario).apply(edits)


def running(scenario: Scenario, trips: Sequence[Trip]) -> Scenario:
    if all(new is old for new, old in zip(trips, scenario.day.timetable.trips, strict=True)):
        return scenario
    return scenario.replanned(scenario.inputs, by_start(trips))


def by_start(trips: Sequence[Trip]) -> list[Trip]:
    return sorted(trips, key=lambda trip: (trip.departures[0], trip.name))


def _by_line(trips: Sequence[Trip]) -> dict[str, list[Trip]]:
    lines = defaultdict(list)
    for trip in trips:
        lines[trip.line].append(trip)
    return lines


def _costs(day: Operation, planned: Floats) -> tuple[Floats, float]:
    """Each trip's part of the mean deviation from the timetable, and of the ride's excess."""
    firsts, lasts = day.schedule.first_visits, day.schedule.last_visits
    seconds = day.arrivals[lasts] - day.departures[firsts]
    deviations = np.add.reduceat(np.abs(day.delays), firsts) / len(day.delays)
    return deviations + RIDE * (seconds - planned) / len(seconds), float(seconds.mean())


def _journey_time(day: Replication) -> float | None:
    """From when each wished to leave. One who is stranded counts as an hour more than the rest."""
    if day.journeys is None or np.isnan(day.journeys["time"]).all():
        return None
    times = day.journeys["time"].astype(float) + day.journeys["put_off"]
    return float(np.nanmean(times) + HOUR * np.isnan(times).mean())
