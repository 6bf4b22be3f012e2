"""Compares Railcast's arrival times with SUMO's, visit by visit, and prints Markdown tables.

    python -m benchmarks.agreement [--case krakow-peak] [--keep FOLDER]

A difference is Railcast's time less SUMO's. docs/performance.md has the method.
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.agreement_causes import Cause, free_times, leg_times, main_causes
from benchmarks.agreement_days import Day, run_alone, run_case
from benchmarks.measuring import SHARED
from benchmarks.sumo_peer import Outcome, Peer
from simcore.arrays import Floats

PERCENTILES = (0, 1, 5, 50, 95, 99, 100)
WITHIN = (2, 10, 30)  # s
LARGE = (10, 30)  # s
LISTED = 5


def main() -> None:
    parser = argparse.ArgumentParser(description="Compares arrival times with SUMO's.")
    parser.add_argument("--case", default="krakow", choices=["krakow", "krakow-peak"])
    parser.add_argument("--keep", type=Path, help="keep SUMO's files here, and reuse any there")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare(arguments.case, (arguments.keep or Path(scratch)) / arguments.case)


def compare(case: str, folder: Path) -> None:
    day = run_case(SHARED / "cases" / case)
    alone, shifts = run_alone(day)
    given = Peer.read(SHARED / "peers" / f"sumo-{case}")
    peers = {
        "given": given,
        "baseline": given.made_equal(),
        "full": replace(given, jumps=False).made_equal(),
    }
    fine = replace(given, step=0.1).made_equal()
    controls = {
        name: peer.with_trips(shifts).run(folder / f"{name}-alone", alone.trips)
        for name, peer in {**peers, "fine": fine}.items()
    }
    days = {name: peer.run(folder / name, day.trips) for name, peer in peers.items()}
    free = free_times(day, alone, alone)
    causes = {
        name: main_causes(day, days[name], free, free_times(day, alone, controls[name]))
        for name in ("baseline", "full")
    }

    print(f"{case}: Railcast's arrival less SUMO's, in seconds")
    print_distributions(f"Alone: {len(alone.trips):,} trips", alone, controls)
    print_distributions(f"Together: {len(day.trips):,} trips", day, days)
    print_causes({name: day.arrivals - days[name].arrivals for name in causes}, causes)
    for name in causes:
        print_largest(name, day, days[name], causes[name])


TITLES = {
    "given": "Baseline, as given",
    "baseline": "Baseline",
    "full": "Full",
    "fine": "Baseline, 0.1 s steps",
}


def print_distributions(title: str, day: Day, outcomes: Mapping[str, Outcome]) -> None:
    rows = []
    for name, sumo in outcomes.items():
        differences = day.arrivals - sumo.arrivals
        matched = differences[~np.isnan(differences)]
        counts = len(matched), len(differences) - len(matched) + sumo.surplus, len(sumo.teleports)
        rows.append(
            [
                TITLES[name],
                *(f"{count:,}" for count in counts),
                *(f"{value:.1f}" for value in np.percentile(matched, PERCENTILES)),
                *(f"{np.mean(np.abs(matched) <= bound):.1%}" for bound in WITHIN),
            ]
        )
    spread = [{0: "Least", 50: "Median", 100: "Most"}.get(p, f"P{p}") for p in PERCENTILES]
    shares = [f"≤ {bound} s" for bound in WITHIN]
    print_table([title, "Matched", "Unmatched", "Teleports", *spread, *shares], rows)


def print_causes(differences: Mapping[str, Floats], causes: Mapping[str, Sequence[Cause]]) -> None:
    columns = {
        f"{TITLES[name]}, over {bound} s": Counter(
            causes[name][visit] for visit in np.flatnonzero(np.abs(differences[name]) > bound)
        )
        for name in causes
        for bound in LARGE
    }
    rows = [[cause.value, *(f"{each[cause]:,}" for each in columns.values())] for cause in Cause]
    total = ["All", *(f"{each.total():,}" for each in columns.values())]
    print_table(["Visits by main cause", *columns], [*rows, total])


def print_largest(name: str, day: Day, sumo: Outcome, causes: Sequence[Cause]) -> None:
    """The legs on which most arises, each stop once, to look up in both outputs."""
    visits = [(trip.name, stop) for trip in day.trips for stop in trip.stops]
    growth = np.nan_to_num(leg_times(day, day) - leg_times(day, sumo))
    differences = day.arrivals - sumo.arrivals
    rows: dict[str, list[str]] = {}
    for visit in np.argsort(-np.minimum(np.abs(growth), np.nan_to_num(np.abs(differences)))):
        trip, stop = visits[visit]
        times = day.arrivals[visit], sumo.arrivals[visit], differences[visit]
        row = [causes[visit].value, trip, stop, *(f"{time:.0f}" for time in times)]
        if rows.setdefault(stop, row) is row and len(rows) == LISTED:
            break
    heads = [f"{TITLES[name]}: the largest", "Trip", "Stop", "Railcast", "SUMO", "Difference"]
    print_table(heads, rows.values())


def print_table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {' | '.join(heads)} |\n|---|{'--:|' * (len(heads) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
