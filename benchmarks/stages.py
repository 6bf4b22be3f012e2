"""What a variant costs beside a fresh build, and what a second run spends before simulating."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.measuring import Targets, empty_cache, railcast
from simcore import load_scenario

ROUNDS = 5
# Runs the command, and ends it as the engine is about to start.
UNTIL_SIMULATING = """
import os
from railcast.cli import main
from simcore.engine.simulation import Simulation
Simulation.advance = lambda *_, **__: os._exit(0)
main()
raise SystemExit("the run went on")
"""


def variants_and_second_runs(case: Path, out: Path) -> Targets:
    fresh, shift, timetable = _medians([_in_memory(case, n + 1) for n in range(ROUNDS)])
    print("| In a program | Seconds | Times cheaper |\n|---|--:|--:|")
    rows = {"A fresh build": fresh, "Shifting a line": shift, "`with_timetable`": timetable}
    for title, seconds in rows.items():
        print(f"| {title} | {seconds:.2f} | {fresh / seconds:.1f} |")

    rounds = [_commands(case, out) for _ in range(ROUNDS)]
    print("\n| `railcast run` | Reading and generating, s | Whole command, s |\n|---|--:|--:|")
    *figures, until_simulating = _medians(rounds)
    for number, title in enumerate(("With the cache off", "The first", "The second")):
        print(f"| {title} | {figures[2 * number]:.2f} | {figures[2 * number + 1]:.2f} |")
    print(f"\nFrom the second command's start to the engine's: {until_simulating:.2f} s")
    return {
        "shifting a line is 5 times cheaper than a fresh build": fresh >= 5 * shift,
        "a second run reads and generates in under 0.5 s": figures[4] < 0.5,
        "a second run, libraries included, simulates within 0.5 s": until_simulating < 0.5,
    }


def _in_memory(case: Path, minutes: int) -> list[float]:
    """The first variant of a fresh scenario, of its busiest line."""
    marks = [time.perf_counter()]
    scenario = load_scenario(case)
    marks.append(time.perf_counter())
    line = scenario.timetable["line"].mode().min()
    marks.append(time.perf_counter())
    shifted = scenario.with_edits([{"kind": "shift", "line": line, "minutes": minutes}])
    marks.append(time.perf_counter())
    scenario.with_timetable(shifted.timetable)
    marks.append(time.perf_counter())
    return [marks[end] - marks[end - 1] for end in (1, 3, 4)]


def _commands(case: Path, out: Path) -> list[float]:
    runs = [railcast(case, out / "stages")]
    with empty_cache():
        runs += [railcast(case, out / "stages") for _ in range(2)]
        started = time.perf_counter()
        command = [sys.executable, "-c", UNTIL_SIMULATING, "run", case, "--out", out / "cut"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        until_simulating = time.perf_counter() - started
    return [*(each for run in runs for each in (run.generate, run.seconds)), until_simulating]


def _medians(rounds: list[list[float]]) -> list[float]:
    return [statistics.median(each) for each in zip(*rounds, strict=True)]
