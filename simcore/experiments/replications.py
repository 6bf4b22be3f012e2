"""Runs one replication."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.engine.simulation import Simulation
from simcore.experiments.deadlock import explain_deadlock
from simcore.experiments.options import RunOptions
from simcore.model.scenario import Scenario


@dataclass(frozen=True)
class Replication:
    """Times are by visit, and rounded to the millisecond, so that stored ones give equal KPIs."""

    number: int
    arrivals: Floats
    departures: Floats
    halts: Floats
    hindrances: NDArray[Any]
    pieces: NDArray[Any]
    events: int
    started: float  # on the wall clock
    ended: float


def replicate(
    scenario: Scenario, options: RunOptions, number: int, *, hindrances: bool = False
) -> Replication:
    started = time.perf_counter()
    simulation = Simulation(
        scenario.model,
        options.seed,
        number,
        deterministic=options.deterministic,
        trajectories=options.trajectories,
        hindrances=hindrances,
    )
    simulation.advance()
    if standstill := simulation.standstill():
        raise explain_deadlock(scenario, standstill, number)
    return Replication(
        number=number,
        arrivals=np.round(simulation.arrivals, 3),
        departures=np.round(simulation.departures, 3),
        halts=simulation.halts,
        hindrances=simulation.hindrances,
        pieces=simulation.pieces,
        events=simulation.events,
        started=started,
        ended=time.perf_counter(),
    )
