"""Runs one replication."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.engine.dispatcher import Decision
from simcore.engine.simulation import Simulation
from simcore.experiments.budgeting import nesting_of
from simcore.experiments.deadlock import explain_deadlock
from simcore.experiments.knock_on import KnockOn, measure_knock_on
from simcore.experiments.options import RunOptions
from simcore.model.scenario import Scenario


@dataclass(frozen=True)
class Replication:
    """Times are by visit, and rounded to the millisecond, so that stored ones give equal KPIs.

    They are NaN for a visit that a diversion or a short turn has missed.
    """

    number: int
    arrivals: Floats
    departures: Floats
    halts: Floats
    hindrances: NDArray[Any]
    pieces: NDArray[Any]
    courses: Ints  # by movement
    knock_on: KnockOn | None
    decisions: list[Decision]
    events: int
    started: float  # on the wall clock
    ended: float


def replicate(
    scenario: Scenario, options: RunOptions, number: int, *, hindrances: bool = False
) -> Replication:
    started = time.perf_counter()
    nesting = nesting_of(scenario.inputs.settings)
    simulation = Simulation(
        scenario.model,
        options.seed,
        number,
        deterministic=options.deterministic,
        trajectories=options.trajectories,
        hindrances=hindrances,
        nesting=nesting,
    )
    simulation.advance()
    if standstill := simulation.standstill():
        raise explain_deadlock(scenario, standstill, number)
    knock_on = None
    if scenario.undisturbed:
        usual = Simulation(
            scenario.undisturbed,
            options.seed,
            number,
            deterministic=options.deterministic,
            nesting=nesting,
        )
        usual.advance()
        knock_on = measure_knock_on(scenario, simulation, usual)
    return Replication(
        number=number,
        arrivals=np.round(simulation.arrivals, 3),
        departures=np.round(simulation.departures, 3),
        halts=simulation.halts,
        hindrances=simulation.hindrances,
        pieces=simulation.pieces,
        courses=simulation.courses,
        knock_on=knock_on,
        decisions=simulation.dispatcher.log if simulation.dispatcher else [],
        events=simulation.events,
        started=started,
        ended=time.perf_counter(),
    )
