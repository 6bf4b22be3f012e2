"""Runs SUMO and Railcast side by side on Kraków's whole day, and prints a Markdown table.

    make benchmark

Run it on an otherwise idle Linux machine. Every command is pinned to the cores that its row names.
"""

import argparse
import platform
import statistics
import tempfile
from pathlib import Path

from benchmarks.measuring import SHARED, TOOLS, Measured, conclude, measure, railcast

REPEATS = 5


def sumo(case: str, mode: str, out: Path) -> Measured:
    files = ["-n", "net.xml", "-a", "stops.xml", "-r", "trips.xml", "--no-step-log", "-W"]
    command: list[str | Path] = [TOOLS / "sumo", *files, mode, "--stop-output", out / "stops.xml"]
    return measure(command, 1, SHARED / "peers" / f"sumo-{case}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Runs SUMO and Railcast side by side.")
    parser.add_argument("--case", default="krakow", choices=["krakow", "krakow-peak"])
    case = parser.parse_args().case
    with tempfile.TemporaryDirectory() as scratch:
        scenario, out = SHARED / "cases" / case, Path(scratch)
        railcast(scenario, out)  # compiles the engine, if that has not happened yet
        baseline = sumo(case, "--no-internal-links", out).seconds
        meso = sumo(case, "--mesosim", out).seconds
        singles = [railcast(scenario, out) for _ in range(REPEATS)]
        hundred = railcast(scenario, out, 100, cores=2)

    simulate = statistics.median(run.simulate for run in singles)
    generate = statistics.median(run.generate for run in singles)
    rows = {
        "SUMO, baseline mode": baseline,
        "SUMO, mesoscopic mode": meso,
        "Railcast, one replication": simulate,
        "Railcast, reading the files and generating the model": generate,
        "Railcast, the whole command for one replication": statistics.median(
            r.seconds for r in singles
        ),
    }
    print(f"{case} on {platform.machine()}, Python {platform.python_version()}\n")
    print("| On one core | Seconds | Times faster than the baseline |\n|---|--:|--:|")
    for name, seconds in rows.items():
        print(f"| {name} | {seconds:.2f} | {baseline / seconds:.0f} |")
    print(
        f"\n100 replications on two cores: {hundred.seconds:.1f} s for the whole command, "
        f"{hundred.megabytes:.0f} MB at the peak, every trip completed.\n"
    )
    targets = {
        "a replication at least 50 times faster than the baseline": baseline / simulate >= 50,
        "generation in under a tenth of the baseline": generate < baseline / 10,
        "100 replications in under 1 GB": hundred.megabytes < 1000,
    }
    conclude(targets)


if __name__ == "__main__":
    main()
