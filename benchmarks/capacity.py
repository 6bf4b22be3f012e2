"""Times `railcast capacity` on Kraków, and runs it with layovers on the track. Prints Markdown.

python -m benchmarks.capacity
"""

import sys
import tempfile
from pathlib import Path

import polars as pl

import simcore
from benchmarks.cities import KRAKOW, folder_of, passes_audit
from benchmarks.measuring import SHARED, Targets, conclude, measure
from benchmarks.typical import mean
from simcore.results.headline import KpiLookup

MOST_SECONDS, CORES = 120, 2
REPLICATIONS, MOST_POINTS = 100, 3


def timed(cases: dict[str, Path], out: Path) -> Targets:
    print("| Kraków | Places | Seconds | Memory | Report |\n|---|--:|--:|--:|--:|")
    targets = {}
    for name, files in cases.items():
        whole = measure([sys.executable, "-m", "railcast", "capacity", files, "--out", out], CORES)
        places = len(pl.read_csv(out / "capacity.csv", infer_schema=False))
        report = (out / "report.html").stat().st_size / 1e6
        figures = f"{whole.seconds:.0f} | {whole.megabytes:,.0f} MB | {report:.1f} MB"
        print(f"| {name} | {places} | {figures} |")
        targets[f"{name} takes under {MOST_SECONDS} s"] = whole.seconds < MOST_SECONDS
    return targets


def layovers(files: Path, out: Path) -> Targets:
    print("\n| Layovers | On time | Mean delay |\n|---|--:|--:|")
    unlocked, shares = f"no deadlock in {REPLICATIONS} replications", []
    for where in ("off_track", "on_track"):
        scenario = simcore.load_scenario(files, {"operation.layover": where})
        try:
            kpis = KpiLookup(simcore.run(scenario, replications=REPLICATIONS).kpis)
        except simcore.DeadlockError as error:
            print(error)
            return {unlocked: False}
        shown = (" ".join(kpis.shown(kpi)) for kpi in ("punctuality", "delay_mean"))
        print(f"| {where} | {' | '.join(shown)} |")
        shares.append(mean(kpis, "punctuality"))
    simcore.run(scenario, replications=1, trajectories=True, out=out)
    return {
        f"on the track is within {MOST_POINTS} points": 100 * abs(shares[0] - shares[1])
        <= MOST_POINTS,
        unlocked: True,
        "a replication on the track passes the audit": passes_audit(out),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        mapped = folder_of(work / "krakow", *KRAKOW)
        cases = {"The drawn case": SHARED / "cases" / "krakow", "Map and feed": mapped}
        conclude(timed(cases, work / "capacity") | layovers(mapped, work / "run"))


if __name__ == "__main__":
    main()
