"""Optimises a city's day, beside a random search with the same time. Prints Markdown.

python -m benchmarks.optimising
python -m benchmarks.optimising cologne --minutes 3 --only random
"""

import argparse
import random
import tempfile
import time
from pathlib import Path
from typing import Any

import simcore
from benchmarks.cities import KRAKOW, folder_of
from benchmarks.measuring import SHARED, Targets, conclude
from simcore.kpis.estimates import estimate_of
from simcore.optimising.fleet import has_blocks
from simcore.optimising.groups import Groups
from simcore.optimising.limits import Limits
from simcore.optimising.searching import USUAL_CHECKS, search
from simcore.optimising.trials import AIM, Scores, Trial, judge
from simcore.scenario.scenario import Scenario

Edits = list[dict[str, Any]]

SEED, CHECK_SEED, DAYS = 1, 99, 6
AIMED_AT = 0.05


def optimised(scenario: Scenario, minutes: float) -> tuple[Edits, int]:
    outcome = search(scenario, Limits(minutes), seed=SEED)
    changes = outcome.chosen.changes if outcome.chosen else []
    return [change.edit.as_dict() for change in changes], outcome.tried


def at_random(scenario: Scenario, minutes: float) -> tuple[Edits, int]:
    """Shifts one direction at random, and keeps that if the simulator likes it better."""
    deadline, chance, tried = time.monotonic() + 60 * minutes, random.Random(SEED), 0
    groups = Groups(scenario, Limits())
    directions = [groups.all[own[len(own) // 2]] for own in groups.by_direction]
    sizes = [sum(len(groups.all[each].wholes) for each in own) for own in groups.by_direction]
    mend: Edits = [{"kind": "blocks", "rule": "mend"}] * has_blocks(scenario)

    def edits(shifts: dict[tuple[str, str], int]) -> Edits:
        return [
            {"kind": "retime", "line": line, "towards": towards, "minutes": later}
            for (line, towards), later in shifts.items()
            if later
        ] + mend

    best, kept = judge(scenario, Trial([], SEED, DAYS)), dict[tuple[str, str], int]()
    most = best.vehicles
    while time.monotonic() < deadline:
        [group] = chance.choices(directions, sizes)
        reach = max(round(group.latest / 60), 1)
        shifts = kept | {(group.line, group.towards): chance.randint(-reach, reach)}
        try:
            scores, tried = judge(scenario, Trial(edits(shifts), SEED, DAYS)), tried + 1
        except ValueError:  # a night trip would start before midnight
            continue
        if scores.vehicles <= most and scores.mean(AIM) < best.mean(AIM):
            best, kept = scores, shifts
    return edits(kept), tried


def row(city: str, method: str, scenario: Scenario, minutes: float, today: Scores) -> Targets:
    """Both methods are checked alike, on random numbers that neither has met."""
    started = time.monotonic()
    edits, tried = {"search": optimised, "random": at_random}[method](scenario, minutes)
    seconds = time.monotonic() - started
    scores = judge(scenario, Trial(edits, CHECK_SEED, USUAL_CHECKS))
    (wait, wait_error), (on_time, on_time_error), (trip, _) = (
        estimate_of(scores.of(kpi) - today.of(kpi))
        for kpi in ("combined_wait", "punctuality", "trip_time")
    )
    share = wait / today.mean("combined_wait")
    print(
        f"| {city} | {method} | {seconds:.0f} | {tried} | {today.vehicles} → {scores.vehicles} "
        f"| {wait:+.1f} ±{wait_error or 0:.1f} s ({share:+.1%}) "
        f"| {100 * on_time:+.1f} ±{100 * (on_time_error or 0):.1f} | {trip:+.0f} s |",
        flush=True,
    )
    return {
        f"{city}'s combined wait clearly falls": wait + (wait_error or 0) < 0,
        f"by {AIMED_AT:.0%} in {city}": share <= -AIMED_AT,
        f"{city} is no less punctual": on_time + (on_time_error or 0) >= 0,
        f"{city} takes no more vehicles": scores.vehicles <= today.vehicles,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Optimises a city's day.")
    parser.add_argument("cities", nargs="*", default=["krakow", "cologne"])
    parser.add_argument("--minutes", type=float, default=10.0)
    parser.add_argument("--only", choices=["search", "random"])
    arguments, targets = parser.parse_args(), Targets()
    print("| City | Method | Seconds | Trials | Vehicles | Combined wait | On time | Trip time |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for city in arguments.cities:
            files = SHARED / "data" / "cities" / city
            if city == "krakow":
                files = folder_of(Path(folder, city), *KRAKOW)
            scenario = simcore.load_scenario(files)
            today = judge(scenario, Trial([], CHECK_SEED, USUAL_CHECKS))
            for method in [arguments.only] if arguments.only else ["search", "random"]:
                met = row(city, method, scenario, arguments.minutes, today)
                targets |= met if method == "search" else {}
    conclude(targets)


if __name__ == "__main__":
    main()
