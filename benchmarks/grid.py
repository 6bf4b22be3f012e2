"""Runs the road traffic paper's city at each size, and beside SUMO at one. Prints Markdown.

    make benchmark-roads

Run it on an otherwise idle Linux machine. All of it is on one core.
"""

import tempfile
from pathlib import Path

import numpy as np
import polars as pl

import simcore
from benchmarks.measuring import conclude, railcast
from benchmarks.sumo_grid import run_sumo
from simcore.examples.grid import SIZES
from simcore.road.day import RoadDay

IN_THE_PAPER = (0.96, 4.37, 18.5, 76.1, 308, 1245)  # million iterations
BESIDE_SUMO = 5632


def megabytes(scenario: simcore.Scenario) -> float:
    """Of every array that the kernel reads or writes."""
    assert scenario.roads
    parts = [*scenario.roads.model, *RoadDay(scenario.roads, key=0).traffic]
    return sum(part.nbytes for part in parts if isinstance(part, np.ndarray)) / 1e6


def beside_sumo(folder: Path) -> float:
    """Returns how many times faster the simulation is."""
    ours, network = railcast(folder, folder / ".out"), simcore.load_scenario(folder).day.roads
    assert network
    flows = pl.read_csv(folder / ".out" / "road_kpis.csv").filter(kpi="flow")["mean"][1:]
    moves = float(flows.sum()) * (network.hours[1] - network.hours[0]) / 3600
    theirs = run_sumo(network, folder)
    print(f"\n| {BESIDE_SUMO:,} sections | Simulation, s | Whole command, s | Million moves |")
    print("|---|--:|--:|--:|")
    print(f"| SUMO | {theirs.simulate:.1f} | {theirs.whole:.1f} | {theirs.moves / 1e6:.1f} |")
    print(f"| Railcast | {ours.simulate:.1f} | {ours.seconds:.1f} | {moves / 1e6:.1f} |\n")
    return theirs.simulate / ours.simulate


def main() -> None:
    print(
        "| Sections | Million iterations | In the paper | Seconds | ns an iteration "
        "| Million a second | Model and state, MB | Whole process, MB |"
    )
    print("|--:" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for sections, theirs in zip(SIZES, IN_THE_PAPER, strict=True):
            folder = Path(scratch, str(sections))
            simcore.write_example("grid", folder, sections=sections)
            run, size = (
                railcast(folder, Path(scratch, "out")),
                megabytes(simcore.load_scenario(folder)),
            )
            road = run.summary["road"]
            assert road["initial"] + road["entered"] == road["left"] + road["inside"]
            assert not road["gridlocks"]
            millions = road["iterations"] / 1e6
            rate = millions / run.simulate
            print(
                f"| {sections:,} | {millions:,.2f} | {theirs:,} | {run.simulate:.2f} "
                f"| {1000 / rate:.0f} | {rate:.1f} | {size:.2f} | {run.megabytes:.0f} |",
                flush=True,
            )
        faster = beside_sumo(Path(scratch, str(BESIDE_SUMO)))
    conclude(
        {
            "10 million iterations a second in the largest city": rate >= 10,
            "under 100 MB of model and state": size < 100,
            f"5 times faster than SUMO's mesoscopic mode ({faster:.1f})": faster >= 5,
        }
    )


if __name__ == "__main__":
    main()
