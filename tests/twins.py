"""A scenario's twin, with speeds, halting times and entry delays that a calibration has to find."""

import random
from itertools import pairwise

from simcore.findings import Findings
from simcore.scenario.scenario import draft_from_files

_RATIOS = (0.65, 1.05)  # the range of the intervals' speed ratios


def hidden_tables(scenario, seed, ratios=_RATIOS):
    chance, resolve = random.Random(seed), scenario.inputs.stop_map.resolve
    patterns = {tuple(map(resolve, trip.stops)) for trip in scenario.day.timetable.trips}
    running = ["from_stop,to_stop,mean,sd"]
    for start, end in sorted({pair for stops in patterns for pair in pairwise(stops)}):
        running.append(
            f"{start},{end},{chance.uniform(*ratios):.3f},{chance.uniform(0.03, 0.12):.3f}"
        )
    halting = ["stop,distribution,mean,sd,min,max"]
    for stop in sorted({stop for stops in patterns for stop in stops}):
        mean, kind = chance.uniform(12, 32), chance.choice(["lognormal", "gamma", "normal"])
        halting.append(f"{stop},{kind},{mean:.1f},{mean * chance.uniform(0.2, 0.45):.1f},3,150")
    entries = ["probability,distribution,mean", "0.3,exponential,50"]
    tables = {"running.csv": running, "halting.csv": halting, "entry_delays.csv": entries}
    return {name: "\n".join(rows).encode() for name, rows in tables.items()}


def hidden_twin(scenario, seed, ratios=_RATIOS):
    files = {**scenario.recipe.files, **hidden_tables(scenario, seed, ratios)}
    return draft_from_files("twin", files, scenario.recipe.overrides, Findings()).finish()
