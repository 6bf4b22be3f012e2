"""Runs SUMO and Railcast side by side on Kraków's whole day, and prints a Markdown table.

    make benchmark

Run it on an otherwise idle Linux machine. Every command is pinned to the cores that its row names.
"""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
TOOLS = Path(sys.executable).parent
REPEATS = 5


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    generate: float = 0.0
    simulate: float = 0.0


def measure(command: list[str | Path], cores: int, folder: Path | None = None) -> Measured:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    process = subprocess.Popen(
        command,
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    errors = process.stderr.read().decode() if process.stderr else ""
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{Path(command[0]).name} failed:\n{errors}")
    return Measured(time.perf_counter() - started, usage.ru_maxrss / 1024)


def sumo(case: str, mode: str, out: Path) -> Measured:
    files = ["-n", "net.xml", "-a", "stops.xml", "-r", "trips.xml", "--no-step-log", "-W"]
    command: list[str | Path] = [TOOLS / "sumo", *files, mode, "--stop-output", out / "stops.xml"]
    return measure(command, 1, SHARED / "peers" / f"sumo-{case}")


def railcast(case: str, replications: int, cores: int, out: Path) -> Measured:
    options = ["--replications", str(replications), "--jobs", str(cores)]
    whole = measure(
        [TOOLS / "railcast", "run", SHARED / "cases" / case, "--out", out, *options], cores
    )
    summary = json.loads((out / "summary.json").read_text())
    if summary["completed"] != summary["trips"] * replications:
        sys.exit("Railcast left trips unfinished.")
    timing = summary["timing"]
    return Measured(whole.seconds, whole.megabytes, timing["generate_s"], timing["simulate_s"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Runs SUMO and Railcast side by side.")
    parser.add_argument("--case", default="krakow", choices=["krakow", "krakow-peak"])
    case = parser.parse_args().case
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        railcast(case, 1, 1, out)  # compiles the engine, if that has not happened yet
        baseline = sumo(case, "--no-internal-links", out).seconds
        meso = sumo(case, "--mesosim", out).seconds
        singles = [railcast(case, 1, 1, out) for _ in range(REPEATS)]
        hundred = railcast(case, 100, 2, out)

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
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
