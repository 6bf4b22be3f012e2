"""Runs one replication."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.engine.dispatcher import Decision
from simcore.engine.simulation import Simulation
from simcore.experiments.budgeting import nesting_of
from simcore.experiments.deadlock import explain_deadlock
from simcore.experiments.gridlock import explain_stuck_trams
from simcore.experiments.knock_on import KnockOn, measure_knock_on
from simcore.experiments.options import RunOptions
from simcore.kpis.accounts import Accounts, Metered
from simcore.kpis.operation import Hindrances, Operation
from simcore.kpis.passengers import loads_of
from simcore.model.building import Built
from simcore.road.day import RoadOutcome
from simcore.road.street_running import StreetSimulation
from simcore.scenario.scenario import Scenario


@dataclass(frozen=True)
class Replication:
    """Times are by visit, and rounded to the millisecond, so that stored ones give equal KPIs.

    They are NaN for a visit that a diversion or a short turn has missed.
    """

    number: int
    arrivals: Floats
    departures: Floats
    halts: Floats
    metered: Metered
    hindrances: NDArray[Any]
    pieces: NDArray[Any]
    courses: Ints  # by movement
    knock_on: KnockOn | None
    usual_times: tuple[Floats, Floats]  # arrivals and departures, had there been no disruptions
    decisions: list[Decision]
    traffic: RoadOutcome | None
    loads: NDArray[Any] | None  # with demand: `Load` records by visit, and `Journey` records
    journeys: NDArray[Any] | None
    events: int
    started: float  # on the wall clock
    ended: float

    def as_operation(self, accounts: Accounts, hindrances: Hindrances | None = None) -> Operation:
        """`hindrances` are its own, with their causes as the measures number them."""
        efforts = accounts.efforts(self.metered, self.arrivals, self.loads)
        times = self.arrivals, self.departures, self.halts
        day = Operation(accounts.schedule, *times, loads=self.loads, efforts=efforts)
        if hindrances is None:
            return day
        kwh = accounts.kwh_of(self.hindrances, self.arrivals, self.loads)
        return replace(day, hindrances=hindrances, hindrance_kwh=kwh)

    def logged(self, place_of_cause: Ints | None = None) -> Hindrances:
        """Its hindrances, with the engine's causes or else with these places for them."""
        visits, causes = (self.hindrances[name].astype(np.int64) for name in ("visit", "cause"))
        if place_of_cause is not None:
            causes[causes >= 0] = place_of_cause[causes[causes >= 0]]
        return Hindrances(visits, causes, self.hindrances["seconds"])


def replicate(
    scenario: Scenario, options: RunOptions, number: int, *, hindrances: bool = False
) -> Replication:
    started = time.perf_counter()
    how = {"trajectories": options.trajectories, "hindrances": hindrances}
    simulation = _simulation(scenario, scenario, options, number, in_parts=True, **how)
    simulation.advance()
    check_for_deadlock(scenario, simulation, number)
    return conclude(scenario, options, number, simulation, started)


def begin(
    scenario: Scenario, options: RunOptions, number: int, *, hindrances: bool = False
) -> Simulation:
    """Starts a replication that the caller advances, and may pause."""
    how = {"trajectories": options.trajectories, "hindrances": hindrances}
    return _simulation(scenario, scenario, options, number, in_parts=False, **how)


def check_for_deadlock(scenario: Scenario, simulation: Simulation, number: int) -> None:
    """Raises `DeadlockError` if the run has ended with vehicles still stuck."""
    if standstill := simulation.standstill():
        if isinstance(simulation, StreetSimulation) and (stuck := simulation.stuck_in_traffic()):
            raise explain_stuck_trams(scenario, stuck, standstill.since, number)
        raise explain_deadlock(scenario, standstill, number)


def conclude(
    scenario: Scenario, options: RunOptions, number: int, simulation: Simulation, started: float
) -> Replication:
    knock_on, usual = None, simulation
    if scenario.undisturbed:
        usual = _simulation(scenario, scenario.undisturbed, options, number, in_parts=True)
        usual.advance()
        knock_on = measure_knock_on(scenario, simulation, usual)
    return Replication(
        number=number,
        arrivals=np.round(simulation.arrivals, 3),
        departures=np.round(simulation.departures, 3),
        halts=simulation.halts,
        metered=Metered.of(simulation),
        hindrances=simulation.hindrances,
        pieces=simulation.pieces,
        courses=simulation.courses,
        knock_on=knock_on,
        usual_times=(usual.arrivals, usual.departures),
        decisions=simulation.dispatcher.log if simulation.dispatcher else [],
        traffic=simulation.roads.outcome() if isinstance(simulation, StreetSimulation) else None,
        loads=loads_of(simulation.uses, simulation.journeys) if scenario.patronage else None,
        journeys=simulation.journeys if scenario.patronage else None,
        events=simulation.events,
        started=started,
        ended=time.perf_counter(),
    )


def load_kernels(scenario: Scenario) -> None:
    """Compiles or loads the scenario's kernels, so that no replication's time includes that."""
    begin(scenario, RunOptions(), 0).advance(-math.inf)


def _simulation(
    scenario: Scenario,
    built: Scenario | Built,
    options: RunOptions,
    number: int,
    in_parts: bool = False,
    **logs: bool,
) -> Simulation:
    nesting = nesting_of(scenario.inputs.settings)
    how: dict[str, Any] = {"deterministic": options.deterministic, "nesting": nesting, **logs}
    if built.roads:
        return StreetSimulation(built.model, built.roads, options.seed, number, **how)
    return Simulation(built.model, options.seed, number, in_parts=in_parts, **how)
