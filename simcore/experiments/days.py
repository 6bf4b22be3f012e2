"""Enough simulated days to estimate a distribution for each interval."""

from dataclasses import replace

import numpy as np

from simcore.arrays import Floats
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.inputs.reading import Inputs
from simcore.model.building import build_model
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

_VISITS_IN_ALL, _FEWEST_DAYS, _MOST_DAYS = 1_000_000, 4, 100


def usual_scenario(scenario: Scenario, inputs: Inputs) -> Scenario:
    """With no disruptions.

    `inputs` are the scenario's own but for times and distributions, so its network still holds.
    """
    built = build_model(inputs, scenario.network, is_disrupted=False)
    working = scenario.day
    network = replace(scenario.network, working=replace(working, movements=working.usual_movements))
    return replace(scenario, inputs=inputs, network=network, **built._asdict(), undisturbed=None)


def usual_days(
    scenario: Scenario, inputs: Inputs, seed: int, jobs: int | None
) -> tuple[Floats, Floats]:
    """Arrivals and departures of the `usual_scenario`, with a row for each day."""
    scenario = usual_scenario(scenario, inputs)
    count = min(max(_VISITS_IN_ALL // len(scenario.model.visits), _FEWEST_DAYS), _MOST_DAYS)
    options = RunOptions(count, seed=seed, jobs=jobs)

    def times(number: int) -> tuple[Floats, Floats]:
        day = replicate(scenario, options, number)
        return day.arrivals, day.departures

    arrivals, departures = zip(*in_order(times, range(1, count + 1), options.workers), strict=True)
    return np.array(arrivals), np.array(departures)
