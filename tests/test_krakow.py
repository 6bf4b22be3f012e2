"""Kraków, checked by an audit that shares no code with Railcast."""

import json
import subprocess
import sys

import pytest
from pytest import approx

import simcore


@pytest.mark.parametrize("deterministic", [True, False])
@pytest.mark.parametrize("name", ["krakow-peak", "krakow-rough"])
def test_the_audit_finds_no_faults(shared, tmp_path, name, deterministic):
    case = shared / "cases" / name
    options = {"deterministic": True} if deterministic else {"replications": 3}
    simcore.run(simcore.load_scenario(case), out=tmp_path, trajectories=True, **options)
    audit = [sys.executable, shared / "tools" / "audit_run.py", tmp_path, "--case", case]
    result = subprocess.run(audit + ["--nominal"] * deterministic, capture_output=True, text=True)
    assert result.stdout.strip() == "no faults"


def test_the_whole_day_runs_on_the_right_paths(shared):
    case = shared / "cases" / "krakow"
    expected = json.loads((case / "expected.json").read_text("utf-8"))
    scenario = simcore.load_scenario(case)
    for trip, path in zip(scenario.inputs.timetable.trips, scenario.trip_paths, strict=True):
        assert path.metres == approx(expected["trips"][trip.name]["metres"], abs=1.5)
    assert simcore.run(scenario, replications=4).summary["completed"] == 4 * 3852


def test_the_untidy_drawing_gives_the_same_network(shared):
    tidy, rough = (
        simcore.inspect_scenario(shared / "cases" / name)
        for name in ("krakow-peak", "krakow-rough")
    )
    for key in ("switches", "diamonds", "flyovers"):
        assert rough[key] == tidy[key]
    assert (rough["track_km"], rough["flyovers"]) == (approx(214.26, abs=0.02), 27)
