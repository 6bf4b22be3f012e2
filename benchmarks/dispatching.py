"""The paper's station under each policy, and the time and memory that nesting takes.

    make benchmark-dispatching

Run it when the machine is idle.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

import simcore

RUNS = {  # levels, nested replications and main replications, with the seconds that they may take
    (1, 20, 100): 60,
    (2, 5, 100): 300,
    (3, 2, 10): 300,
}
MOST_MB = 500


def swdi(frame: pl.DataFrame) -> str:
    mean, low = frame.filter(line="*", stop="*", kpi="swdi")["mean", "ci_low"].row(0)
    return f"{mean / 60:.1f} ±{(mean - low) / 60:.1f} min"


def whole_command(folder: Path, levels: int, nested: int, main: int) -> tuple[float, float]:
    """Its seconds, and its megabytes at the peak."""
    settings = {"policy": "nested", "levels": levels, "replications": nested}
    command = [sys.executable, "-m", "railcast", "run", str(folder), "--out", str(folder / "out")]
    command += [f"--replications={main}", *(f"--set=dispatch.{k}={v}" for k, v in settings.items())]
    started, process = time.perf_counter(), subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The run failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def main() -> None:
    targets = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        simcore.write_example("station", folder)
        whole_command(folder, 1, 1, 1)  # compiles the engine
        for (levels, nested, replications), most in RUNS.items():
            seconds, megabytes = whole_command(folder, levels, nested, replications)
            name = f"levels {levels}, {nested} nested and {replications} main replications"
            kpis = pl.read_csv(folder / "out" / "kpis.csv")
            print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB, SWDI {swdi(kpis)}")
            targets[f"{name} in {most} s"] = seconds < most and (levels > 1 or megabytes < MOST_MB)
        planned, lists, nesting = (
            simcore.load_scenario(folder, {"dispatch.policy": policy})
            for policy in ("planned", "priority", "nested")
        )
    result = simcore.compare(lists, nesting, replications=100)
    print(f"planned {swdi(simcore.run(planned, replications=100).kpis)}")
    print(f"priority {swdi(result.base.kpis)}, nested {swdi(result.variant.kpis)}")
    print(f"nested less priority, paired: {swdi(result.differences)}")
    gain = result.differences.filter(line="*", stop="*", kpi="swdi")["ci_high"].item()
    targets["nested dispatching clearly lowers SWDI"] = gain < 0
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    sys.exit(0 if all(targets.values()) else 1)


if __name__ == "__main__":
    main()
