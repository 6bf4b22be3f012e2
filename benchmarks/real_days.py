"""Calibrates Zurich, Prague and Boston, and tests each on records that the fit never saw.

    make benchmark-calibration

Prints Markdown. Prague is fitted to its first 16 nights. The scenario that this writes is then run
like any other, beside the last 5.
"""

import io
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import polars as pl

import simcore
from benchmarks import boston
from benchmarks.boston import DATA
from benchmarks.measuring import Targets, conclude
from benchmarks.typical import REPLICATIONS, mean
from simcore.results.headline import KpiLookup
from simcore.studies.observing import load_observations, tally_of

FIRST_LATER_NIGHT = "2012-07-17"
Figures = dict[str, float]


def print_fit(name: str, summary: dict[str, Any]) -> Figures:
    before, after = summary["before"], summary["after"]

    def sides(figure: str, form: str) -> str:
        values = after[f"observed_{figure}"], *(e[f"simulated_{figure}"] for e in (before, after))
        return " / ".join(format(value, form) for value in values)

    cells = [sides("punctuality", ".1%"), sides("delay", "z.0f"), sides("irregularity", ".0%")]
    cells += [
        f"{before[key]:.1%} / {after[key]:.1%}" for key in ("running_time_error", "passed_share")
    ]
    print(f"| {name} | {' | '.join(cells)} |")
    print(f"<!-- {summary['answer']} Holding: {summary['holding']} -->", flush=True)
    return dict(after)


def points(figures: Figures) -> float:
    return 100 * abs(figures["simulated_punctuality"] - figures["observed_punctuality"])


def zurich() -> Targets:
    scenario = simcore.load_scenario(DATA / "cities/zurich", {"observed.hold_out": "odd_hours"})
    fit = print_fit("Zurich", simcore.calibrate(scenario, DATA / "avl/zurich-line-9.csv").summary)
    return {"Zurich within 4 points and 5%": points(fit) <= 4 and fit["running_time_error"] < 0.05}


def prague(work: Path) -> Targets:
    with zipfile.ZipFile(DATA / "avl/prague-nights-2012.zip") as archive:
        rows = pl.read_csv(io.BytesIO(archive.read(archive.namelist()[0])), infer_schema=False)
    first, later = work / "first.csv", work / "later.csv"
    rows.filter(pl.col("date") < FIRST_LATER_NIGHT).write_csv(first)
    rows.filter(pl.col("date") >= FIRST_LATER_NIGHT).write_csv(later)
    scenario = simcore.load_scenario(DATA / "cities/prague", {"kpi.at": "arrivals"})
    print_fit(
        "Prague", simcore.calibrate(scenario, first, validate=later, out=work / "fit").summary
    )

    run = simcore.run(simcore.load_scenario(work / "fit/scenario"), replications=REPLICATIONS)
    seen = tally_of(load_observations(later, scenario), scenario)
    sides = KpiLookup(run.kpis), KpiLookup(seen.kpis())
    shares, delays = ([mean(each, kpi) for each in sides] for kpi in ("punctuality", "delay_mean"))
    for side, share, delay in zip(("run", "seen"), shares, delays, strict=True):
        print(f"<!-- As {side}: {share:.1%} on time, and {delay:.0f} s late -->")
    is_near = abs(shares[0] - shares[1]) <= 0.04 and abs(delays[0] - delays[1]) <= 15
    return {"Prague's later nights within 4 points and 15 s": is_near}


def green_line(work: Path) -> Targets:
    summaries = []
    for name, is_published in (("as published", True), ("as it ran", False)):
        (folder := work / name).mkdir()
        boston.write_scenario(folder, is_published=is_published)
        summaries.append(simcore.calibrate(simcore.load_scenario(folder), boston.OBSERVED).summary)
    published = print_fit("Boston, as published", summaries[0])
    operated = print_fit("Boston, as it ran", summaries[1])
    says_so = "does not fit: punctuality" in summaries[1]["answer"]
    return {
        "Boston within 10 points": points(published) <= 10,
        "Boston as it ran within 10 points, or said first": points(operated) <= 10 or says_so,
        "Boston's running times within 5%": operated["running_time_error"] < 0.05,
    }


def main() -> None:
    print("| | On time | Mean delay (s) | Headways vary by | Error in running time | Pass |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as work:
        conclude(zurich() | prague(Path(work)) | green_line(Path(work)))


if __name__ == "__main__":
    main()
