"""A quick test of each simulated day for delays that no real service has.

It needs only the times at stops, so it cannot tell a jam from a late start that the planner asked
for. `results.trust` looks closer at the days that it picks out.
"""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats
from simcore.kpis.schedule import Schedule

LONG_LOSS = 600.0  # s, in the queues of one trip or between two stops
_LEAST_OVERRUN = 300.0  # s; a short trip may take twice its time and still be plausible
_ABSURD_LINE = 60.0  # s a trip, as when one trip in ten is ten minutes late


class Lateness(NamedTuple):
    """By trip, in seconds."""

    worst: Floats  # delay at any stop
    gained: Floats  # from the first stop to the last

    @staticmethod
    def of(schedule: Schedule, delays: Floats) -> "Lateness":
        worst = np.fmax.reduceat(delays, schedule.first_visits)
        gained = delays[schedule.last_visits] - delays[schedule.first_visits]
        return Lateness(np.nan_to_num(worst), np.nan_to_num(gained))


def strain_of(schedule: Schedule, arrivals: Floats, departures: Floats) -> float:
    """The mean delay that suspect trips give the worst line, or 0 if no line is suspect."""
    if not schedule.trip_names:
        return 0.0
    late = Lateness.of(schedule, schedule.delays(arrivals, departures))
    is_suspect = (late.worst >= LONG_LOSS) | takes_twice_as_long(schedule, late.gained)
    return float(absurd_delays(schedule, late.worst * is_suspect).max())


def absurd_delays(schedule: Schedule, delays: Floats) -> Floats:
    """By line: the mean of its trips' `delays`, or 0 where that is too little to matter."""
    lines = schedule.lines[schedule.first_visits]
    means = np.bincount(lines, delays) / np.bincount(lines)
    return np.where(means >= _ABSURD_LINE, means, 0.0)


def takes_twice_as_long(schedule: Schedule, overrun: Floats) -> Bools:
    """By trip: whether it took twice its planned time. One planned at 0 s never does."""
    planned = planned_times(schedule)
    return (planned > 0) & (overrun >= np.maximum(planned, _LEAST_OVERRUN))


def planned_times(schedule: Schedule) -> Floats:
    return schedule.due[schedule.last_visits] - schedule.due[schedule.first_visits]
