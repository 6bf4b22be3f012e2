"""Enough simulated days to estimate a distribution for each interval."""

from dataclasses import replace

import numpy as np

from simcore.arrays import Floats
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

_VISITS_IN_ALL, _FEWEST_DAYS, _MOST_DAYS = 1_000_000, 4, 100


def usual_scenario(scenario: Scenario) -> Scenario:
    """With no disruptions."""
    if not scenario.undisturbed:
        return scenario
    day = replace(scenario.day, movements=scenario.day.usual_movements)
    return replace(scenario, day=day, **scenario.undisturbed._asdict(), undisturbed=None)


def without_disruptions(scenario: Scenario) -> Scenario:
    """Unlike the `usual_scenario`, it stays so when it is planned again."""
    if not scenario.day.incidents:
        return scenario
    return scenario.replanned(replace(scenario.inputs, disruptions=()))


def usual_days(scenario: Scenario, seed: int, jobs: int | None) -> tuple[Floats, Floats]:
    """Arrivals and departures of the `usual_scenario`, with a row for each day."""
    scenario = usual_scenario(scenario)
    count = min(max(_VISITS_IN_ALL // len(scenario.model.visits), _FEWEST_DAYS), _MOST_DAYS)
    options = RunOptions(count, seed=seed, jobs=jobs)

    def times(number: int) -> tuple[Floats, Floats]:
        day = replicate(scenario, options, number)
        return day.arrivals, day.departures

    arrivals, departures = zip(*in_order(times, range(1, count + 1), options.workers), strict=True)
    return np.array(arrivals), np.array(departures)
