"""How time and memory grow with cores, replications and the size of the network."""

import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from benchmarks.copies import write_copies
from benchmarks.measuring import Measured, Targets, railcast

FEW, MANY = 10, 110  # replications
COPIES, MOST_GROWTH = 10, 13
ROUNDS = 3
STAGES = ("Generation, s", "Generation, MB", "A replication, s", "A replication, MB")


def over_cores(case: Path, out: Path) -> Targets:
    """A rate is of the replications that the longer command adds, with their KPIs and rows."""
    print(f"| Cores | {FEW} replications, s | MB | {MANY}, s | MB | Replications a second |")
    print("|--:|--:|--:|--:|--:|--:|")
    rates, growth = [], []
    sizes = [(count, cores) for cores in (1, 2) for count in (FEW, MANY)]
    rounds = [{size: railcast(case, out, *size) for size in sizes} for _ in range(ROUNDS)]
    for cores in (1, 2):
        few, many = (_middle([runs[count, cores] for runs in rounds]) for count in (FEW, MANY))
        rates.append((MANY - FEW) / (many.seconds - few.seconds))
        growth.append(many.megabytes / few.megabytes)
        cells = " | ".join(f"{run.seconds:.1f} | {run.megabytes:.0f}" for run in (few, many))
        print(f"| {cores} | {cells} | {rates[-1]:.2f} |")
    return {
        "two cores give 1.8 times the replications": rates[1] / rates[0] >= 1.8,
        f"{MANY} replications take within 10% of the memory of {FEW}": max(growth) < 1.1,
    }


def _middle(runs: list[Measured]) -> Measured:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def over_copies(case: Path, out: Path) -> Targets:
    scenarios = [write_copies(case, count, out / f"copies-{count}") for count in (1, COPIES)]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        measured = list(pool.map(_stages, scenarios * ROUNDS))
    one, many = ([median(each) for each in zip(*measured[n::2], strict=True)] for n in (0, 1))
    print(f"| | One | {COPIES}, connected | Times |\n|---|--:|--:|--:|")
    targets = {}
    for stage, own, theirs in zip(STAGES, one, many, strict=True):
        print(f"| {stage} | {own:.3g} | {theirs:.3g} | {theirs / own:.1f} |")
        targets[f"{stage}: at most {MOST_GROWTH} times"] = theirs <= MOST_GROWTH * own
    small, large = (railcast(each, out / "results") for each in scenarios)
    for what, own, theirs in [
        ("s", small.seconds, large.seconds),
        ("MB", small.megabytes, large.megabytes),
    ]:
        print(f"| The whole command, {what} | {own:.3g} | {theirs:.4g} | {theirs / own:.1f} |")
        targets[f"the whole command, {what}"] = theirs <= MOST_GROWTH * own
    return targets


def _stages(folder: Path) -> tuple[float, ...]:
    """In a process of its own. Memory is what each stage adds, without Python's and libraries'."""
    from simcore.experiments.options import RunOptions
    from simcore.experiments.replications import load_kernels, replicate
    from simcore.scenario.scenario import load_scenario

    before = _peak_megabytes()
    scenario = load_scenario(folder)
    generation = _peak_megabytes() - before
    assert len(set(scenario.model.parts.tolist())) == 1, "the network falls into parts"
    load_kernels(scenario)
    seconds = []
    for number in range(1, 6):
        started = time.perf_counter()
        replicate(scenario, RunOptions(), number)
        seconds.append(time.perf_counter() - started)
    tracemalloc.start()
    replicate(scenario, RunOptions(), 1)
    simulation = tracemalloc.get_traced_memory()[1] / 2**20
    return scenario.generate_seconds, generation, median(seconds), simulation


def _peak_megabytes() -> float:
    status = Path("/proc/self/status").read_text()  # `ru_maxrss` starts from the parent's
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
