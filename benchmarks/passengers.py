"""What 600,000 assumed journeys cost, and what a scenario without demand pays for passengers."""

import filecmp
import shutil
from pathlib import Path

from benchmarks.measuring import ROOT, Targets
from benchmarks.unused_features import NOISE, checked_out, medians, run_from
from simcore.kpis.efforts import TOTAL_KPIS

BEFORE = "826cfae"  # a commit with no journeys
JOURNEYS, ROUNDS = 600_000, 3
MOST_TIMES, MOST_MEGABYTES = 4, 1000


def with_and_without(case: Path, out: Path) -> Targets:
    busy = shutil.copytree(case, out / "with-demand", copy_function=shutil.copyfile)
    busy.chmod(0o755)
    with (busy / "scenario.toml").open("a") as settings:
        settings.write(f"\n[passengers]\nassumed_journeys = {JOURNEYS}\n")
    sides = {
        "Before passengers": (checked_out(BEFORE, out / "before"), case, out / "then"),
        "No demand": (ROOT, case, out / "now"),
        f"{JOURNEYS:,} journeys": (ROOT, busy, out / "busy"),
    }
    rounds = [[run_from(*side) for side in sides.values()] for _ in range(ROUNDS + 1)]
    before, without, busiest = map(medians, zip(*rounds[1:], strict=True))  # the first compiles
    print(f"| On one core | {' | '.join(sides)} |\n|---|--:|--:|--:|")
    for title, value in before.items():
        print(f"| {title} | {value:.3g} | {without[title]:.3g} | {busiest[title]:.3g} |")
    time, visits = "A replication, s", (out / side / "stop_visits.csv" for side in ("then", "now"))
    then, now = ((out / side / "kpis.csv").read_text().splitlines() for side in ("then", "now"))
    older = [row for row in now if not any(f",*,{kpi}," in row for kpi in TOTAL_KPIS)]
    is_same = filecmp.cmp(next(visits), next(visits), shallow=False) and then == older
    return {
        f"demand costs at most {MOST_TIMES} times": busiest[time] <= MOST_TIMES * without[time],
        f"and under {MOST_MEGABYTES} MB": busiest["Its memory, MB"] < MOST_MEGABYTES,
        "no demand costs what it did": without[time] <= NOISE * before[time],
        "and gives the same results": is_same,
    }
