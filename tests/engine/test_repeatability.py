"""Snapshots and keyed random numbers."""

import os
import subprocess
import sys

import numpy as np
import pytest

import simcore
from simcore.engine.simulation import Simulation
from tests.building import EIGHT, HALTING, crossing, straight_line


def outcome(simulation):
    return (
        simulation.events,
        simulation.arrivals.tobytes(),
        simulation.departures.tobytes(),
        simulation.pieces.tobytes(),
    )


def test_a_run_resumed_from_a_snapshot_equals_an_unbroken_one(city):
    unbroken = Simulation(city.model, 7, 1, trajectories=True)
    unbroken.advance()
    original = Simulation(city.model, 7, 1, trajectories=True)
    snapshots = []
    for until in np.arange(6.9 * 3600, 8.5 * 3600, 333.3):
        original.advance(until)
        assert not (original.arrivals > until).any()
        snapshots.append(original.snapshot())
    for simulation in [original, *snapshots]:
        assert not simulation.advance()
        assert outcome(simulation) == outcome(unbroken)


def test_a_snapshot_is_not_touched_by_the_run_it_came_from(city):
    original = Simulation(city.model, 7, 1)
    assert original.advance(7.5 * 3600)
    snapshot = original.snapshot()
    before = outcome(snapshot)
    original.advance()
    assert outcome(snapshot) == before != outcome(original)


@pytest.mark.parametrize("amount", [{"replications": 7}, {"precision": 0.2}])
def test_results_do_not_depend_on_the_number_of_jobs(city, amount):
    one, many = (simcore.run(city, jobs=jobs, seed=5, **amount) for jobs in (1, 3))
    assert one.kpis.equals(many.kpis)
    assert one.visits.equals(many.visits)


def test_seeds_and_replications_differ(city):
    times = [
        group["arrival"].to_list()
        for seed in (1, 2)
        for _, group in simcore.run(city, seed=seed, replications=2).visits.group_by("replication")
    ]
    assert len({tuple(each) for each in times}) == 4


def test_a_trip_meets_the_same_halting_times_whatever_else_runs():
    def halts(plan, stops):
        plan.table("halting", HALTING, "*,*,gamma,20,8").trip("T", stops)
        visits = plan.drive(seed=4).visits.filter(trip="T")
        return dict(
            zip(visits["stop"], (visits["departure"] - visits["arrival"]).round(2), strict=True)
        )

    stops = {"A": 100, "B": 900, "C": 1700}
    alone = halts(straight_line(2000, **stops), "ABC")
    busy = halts(straight_line(2000, **stops).trip("Early", "ABC", at=EIGHT - 900), "AC")
    assert busy == {"A": alone["A"], "C": alone["C"]}
    assert len(set(alone.values())) == 3


@pytest.mark.long
def test_the_engine_gives_the_same_times_as_plain_python(tmp_path):
    plan = crossing().table("halting", HALTING, "*,*,gamma,20,8")
    for number in range(6):
        plan.trip(f"T{number}", ("WE", "SN")[number % 2], at=EIGHT + 4 * number)
    folder = plan.write(tmp_path / "scenario")
    simcore.run(simcore.load_scenario(folder), replications=2, out=tmp_path / "compiled")
    command = ["-m", "railcast", "run", folder, "--replications", "2", "--out", tmp_path / "plain"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", *command], env=environment, check=True
    )
    compiled, plain = (tmp_path / name / "stop_visits.csv" for name in ("compiled", "plain"))
    assert plain.read_text() == compiled.read_text()
