"""Times the way from Kraków's map and feed, and 20 days of stop visits, to a calibrated day.

    make benchmark-calibration

The days are a twin's. `railcast calibrate` and then `railcast run`, which gives the confidence
intervals, have their defaults and two cores, and nothing is cached but the compiled engine.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import polars as pl

import simcore
from benchmarks.measuring import SHARED, Measured, conclude, empty_cache, measure
from benchmarks.twin import DAYS
from simcore.results.headline import KpiLookup, on_time
from tests.twins import hidden_twin

FILES = ("osm/krakow-2025.osm", "gtfs/krakow-tram-2025.zip")
RATIOS = (0.9, 1.3)  # with slower drivers, the map's limits keep line 50 an hour late
CORES, MOST_SECONDS = 2, 60


def prepare(city: Path, days: Path) -> None:
    city.mkdir()
    for name in FILES:
        shutil.copy(SHARED / "data" / name, city)
    twin = hidden_twin(simcore.load_scenario(city), seed=1, ratios=RATIOS)
    simcore.run(twin, replications=DAYS, seed=101, out=days)


def command(name: str, *arguments: Path, out: Path) -> Measured:
    spent = measure([sys.executable, "-m", "railcast", name, *arguments, "--out", out], CORES)
    print(
        f"railcast {name}: {spent.seconds:.1f} s, {spent.busy:.1f} s of processor time "
        f"and {spent.megabytes:,.0f} MB"
    )
    return spent


def print_fit(summary: dict[str, Any]) -> None:
    before, after = summary["before"], summary["after"]
    print(f"{summary['rows']:,} stop visits, {summary['runs']} runs. {summary['answer']}")
    for name in (name for name in list(after)[1:] if "delay" not in name):
        print(f"  {name}: {before[name]:.1%} before, {after[name]:.1%} after")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        city, days, fit, day = (Path(scratch, name) for name in ("krakow", "days", "fit", "day"))
        prepare(city, days)
        with empty_cache():
            seconds = command("calibrate", city, days / "stop_visits.csv", out=fit).seconds
            seconds += command("run", fit / "scenario", out=day).seconds
        summary = json.loads((fit / "summary.json").read_text("utf-8"))
        print_fit(summary)
        for title, folder in (("The twin", days), ("The calibrated day", day)):
            print(f"{title}: {on_time(KpiLookup(pl.read_csv(folder / 'kpis.csv')))}")
    print(f"In all: {seconds:.1f} s, against {MOST_SECONDS} s")
    conclude(
        {
            f"a calibrated day with intervals in under {MOST_SECONDS} s": seconds < MOST_SECONDS,
            "9 in 10 intervals within 3% or 2 s": summary["after"]["close_share"] >= 0.9,
        }
    )


if __name__ == "__main__":
    main()
