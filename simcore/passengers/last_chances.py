"""The last tram by which each destination can still be reached, from each platform.

Strategies go by the hour, and know nothing of the end of service. People do.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Bools, Floats, Ints
from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point, kernel
from simcore.model.passenger_layout import ARRIVED, Guide
from simcore.model.records import NONE
from simcore.passengers.following import last_chance

_THERE, _ON_FOOT = 2e7, 1e7  # in place of a time: it is never too late


@entry_point
def find_last_chances(
    guide: Guide,
    backwards: Ints,
    times: Floats,
    is_near: Bools,
    reaches: Floats,
    exits: NDArray[np.int32],
) -> None:
    """Goes through the departures `backwards` in time, as a connection scan does.

    `exits` is scratch space: by visit, the later one at which to get off with most time to spare.
    """
    guide = by_reference(guide)
    for destination in range(len(reaches)):
        for platform in range(guide.platform_count):
            walk = guide.walks[platform, guide.platform_count + destination]
            if walk <= reaches[destination]:
                own = last_chance(guide, platform, destination)
                own.latest, own.way = _ON_FOOT - 10 * walk if walk else _THERE, ARRIVED
        for visit in backwards:
            later, spare = exits[visit + 1], _spare(guide, visit + 1, destination)
            is_best = spare >= 0 and (later == NONE or spare >= _spare(guide, later, destination))
            exits[visit] = visit + 1 if is_best else later
            platform = guide.stoppings[visit].platform
            own = last_chance(guide, platform, destination)
            if exits[visit] != NONE and own.visit == NONE:
                own.departure, own.visit, own.stops = times[visit], visit, exits[visit] - visit
                _tell_neighbours(guide, is_near, platform, destination, times[visit])


@kernel
def _spare(guide: Guide, visit: int, destination: int) -> float:
    off = guide.stoppings[visit]
    return last_chance(guide, off.platform, destination).latest - off.arrival


@kernel
def _tell_neighbours(
    guide: Guide, is_near: Bools, platform: int, destination: int, time: float
) -> None:
    for node in range(len(is_near)):
        own, latest = last_chance(guide, node, destination), time - guide.walks[node, platform]
        if is_near[node, platform] and latest > own.latest:
            own.latest, own.way = latest, platform
