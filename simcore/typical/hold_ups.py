"""The time that the map does not explain, taken from the published running times."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.rules import ALL, Rules
from simcore.typical.needs import Hop, Needs
from simcore.typical.rhythm import Demand, Rhythm
from simcore.typical.slack import Timing

_SPREADS = {Demand.QUIET: 0.75, Demand.USUAL: 1.1, Demand.PEAK: 1.1}  # of the mean
_WIDEST = 35.0  # s
# The more a timetable has to spare, the more of that is time to recover or to wait.
_ALL_UP_TO, _SHARE_BEYOND = 20.0, 0.8  # s, and of the rest
_LONGEST = 60.0  # s, or the driving time


class HoldUp(NamedTuple):
    mean: float
    sd: float


def assume_hold_ups(timings: Sequence[Timing], needs: Needs, rhythm: Rhythm) -> Rules[HoldUp]:
    """Hold-ups from the timetable's slack. A line timed tighter than others runs late."""
    totals = defaultdict[Hop, np.ndarray](lambda: np.zeros((2, len(rhythm.demands))))
    for timing in timings:
        for hop, part, seconds in zip(
            timing.hops, timing.parts, _held_up(timing, needs), strict=True
        ):
            totals[hop][:, part] += seconds * timing.trips, timing.trips
    values: dict[tuple[str, ...], HoldUp] = {}
    for hop, (seconds, trips) in sorted(totals.items()):
        if not needs.runs[hop].is_in_traffic:
            usual = seconds.sum() / trips.sum()
            means = np.where(trips > 0, seconds / np.maximum(trips, 1), usual)
            # A timetable that allows nothing for the peak does not make its streets any emptier.
            is_peak = np.array(rhythm.demands) == Demand.PEAK
            means[is_peak] = np.maximum(means[is_peak], means[rhythm.midday])
            for period, demand, mean in zip(
                rhythm.parts.names, rhythm.demands, means.tolist(), strict=True
            ):
                sd = min(_SPREADS[demand] * mean, _WIDEST)
                values[*hop, ALL, period] = HoldUp(round(mean, 1), round(sd, 1))
    return Rules(("from_stop", "to_stop", "line", "period"), values=values)


def _held_up(timing: Timing, needs: Needs) -> Floats:
    """What a tight stretch costs is made up after it, or else saved before it."""
    spare, behind = np.zeros(len(timing.hops)), 0.0
    for index, slack in enumerate(timing.slack.tolist()):
        spare[index], behind = max(slack - behind, 0.0), max(behind - slack, 0.0)
    if spare.any():
        spare *= max(1 - behind / spare.sum(), 0.0)
    longest = [max(_LONGEST, needs.runs[hop].driving) for hop in timing.hops]
    to_recover: Floats = (1 - _SHARE_BEYOND) * (spare - _ALL_UP_TO).clip(0)
    return np.minimum(spare - to_recover, longest)
