"""What metering the energy and summing the day's totals add to a replication."""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median

from benchmarks.measuring import ROOT, Targets
from benchmarks.unused_features import checked_out

BEFORE = "9f8025b"  # a commit with no totals
ROUNDS, REPLICATIONS, MOST_TIMES = 5, 20, 1.1

# The whole run is timed, as a command's own timing leaves out the measuring.
_TIMED = """
import sys, time, simcore
scenario, count = simcore.load_scenario(sys.argv[1]), int(sys.argv[2])
simcore.run(scenario, replications=1, jobs=1)
started = time.process_time()
simcore.run(scenario, replications=count, jobs=1).kpis
print((time.process_time() - started) / count)
"""


def with_and_without(case: Path, out: Path) -> Targets:
    sides = checked_out(BEFORE, out / "before-totals"), ROOT
    rounds = [[_seconds(checkout, case) for checkout in sides] for _ in range(ROUNDS)]
    before, now = map(median, zip(*rounds, strict=True))
    print("| On one core | Before the totals | With them |\n|---|--:|--:|")
    print(f"| A replication with its measuring, s | {before:.3g} | {now:.3g} |")
    return {f"the totals add under {MOST_TIMES - 1:.0%}": now < MOST_TIMES * before}


def _seconds(checkout: Path, case: Path) -> float:
    command = [sys.executable, "-P", "-c", _TIMED, str(case), str(REPLICATIONS)]
    return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(checkout)}))
