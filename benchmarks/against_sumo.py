"""SUMO and Railcast side by side, on one core."""

from collections.abc import Callable
from pathlib import Path
from statistics import median

from benchmarks.measuring import SHARED, TOOLS, Targets, measure, railcast

REPEATS = 3


def sumo(case: Path, mode: str, out: Path, in_breaks: Callable[[], object] | None = None) -> float:
    files = ["-n", "net.xml", "-a", "stops.xml", "-r", "trips.xml", "--no-step-log", "-W"]
    command: list[str | Path] = [TOOLS / "sumo", *files, mode, "--stop-output", out / "stops.xml"]
    return measure(command, 1, SHARED / "peers" / f"sumo-{case.name}", in_breaks).seconds


def compare(case: Path, out: Path) -> Targets:
    """The machine's speed drifts, so Railcast runs in breaks of SUMO's one long run."""
    runs = [railcast(case, out)]
    baseline = sumo(case, "--no-internal-links", out, lambda: runs.append(railcast(case, out)))
    meso = median(sumo(case, "--mesosim", out) for _ in range(REPEATS))
    simulate, whole = median(run.simulate for run in runs), median(run.seconds for run in runs)
    rows = {
        "SUMO, baseline mode": baseline,
        "SUMO, mesoscopic mode": meso,
        "Railcast, one replication": simulate,
        "Railcast, reading the files and generating the model": median(r.generate for r in runs),
        "Railcast, the whole command for one replication": whole,
    }
    print("| On one core | Seconds | Times faster than the baseline |\n|---|--:|--:|")
    for name, seconds in rows.items():
        print(f"| {name} | {seconds:.2f} | {baseline / seconds:.1f} |")
    quickest, slowest = (pick(run.seconds for run in runs) for pick in (min, max))
    print(f"\nIts {len(runs)} whole commands took from {quickest:.2f} to {slowest:.2f} s.")
    return {
        "a replication 200 times faster than the baseline": baseline / simulate >= 200,
        "a replication 5 times faster than the mesoscopic mode": meso / simulate >= 5,
        "the whole command 15 times faster than the baseline": baseline / whole >= 15,
    }
