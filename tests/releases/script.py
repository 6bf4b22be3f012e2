"""A user's script against the first release. It yields a line for each thing that it can rely on.

It runs in a folder with the content of scenarios.zip. Add to it, but change nothing that it does.
"""

import json
import shutil
from pathlib import Path

import polars as pl

import simcore
from tests.commands import railcast
from tests.releases.interface import shape

SCENARIOS = ("town", "equipped", "edited", "street", "street-edited", "tunnel", "station")
_TWICE = "--replications 2 --seed 3 --jobs 1"
_COMMANDS = {
    **{f"fixed/{name}": f"run {name} --deterministic" for name in SCENARIOS},
    "run": f"run equipped {_TWICE} --trajectories --set kpi.late=90",
    "precise": "run town --precision 0.5 --replications 20",
    "roads": f"run street {_TWICE}",
    "feed": f"run feed {_TWICE}",
    "analyse": f"analyse equipped --line 1 --stop B --from 08:00 --to 09:00 {_TWICE}",
    "compare": f"compare street street-edited {_TWICE}",
    "sweep": f"sweep town halting stop=B --vary value=5,10 {_TWICE}",
    "observe": "observe town observed.csv",
    "deadlock": "run ring --deterministic",
    "refused": "run town --set operation.hold=sometimes",
}


def with_commands():
    for out, command in _COMMANDS.items():
        status = railcast(*command.split(), "--out", f"out/{out}").exit_code
        yield f"railcast {command} ends with {status}"
    for name in ("equipped", "street", "feed", "absent"):
        drawn = ("--dxf", "out/network.dxf", "--geojson", "out/network.geojson")
        said = railcast("inspect", name, "--json", *(drawn if name == "feed" else ()))
        yield f"railcast inspect {name} ends with {said.exit_code}"
        yield from shape(f"inspect {name} ", json.loads(said.stdout))


def with_python():
    town, street = simcore.load_scenario("town", {"kpi.late": 90}), simcore.load_scenario("street")
    twice = {"replications": 2, "seed": 3, "jobs": 1}
    yield from _attributes(town, "name findings")
    yield from shape("inspect_scenario ", simcore.inspect_scenario("town", {"kpi.late": 90}))
    done = []
    run = simcore.run(street, **twice, progress=done.append)
    yield f"progress ends at {done[-1]}"
    yield from _attributes(run, "kpis visits summary road_kpis gridlocks")
    compared = simcore.compare(street, simcore.load_scenario("street-edited"), **twice)
    yield from _attributes(compared, "differences road_differences summary base variant")
    fitted = simcore.calibrate(town, "observed.csv", seed=3, jobs=1, out="out/calibrate")
    yield from _attributes(fitted, "scenario intervals summary")
    advice = simcore.advise(town, percentile=80, on_time_starts=0.9, **twice, out="out/advise")
    yield from _attributes(advice, "scenario running_times layovers comparison summary")
    try:
        simcore.load_scenario("absent")
    except simcore.ScenarioError as error:
        yield from _attributes(error.findings[0], "severity code message file row x y")
    try:
        simcore.run(simcore.load_scenario("ring"), deterministic=True)
    except simcore.DeadlockError as error:
        yield from _attributes(error, "trips time")


def with_a_federation():
    """The controller is native code, so it is built here and not stored."""
    simcore.write_example("federation", "example")
    shutil.copy("example/junction.fmu", "crossing")
    result = simcore.federate("crossing", cases=["main"], replications=1, out="out/federate")
    yield f"the federation has passed: {result.has_passed}"
    yield from _attributes(result.cases[0], "name verdict reasons messages visits kpis differences")
    simcore.export_fmu(simcore.load_scenario("town"), "out/town.fmu")


def result_files():
    """Each file, the place of each column, the names of the KPIs, and the keys of JSON."""
    for file in sorted(Path("out").rglob("*.*")):
        yield file.as_posix()
        if file.suffix == ".json":
            yield from shape(f"{file.as_posix()} ", json.loads(file.read_text()))
        elif file.suffix == ".csv":
            yield from _columns(file.as_posix(), pl.read_csv(file, infer_schema=False))


def _attributes(found, names):
    for name in names.split():
        place, value = f"{type(found).__name__}.{name}", getattr(found, name)
        yield place
        if isinstance(value, pl.DataFrame):
            yield from _columns(place, value)
            yield from (f"{place} {column}: {kind}" for column, kind in value.schema.items())
        else:
            yield from shape(place, value)


def _columns(place, table):
    yield from (f"{place} column {n} is {name}" for n, name in enumerate(table.columns))
    if "kpi" in table.columns:
        yield from (f"{place} has {name}" for name in table["kpi"].unique())
