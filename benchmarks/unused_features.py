"""What a plain scenario pays for the features that it does not use.

The peer is Railcast itself, from before it had blocks, signals, lights, passengers, disruptions,
dispatching, roads and co-simulation.
"""

import os
import subprocess
import tarfile
from io import BytesIO
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.measuring import ROOT, Measured, Targets, railcast

PLAIN_ENGINE = "af87862"  # the last commit with none of them
ROUNDS, REPLICATIONS = 5, 5
NOISE = 1.05


def against_plain_engine(case: Path, out: Path) -> Targets:
    plain = checked_out(PLAIN_ENGINE, out / "plain-engine")

    def run(checkout: Path) -> Measured:
        return run_from(checkout, case, out)

    run(plain)  # which compiles it
    sides = zip(*((run(plain), run(ROOT)) for _ in range(ROUNDS)), strict=True)
    before, now = map(medians, sides)
    print("| On one core | Without the features | With them, unused |\n|---|--:|--:|")
    for title in now:
        print(f"| {title} | {before[title]:.3g} | {now[title]:.3g} |")
    return {f"{title}: no more than without": now[title] <= NOISE * before[title] for title in now}


def checked_out(commit: str, folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def run_from(checkout: Path, case: Path, out: Path) -> Measured:
    sources = os.pathsep.join(map(str, (checkout, checkout / "platform")))
    with patch.dict(os.environ, PYTHONPATH=sources, PYTHONSAFEPATH="1"):
        return railcast(case, out, REPLICATIONS)


def medians(runs: tuple[Measured, ...]) -> dict[str, float]:
    return {
        "A replication, s": median(run.simulate for run in runs) / REPLICATIONS,
        "Reading and generating, s": median(run.generate for run in runs),
        f"The whole command for {REPLICATIONS}, s": median(run.seconds for run in runs),
        "Its memory, MB": median(run.megabytes for run in runs),
    }
