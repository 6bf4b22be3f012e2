"""Lists every tram that a journey can begin with in a day, as passengers would choose."""

import math

from simcore.arrays import Floats, Ints
from simcore.compiling.instructions import by_reference
from simcore.compiling.kernels import entry_point
from simcore.model.passenger_layout import ARRIVED, Guide
from simcore.passengers.following import (
    LONGEST_CHANGE,
    LONGEST_DELAY,
    MOST_LEGS,
    next_tram,
    ride_leg,
)

PAIR, LEGS, VISITS = 0, 1, 2  # the columns of `ways`; from VISITS on, each leg's two
AFTER, LATEST, SECONDS = 0, 1, 2  # of `times`


@entry_point
def list_ways(
    guide: Guide,
    origins: Ints,
    destinations: Ints,
    end: float,
    stride: float,
    ways: Ints,
    times: Floats,
) -> int:
    """Fills a row for each way that arrives, and returns their number, or -1 if they do not fit.

    Who sets off between AFTER and LATEST goes that way. A `stride` skips trams that follow sooner.
    """
    guide, count = by_reference(guide), 0
    for pair in range(len(origins)):
        node, destination = guide.platform_count + origins[pair], destinations[pair]
        start, after = guide.opens, -math.inf
        while start <= end:
            row, time = next_tram(guide, node, start, destination, LONGEST_DELAY)
            if row < 0:
                start, after = start + LONGEST_CHANGE, -math.inf
                continue
            if count == len(ways):
                return -1
            first, legs = guide.departures[row], 0
            latest = first.time - guide.walks[node, guide.stoppings[first.visit].platform]
            while row >= 0 and legs < MOST_LEGS:
                boarded, column = guide.departures[row].visit, VISITS + 2 * legs
                alighted, row, time = ride_leg(guide, row, destination)
                if column < ways.shape[1]:
                    ways[count, column], ways[count, column + 1] = boarded, alighted
                legs += 1
            if row == ARRIVED and latest > after:
                ways[count, PAIR], ways[count, LEGS] = pair, legs
                times[count, AFTER], times[count, LATEST] = after, latest
                times[count, SECONDS], count = time - first.time, count + 1
            start, after = max(latest, start) + stride, max(latest, after)
    return count
