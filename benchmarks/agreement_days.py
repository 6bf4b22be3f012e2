"""A case as Railcast runs it for the comparison with SUMO, and a control in which no trams meet."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from simcore import Scenario, load_scenario
from simcore.arrays import Floats, Ints
from simcore.engine.simulation import Simulation
from simcore.engine.state import HALTING, VEHICLE_AHEAD
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import Replication, check_for_deadlock, conclude
from simcore.inputs.timetable.trips import Trip
from simcore.model.records import NONE, as_array
from simcore.results.tables import each_movement

# SUMO has no limit for curves, and halts only once at a stop.
SETTINGS = {"network.curve_acceleration": 0, "operation.double_halting": False}
HALT = 20.0  # s in the peer, and the mean in the case, which a deterministic run takes

_APART = 7200.0  # s between the control's trips, which is longer than any of them
_SAMPLING = 1.0  # s
_ROUNDING = 0.002  # s, of a difference between two stored times


@dataclass(frozen=True)
class Day:
    """By visit, in the timetable's order. Losses are on the way from the visit before."""

    scenario: Scenario
    arrivals: Floats
    departures: Floats
    short_of_front: Floats  # m from where the tram halted to the front place
    lost_at_junctions: Floats  # to other moves
    lost_behind: Floats  # to the vehicle ahead
    refused_for_halt: Floats  # s without a junction, because a halting tram had it
    refused_for_room: Floats  # the same, because of a queue beyond it

    @property
    def trips(self) -> list[Trip]:
        return self.scenario.day.timetable.trips

    @property
    def firsts(self) -> Ints:
        """Each trip's first visit."""
        return np.cumsum([0, *(len(trip.stops) for trip in self.trips[:-1])])

    @property
    def due(self) -> Floats:
        return np.concatenate([trip.departures for trip in self.trips])


def run_case(folder: Path) -> Day:
    return _run(load_scenario(folder, SETTINGS))


def run_alone(day: Day) -> tuple[Day, dict[str, float]]:
    """One trip for each sequence of stops, each on an empty network, and how far it was shifted."""
    chosen = {(trip.route, trip.stops): trip for trip in day.trips}.values()
    shifts = {t.name: _APART * n - float(t.departures[0]) for n, t in enumerate(chosen, 1)}
    trips = [
        replace(t, arrivals=t.arrivals + shifts[t.name], departures=t.departures + shifts[t.name])
        for t in chosen
    ]
    return _run(day.scenario.replanned(day.scenario.inputs, trips)), shifts


def _run(scenario: Scenario) -> Day:
    options = RunOptions(deterministic=True, trajectories=True)
    simulation = Simulation(
        scenario.model, options.seed, 0, deterministic=True, trajectories=True, hindrances=True
    )
    for_halt, for_room = _watch_junctions(simulation)
    check_for_deadlock(scenario, simulation, 0)
    run = conclude(scenario, options, 0, simulation, started=0.0)
    short, (at_junctions, behind) = _short_of_front(scenario, run), _losses(scenario, run)
    times = run.arrivals, run.departures
    return Day(scenario, *times, short, at_junctions, behind, for_halt, for_room)


def _watch_junctions(simulation: Simulation) -> tuple[Floats, Floats]:
    """Runs it to its end. The hindrance log does not say who is in the way, so this samples."""
    for_halt, for_room = np.zeros((2, len(simulation.arrivals)))
    while simulation.advance(now := simulation.next_time):
        simulation.advance(now + _SAMPLING)
        vehicles = simulation.movements
        refused = vehicles[np.flatnonzero(vehicles["has_asked"])]
        seconds = simulation.next_time - now
        for vehicle in refused:
            if not vehicle["has_room"]:
                for_room[vehicle["visit"]] += seconds
            elif vehicle["watching"] != NONE and vehicles[vehicle["watching"]]["phase"] == HALTING:
                for_halt[vehicle["visit"]] += seconds
    return for_halt, for_room


def _losses(scenario: Scenario, run: Replication) -> tuple[Floats, Floats]:
    """The log has a wait to leave a stop under that visit. Here it goes with the next one."""
    earliest = as_array(scenario.model.visits)["earliest_departure"]
    waits = run.departures - np.maximum(run.arrivals + HALT, earliest)
    at_junctions, behind = np.zeros((2, len(waits) + 1))
    for visit, cause, seconds in run.hindrances[["visit", "cause", "seconds"]][::-1].tolist():
        is_leaving = waits[visit] > seconds / 2 + _ROUNDING
        waits[visit] -= seconds
        (behind if cause == VEHICLE_AHEAD else at_junctions)[visit + is_leaving] += seconds
    return at_junctions[:-1], behind[:-1]


def _short_of_front(scenario: Scenario, run: Replication) -> Floats:
    pieces = run.pieces[np.argsort(run.pieces["movement"], kind="stable")]
    by_vehicle = each_movement(pieces)
    firsts = np.cumsum([0, *(len(trip.stops) for trip in scenario.day.timetable.trips)])
    short = np.zeros(len(run.arrivals))
    for movement, own in zip(scenario.day.movements, by_vehicle, strict=True):
        visits = slice(firsts[movement.stint.number], firsts[movement.stint.number + 1])
        standing = np.searchsorted(own["time"], run.arrivals[visits] + 1.0) - 1
        short[visits] = movement.path.calls - own["position"][standing]
    return short
