"""The simulator's benchmarks on Kraków's whole day, each beside its peer. They print Markdown.

    make benchmark
    python -m benchmarks.speed cores scaling

Run them on an otherwise idle Linux machine with two cores or more.
"""

import argparse
import platform
import tempfile
from pathlib import Path

from benchmarks import against_sumo, first_run, passengers, scaling, stages
from benchmarks.measuring import SHARED, Targets, conclude, railcast

PARTS = {
    "sumo": against_sumo.compare,
    "cores": scaling.over_cores,
    "scaling": scaling.over_copies,
    "passengers": passengers.with_and_without,
    "stages": stages.variants_and_second_runs,
    "first-run": first_run.together,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Runs the simulator's benchmarks.")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--case", default="krakow", choices=["krakow", "krakow-peak"])
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    case, targets = SHARED / "cases" / arguments.case, Targets()
    print(f"{case.name} on {platform.machine()}, Python {platform.python_version()}\n")
    with tempfile.TemporaryDirectory() as scratch:
        railcast(case, Path(scratch))  # compiles the engine, if that has not happened yet
        for part in arguments.parts or PARTS:
            targets |= PARTS[part](case, Path(scratch))
            print(flush=True)
    conclude(targets)


if __name__ == "__main__":
    main()
