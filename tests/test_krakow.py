"""Kraków, checked by an audit that shares no code with Railcast."""

import json

import ezdxf
import pytest
from pytest import approx

import simcore
from tests.auditing import audit
from tests.inputs.drawings import codes, line_of, read


@pytest.mark.parametrize("deterministic", [True, False])
@pytest.mark.parametrize("name", ["krakow-peak", "krakow-rough"])
def test_the_audit_finds_no_faults(shared, tmp_path, name, deterministic):
    case = shared / "cases" / name
    options = {"deterministic": True} if deterministic else {"replications": 3}
    simcore.run(simcore.load_scenario(case), out=tmp_path, trajectories=True, **options)
    assert audit(shared, tmp_path, "--case", case, *["--nominal"] * deterministic) == "no faults"


def test_the_whole_day_runs_on_the_right_paths(shared):
    case = shared / "cases" / "krakow"
    expected = json.loads((case / "expected.json").read_text("utf-8"))
    scenario = simcore.load_scenario(case)
    for trip in scenario.day.timetable.trips:
        assert scenario.network.metres_of(trip)[-1] == approx(
            expected["trips"][trip.name]["metres"], abs=1.5
        )
    assert simcore.run(scenario, replications=4).summary["completed"] == 4 * 3852


@pytest.mark.parametrize(("per_metre", "header"), [(1000, 6), (100, 0), (0.001, 6), (1, 4), (1, 1)])
def test_the_drawing_is_read_in_its_true_units_whatever_it_states(shared, per_metre, header):
    document = ezdxf.readfile(shared / "cases" / "krakow-peak" / "network.dxf")
    document.header["$INSUNITS"] = header
    for entity in document.modelspace():
        entity.scale_uniform(per_metre)
    drawing, findings = read(document)
    assert codes(findings) == ["drawing.judged_units"]
    assert sum(line_of(stroke).length for stroke in drawing.strokes) == approx(214_260, abs=20)


def test_the_untidy_drawing_gives_the_same_network(shared):
    tidy, rough = (
        simcore.inspect_scenario(shared / "cases" / name)
        for name in ("krakow-peak", "krakow-rough")
    )
    for key in ("switches", "diamonds", "flyovers"):
        assert rough[key] == tidy[key]
    assert (rough["track_km"], rough["flyovers"]) == (approx(214.26, abs=0.02), 27)
