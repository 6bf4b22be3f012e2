"""What 600,000 assumed journeys cost."""

import shutil
from pathlib import Path
from statistics import median

from benchmarks.measuring import Measured, Targets, railcast

JOURNEYS, ROUNDS, REPLICATIONS = 600_000, 3, 5
MOST_TIMES, MOST_MEGABYTES = 4, 1000


def with_and_without(case: Path, out: Path) -> Targets:
    busy = shutil.copytree(case, out / "with-demand", copy_function=shutil.copyfile)
    busy.chmod(0o755)
    with (busy / "scenario.toml").open("a") as settings:
        settings.write(f"\n[passengers]\nassumed_journeys = {JOURNEYS}\n")
    rounds = [
        [railcast(each, out / "results", REPLICATIONS) for each in (case, busy)]
        for _ in range(ROUNDS + 1)
    ]
    without, busiest = map(_medians, zip(*rounds[1:], strict=True))  # the first compiles
    print(f"| On one core | No demand | {JOURNEYS:,} journeys |\n|---|--:|--:|")
    for title, value in without.items():
        print(f"| {title} | {value:.3g} | {busiest[title]:.3g} |")
    time = "A replication, s"
    return {
        f"demand costs at most {MOST_TIMES} times": busiest[time] <= MOST_TIMES * without[time],
        f"and under {MOST_MEGABYTES} MB": busiest["Its memory, MB"] < MOST_MEGABYTES,
    }


def _medians(runs: tuple[Measured, ...]) -> dict[str, float]:
    return {
        "A replication, s": median(run.simulate for run in runs) / REPLICATIONS,
        "Reading and generating, s": median(run.generate for run in runs),
        f"The whole command for {REPLICATIONS}, s": median(run.seconds for run in runs),
        "Its memory, MB": median(run.megabytes for run in runs),
    }
