"""A few simulated days, for proposals to rest on. No trial meets their random numbers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.inputs.limits import MOST_REPLICATIONS
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

_DAYS = 8


class Days(NamedTuple):
    """Times have a row for each day. The passengers are those of the first."""

    arrivals: Floats
    departures: Floats
    loads: NDArray[Any] | None
    journeys: NDArray[Any] | None


def sample_days(scenario: Scenario, seed: int, jobs: int | None, sample: int = 0) -> Days:
    options = RunOptions(_DAYS if varies(scenario) else 1, seed=seed, jobs=jobs)
    first = MOST_REPLICATIONS + 1 + sample * _DAYS

    def day(number: int) -> Days:
        own = replicate(scenario, options, number)
        passengers = (own.loads, own.journeys) if number == first else (None, None)
        return Days(own.arrivals, own.departures, *passengers)

    days = [*in_order(day, range(first, first + options.most_replications), options.workers)]
    arrivals, departures = np.array([each[:2] for each in days]).swapaxes(0, 1)
    return days[0]._replace(arrivals=arrivals, departures=departures)
