"""Simulates a suspect day again, to tell whether it is absurd and what is to blame."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from simcore.arrays import Bools, Floats
from simcore.engine.simulation import Simulation
from simcore.engine.state import VEHICLE_AHEAD
from simcore.experiments.days import usual_scenario
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import begin
from simcore.experiments.strain import (
    LONG_LOSS,
    Lateness,
    absurd_delays,
    planned_times,
    takes_twice_as_long,
)
from simcore.findings import Finding
from simcore.kpis.schedule import Schedule
from simcore.results.trust.explaining import explain_jam, explain_slowness
from simcore.results.trust.queues import Bottleneck, Wait, watch_queues
from simcore.scenario.scenario import Scenario

_NEVER_RECOVERS = 1800.0  # s of delay that a vehicle has piled up
_MOST_EXPLAINED = 4  # places of each kind


def examine_day(scenario: Scenario, options: RunOptions, number: int) -> list[Finding]:
    """Why this replication is implausible. Empty if it is not, or late entries explain it."""
    if scenario.undisturbed:  # what a disruption causes is the planner's answer, however large
        scenario = usual_scenario(scenario)
    simulation = begin(scenario, replace(options, trajectories=False), number, hindrances=True)
    waits = watch_queues(scenario, simulation)
    day = _Day(scenario, simulation)
    jammed, slow = day.absurd_lines()
    return [*_first_few(_jams(day, jammed, waits)), *_first_few(_slow_legs(day, slow))]


def _first_few(reasons: list[Finding]) -> list[Finding]:
    if len(reasons) <= _MOST_EXPLAINED + 1:
        return reasons
    more = f"the same happens in {len(reasons) - _MOST_EXPLAINED} more places. Mend these first."
    return [*reasons[:_MOST_EXPLAINED], Finding("error", reasons[0].code, more)]


class _Day:
    """Parts each trip's lost time into waiting, and running that is slower than planned."""

    def __init__(self, scenario: Scenario, simulation: Simulation) -> None:
        self.scenario, self.schedule = scenario, (schedule := Schedule.of(scenario))
        delays = schedule.delays(simulation.arrivals, simulation.departures)
        visits, causes, seconds = (simulation.hindrances[k] for k in ("visit", "cause", "seconds"))
        held = np.bincount(visits, seconds, len(delays)).astype(float)
        # Lights and road traffic hold up every tram a little. A queue is one of trams.
        is_queue = (causes == VEHICLE_AHEAD) | (causes >= len(scenario.model.controls))
        is_timed = (planned_times(schedule) > 0)[schedule.trips]

        self.late = Lateness.of(schedule, delays)
        self.lines = schedule.lines[schedule.first_visits]
        self.gained = np.nan_to_num(schedule.since_stop_before(delays, delays)) * is_timed
        self.overrun = np.where(schedule.is_first, 0.0, self.gained - held) * is_timed  # by visit
        self.waited = self._by_trip(held)
        queued = np.bincount(visits, seconds * is_queue, len(delays)).astype(float)
        self.queued = self._by_trip(queued)
        self.is_absurd = self._absurd_trips()

    def absurd_lines(self) -> tuple[list[int], list[int]]:
        """The implausibly late lines, worst first: those that queue, and those that run slowly."""
        delays = absurd_delays(self.schedule, self.late.worst * self.is_absurd)
        waited, overrun = (
            np.bincount(self.lines, each) for each in (self.waited, self._by_trip(self.overrun))
        )
        lines = [line for line in np.argsort(-delays, kind="stable").tolist() if delays[line]]
        jammed = [line for line in lines if waited[line] > max(overrun[line], 0.0)]
        return jammed, [line for line in lines if line not in jammed]

    def _absurd_trips(self) -> Bools:
        worst_leg = np.maximum.reduceat(self.gained, self.schedule.first_visits)
        is_stuck = np.maximum(self.queued, worst_leg) >= LONG_LOSS
        return (
            (is_stuck & (self.late.worst >= LONG_LOSS))
            | takes_twice_as_long(self.schedule, self.late.gained)
            | (self._piled_up() >= _NEVER_RECOVERS)
        )

    def _piled_up(self) -> Floats:
        """By trip: the delay that its vehicle has built up on the track, and not made up since."""
        lost = self.waited + np.maximum(self._by_trip(self.overrun), 0.0)
        piled = np.minimum(lost, self.late.worst)
        for duty in self.scenario.day.duties:
            for before, trip in pairwise(dict.fromkeys(stint.number for stint in duty)):
                piled[trip] = min(piled[before] + lost[trip], self.late.worst[trip])
        return piled

    def _by_trip(self, seconds: Floats) -> Floats:
        return np.add.reduceat(seconds, self.schedule.first_visits)


def _jams(day: _Day, lines: Sequence[int], waits: Sequence[Wait]) -> list[Finding]:
    """A finding for each bottleneck, naming the lines that it costs the most."""
    costs: dict[int, Counter[Bottleneck]] = defaultdict(Counter)
    since: dict[Bottleneck, float] = {}
    for wait in waits:
        costs[day.lines[wait.trip]][wait.bottleneck] += round(wait.seconds)
        if day.is_absurd[wait.trip]:
            since.setdefault(wait.bottleneck, wait.since)
    victims: dict[Bottleneck, list[int]] = defaultdict(list)
    for line in lines:
        if costs[line]:
            victims[costs[line].most_common(1)[0][0]].append(line)
    firsts = {wait.bottleneck: wait.since for wait in reversed(waits)}
    return [
        explain_jam(
            day.scenario,
            bottleneck,
            since.get(bottleneck, firsts[bottleneck]),
            [day.schedule.line_names[line] for line in sorted(own)],
            float(day.late.worst[np.isin(day.lines, own)].max()),
        )
        for bottleneck, own in victims.items()
    ]


def _slow_legs(day: _Day, lines: Sequence[int]) -> list[Finding]:
    """A finding for each stretch between stops, naming the lines that overrun most there."""
    schedule = day.schedule
    legs = np.roll(schedule.stops, 1) * len(schedule.stop_names) + schedule.stops
    victims: dict[int, list[int]] = defaultdict(list)
    for line in lines:
        own = (schedule.lines == line) & ~schedule.is_first
        known, places = np.unique(legs[own], return_inverse=True)
        victims[known[np.bincount(places, day.overrun[own]).argmax()]].append(line)
    reasons = []
    for leg, own_lines in victims.items():
        is_there = (legs == leg) & np.isin(schedule.lines, own_lines) & ~schedule.is_first
        visit = int(np.where(is_there, day.overrun, -math.inf).argmax())
        names = [schedule.line_names[line] for line in sorted(own_lines)]
        worst = float(day.late.worst[np.isin(day.lines, own_lines)].max())
        overrun = float(day.overrun[visit])
        reasons.append(explain_slowness(day.scenario, schedule, visit, overrun, names, worst))
    return reasons
