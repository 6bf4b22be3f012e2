"""What the first run costs, alone and when several start together."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import patch

from benchmarks.measuring import Measured, Targets, railcast
from simcore import write_example

TOGETHER = 4


def together(_: Path, out: Path) -> Targets:
    """With the tunnel example, which is so small that compiling is nearly all the work."""
    write_example("tunnel", scenario := out / "tunnel")

    def start(count: int, cache: str) -> list[Measured]:
        folders = [out / f"first-{number}" for number in range(count)]
        with patch.dict(os.environ, RAILCAST_CACHE=str(out / cache)), ThreadPoolExecutor() as pool:
            return list(pool.map(lambda folder: railcast(scenario, folder, cores=2), folders))

    rows = {
        "The first run": start(1, "alone"),
        "The second": start(1, "alone"),
        f"{TOGETHER} first runs at once": start(TOGETHER, "together"),
    }
    print("| | Seconds | Of processor time, in all |\n|---|--:|--:|")
    busy = [sum(run.busy for run in runs) for runs in rows.values()]
    for (title, runs), total in zip(rows.items(), busy, strict=True):
        print(f"| {title} | {max(run.seconds for run in runs):.1f} | {total:.1f} |")
    compilations = (busy[2] - TOGETHER * busy[1]) / (busy[0] - busy[1])
    return {"runs that start together compile once": round(compilations) == 1}
