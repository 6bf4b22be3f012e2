"""Whether chance has any part in a model. Where it has none, all replications are the same."""

import numpy as np

from simcore.arrays import Floats
from simcore.model.layout import CONSTANT, EMPIRICAL, UNIFORM, Model, Variate
from simcore.model.records import NONE, as_array
from simcore.scenario.scenario import Scenario


def varies(scenario: Scenario) -> bool:
    """Whether replications can differ. A table's row that applies to no trip does not count."""
    if scenario.roads or len(scenario.model.demand.destinations):  # cars and people come at random
        return True
    model = scenario.model
    visits, movements = as_array(model.visits), as_array(model.movements)
    least, most = _ranges(model)
    entering = movements[movements["entry_delay_chance"] > 0]
    delays, is_certain = entering["entry_delay"], entering["entry_delay_chance"] >= 1
    return bool(
        (least < most)[visits["halting"]].any()
        or (least < most)[delays].any()
        or (most[delays] != 0)[~is_certain].any()
        or (least < most)[visits["hold_up"][visits["hold_up"] != NONE]].any()
        or visits["ratio_sd"].any()
        or (model.boarding_time and visits["boarding_rate"].any())
    )


def _ranges(model: Model) -> tuple[Floats, Floats]:
    """For each variate, the least and the most that can be drawn."""
    variates = (model.variates[number] for number in range(len(model.variates)))
    ranges = [np.clip(_reach(each, model.samples), each.lowest, each.highest) for each in variates]
    least, most = np.reshape(ranges, (-1, 2)).T
    return least, most


def _reach(variate: Variate, samples: Floats) -> tuple[float, float]:
    if variate.kind == EMPIRICAL:
        own = samples[variate.first_sample :][: variate.sample_count]
        return own.min(), own.max()
    if variate.kind == CONSTANT or not variate.scale:
        return variate.expected, variate.expected
    if variate.kind == UNIFORM:
        return variate.location, variate.location + variate.scale
    return -np.inf, np.inf
