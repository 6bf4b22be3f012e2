"""Controllers that copy the built-in lights, and the exported scenario, change no result."""

import subprocess
import sys

import pytest
from fmpy.validation import validate_fmu

import simcore
from tests.building import EIGHT, HALTING, straight_line
from tests.fmus import example, in_c, in_python_for_fmi_3, link, write_federation

pytestmark = pytest.mark.long  # federations of processes

TIMINGS = {"python2": (60, 25, 0), "c2": (90, 30, 20), "c3": (70, 40, 50), "python3": (80, 15, 10)}
REPLAY = """
import sys
from fmpy import simulate_fmu
values = {"seed": 7, "replication": 2}
last = simulate_fmu(sys.argv[1], start_values=values, output_interval=97)[-1]
print(bool(last["finished"]), last["completed"], round(last["kpi.delay_mean"], 6))

from fmpy import extract, instantiate_fmu, read_model_description
description = read_model_description(sys.argv[1])
fmu = instantiate_fmu(extract(sys.argv[1], sys.argv[2]), description)
names = {each.name: [each.valueReference] for each in description.modelVariables}
fmu.setInteger(names["seed"], [7])
fmu.enterInitializationMode()
fmu.exitInitializationMode()
fmu.doStep(0, 86400)
print(fmu.getString(names["stop_visits"])[0].decode(), end="")
"""
# Whether a write to freed memory aborts is a matter of luck, so this watches for its remedy.
EXIT = """
import sys, fmpy
fmpy.simulate_fmu(sys.argv[1])
sys.addaudithook(lambda event, given: event == "ctypes.dlsym" and print(given[1]))
"""


def street():
    """Trams queue at four lights. One stands at a stop."""
    plan = straight_line(2200, A=100, B=1000, C=2100)
    for (name, (cycle, green, offset)), x in zip(
        TIMINGS.items(), (400, 700, 1000, 1600), strict=True
    ):
        plan.equip("light", name, x, cycle=cycle, green=green, offset=offset)
    for number in range(8):
        plan.trip(f"t{number}", "ABC", at=EIGHT + 60 + 47 * number)
    return plan.table("halting", HALTING, "*,*,lognormal,20,8,,")


@pytest.fixture(scope="module")
def fmus():
    contents = example()["junction.fmu"], in_c(2), in_c(3), in_python_for_fmi_3()
    return {f"{name}.fmu": content for name, content in zip(TIMINGS, contents, strict=True)}


@pytest.mark.parametrize("processes", ["one", "separate"])
def test_copies_of_the_lights_give_the_same_stop_visits_every_time(tmp_path, fmus, processes):
    federates = [
        {"name": name, "fmu": f"{name}.fmu", "step": 10}
        | {"parameters": dict(zip(("cycle", "green_time", "offset"), timing, strict=True))}
        | ({"broker": "east" if name[0] == "c" else "west"} if processes == "separate" else {})
        for name, timing in TIMINGS.items()
    ]
    federates[0]["parameters"]["guarded"] = False
    folder = write_federation(
        tmp_path,
        street().files() | fmus,
        federation={"processes": processes, "replications": 2},
        federate=federates,
        link=[link(f"{name}.green_until", f"network.light.{name}.green_until") for name in TIMINGS],
        case=[{"name": "again"}, {"name": "later", "parameters": {"c3.offset": 20}}],
    )
    first, again, later = simcore.federate(folder).cases
    assert first.reasons == []
    plain = street().run(replications=2).visits
    assert first.visits.equals(plain)
    assert again.visits.equals(plain)
    assert again.messages.equals(first.messages)
    assert not later.visits.equals(plain)


def test_an_exported_scenario_is_valid_and_repeats_the_run(tmp_path):
    scenario, file = street().set(operation__hold="first").load(), tmp_path / "street.fmu"
    simcore.export_fmu(scenario, file)
    assert validate_fmu(str(file)) == []
    command = [sys.executable, "-c", REPLAY, file, tmp_path / "unpacked"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    totals, _, visits = done.stdout.partition("\n")
    simcore.run(scenario, replications=1, seed=7, out=tmp_path)
    assert visits == (tmp_path / "stop_visits.csv").read_text()
    second = simcore.run(scenario, replications=2, seed=7).visits.filter(replication=2)
    actual = second["departure"].zip_with(second["stop"] != "C", second["arrival"])
    assert totals == f"True 8 {round((actual - second['scheduled_departure']).mean(), 6)}"


@pytest.mark.skipif(sys.platform != "linux", reason="only there is it released twice")
def test_an_exported_fmus_library_is_released_before_its_host_exits(tmp_path):
    simcore.export_fmu(straight_line().trip("T", "AB").load(), tmp_path / "line.fmu")
    command = [sys.executable, "-c", EXIT, tmp_path / "line.fmu"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("finalizePythonInterpreter\n", "")
