"""Runs Kraków's peak hour with the example's controller on one light, beside the plain run.

make benchmark-federation
"""

import json
import shutil
import tempfile
from pathlib import Path

import tomli_w

import simcore
from benchmarks.measuring import SHARED, conclude
from simcore.examples.federation import federation

CASE = SHARED / "cases" / "krakow-peak"
LIGHT, SENSOR = "1003", "1010"  # the stops at which they lie
MODES = {
    "One process": ("one", {}),
    "Two, over TCP": ("separate", {}),
    "Two, through a local broker": ("separate", {"broker": "supplier"}),
}


def place(stop: str) -> dict[str, float]:
    point = json.loads((CASE / "expected.json").read_text())["stops"][stop]["xy"]
    return dict(zip("xy", point, strict=True))


def plan(processes: str, federate: dict[str, str]) -> str:
    """The controller steps, and gets a telegram, every second."""
    telegrams = {"from": "network.sensor.approach.present", "to": "c.main_line", "telegram": True}
    commands = {"from": "c.green_until", "to": "network.light.L.green_until"}
    tables = {
        "federate": [{"name": "c", "fmu": "junction.fmu", **federate}],
        "sensor": [{"name": "approach", **place(SENSOR)}],
        "link": [telegrams | {"every": 1}, commands],
    }
    return tomli_w.dumps({"federation": {"processes": processes}, **tables})


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file in CASE.iterdir():
            shutil.copyfile(file, folder / file.name)
        row = "L,{x},{y},60,45".format(**place(LIGHT))
        (folder / "lights.csv").write_text(f"light,x,y,cycle,green\n{row}\n")
        (folder / "junction.fmu").write_bytes(federation()["junction.fmu"])
        scenario = simcore.load_scenario(folder)
        plain = simcore.run(scenario, replications=10, jobs=1).summary["timing"]["simulate_s"] / 10
        print("| | Seconds | Messages | A second | Times the plain run | Times real time |")
        print(f"|---|--:|--:|--:|--:|--:|\n| The plain run | {plain:.3f} | | | 1 | |")
        visits = []
        for title, mode in MODES.items():
            (folder / "federation.toml").write_text(plan(*mode))
            (case,) = simcore.federate(folder).cases
            sent, took = case.messages["sent"].to_numpy(), case.seconds
            figures = (len(sent), len(sent) / took, took / plain, (sent[-1] - sent[0]) / took)
            print(f"| {title} | {took:.1f} | {' | '.join(f'{n:,.0f}' for n in figures)} |")
            visits.append(case.visits)
    first = visits[0]
    is_same = first is not None and all(each is not None and first.equals(each) for each in visits)
    conclude({"the same stop visits each time": is_same})


if __name__ == "__main__":
    main()
