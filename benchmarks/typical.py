"""Sets uncalibrated runs with the typical assumptions beside observed days. Prints Markdown.

python -m benchmarks.typical
"""

import tempfile
from pathlib import Path

import simcore
from benchmarks.cities import DATA, KRAKOW, folder_of
from benchmarks.measuring import Targets, conclude
from simcore.experiments.options import RunOptions
from simcore.kpis.scope import Selection
from simcore.results.headline import KpiLookup
from simcore.studies.analysing import analyse
from simcore.studies.observing import load_observations, tally_of

OBSERVED = {
    "zurich": ("zurich-line-9.csv", "all"),
    "prague": ("prague-nights-2012.zip", "arrivals"),
}
KPIS = ("punctuality", "early", "late", "delay_mean", "delay_p85")
HOURS = {"07:00 to 09:00": (7, 9), "11:00 to 13:00": (11, 13), "15:00 to 18:00": (15, 18)}
REPLICATIONS = 30


def print_row(name: str, kpis: KpiLookup) -> None:
    print(f"| {name} | {' | '.join(' '.join(kpis.shown(kpi)).strip() for kpi in KPIS)} |")


def beside_observed(city: str, file: str, at: str) -> Targets:
    scenario = simcore.load_scenario(DATA / "cities" / city, {"kpi.at": at})
    seen = KpiLookup(tally_of(load_observations(DATA / "avl" / file, scenario), scenario).kpis())
    run = KpiLookup(simcore.run(scenario, replications=REPLICATIONS).kpis)
    print_row(f"{city.title()}, observed", seen)
    print_row(f"{city.title()}, typical", run)
    share, delay = (abs(mean(run, kpi) - mean(seen, kpi)) for kpi in ("punctuality", "delay_mean"))
    return {f"{city} is within 8 points and 30 s": share <= 0.08 and delay <= 30}


def krakow_by_hour(work: Path) -> Targets:
    scenario, shares = simcore.load_scenario(folder_of(work / "krakow", *KRAKOW)), []
    for name, (start, end) in HOURS.items():
        hours = Selection(start=start * 3600, end=end * 3600)
        analysis = analyse(scenario, hours, RunOptions(REPLICATIONS), work / "out", lambda _: None)
        kpis = KpiLookup(analysis.kpis)
        print_row(f"Kraków, {name}", kpis)
        shares.append(mean(kpis, "punctuality"))
    morning, midday, afternoon = shares
    return {"Kraków's peaks are worse than its midday": max(morning, afternoon) < midday}


def mean(kpis: KpiLookup, kpi: str) -> float:
    value = kpis.mean(kpi)
    assert value is not None
    return value


def main() -> None:
    print("| | On time | Early | Late | Mean delay | 85th percentile |\n|---|--:|--:|--:|--:|--:|")
    targets: Targets = {}
    for city, (file, at) in OBSERVED.items():
        targets |= beside_observed(city, file, at)
    with tempfile.TemporaryDirectory() as work:
        targets |= krakow_by_hour(Path(work))
    conclude(targets)


if __name__ == "__main__":
    main()
