"""SUMO and Railcast side by side, on one core."""

from collections.abc import Callable
from pathlib import Path
from statistics import median

from benchmarks.measuring import SHARED, TOOLS, Targets, empty_cache, measure, railcast

REPEATS, REPLICATIONS = 3, 10


def sumo(case: Path, mode: str, out: Path, in_breaks: Callable[[], object] | None = None) -> float:
    files = ["-n", "net.xml", "-a", "stops.xml", "-r", "trips.xml", "--no-step-log", "-W"]
    command: list[str | Path] = [TOOLS / "sumo", *files, mode, "--stop-output", out / "stops.xml"]
    return measure(command, 1, SHARED / "peers" / f"sumo-{case.name}", in_breaks).seconds


def compare(case: Path, out: Path) -> Targets:
    """The machine's speed drifts, so Railcast runs in breaks of SUMO's one long run."""
    rounds = [_round(case, out)]
    baseline = sumo(case, "--no-internal-links", out, lambda: rounds.append(_round(case, out)))
    meso = median(sumo(case, "--mesosim", out) for _ in range(REPEATS))
    first, each, unseen, seen = (median(column) for column in zip(*rounds, strict=True))
    rows = {
        "SUMO, baseline mode": baseline,
        "SUMO, mesoscopic mode": meso,
        f"Railcast, a replication, the mean of {REPLICATIONS}": each,
        "The first, which also logs lost time": first,
        "From files to report, never seen": unseen,
        "From files to report, seen before": seen,
    }
    print("| On one core | Seconds | Times faster than the baseline |\n|---|--:|--:|")
    for name, seconds in rows.items():
        print(f"| {name} | {seconds:.3g} | {baseline / seconds:.1f} |")
    print(f"\nRailcast's times are the medians of {len(rounds)} rounds.")
    return {
        "a replication 500 times faster than the baseline": baseline / each >= 500,
        "a replication 5 times faster than the mesoscopic mode": meso / each >= 5,
        "a scenario that was never seen 25 times faster": baseline / unseen >= 25,
        "one that was seen before 50 times faster": baseline / seen >= 50,
    }


def _round(case: Path, out: Path) -> tuple[float, float, float, float]:
    with empty_cache():
        unseen, seen = railcast(case, out), railcast(case, out)
        several = railcast(case, out, REPLICATIONS)
    return seen.simulate, several.simulate / REPLICATIONS, unseen.seconds, seen.seconds
