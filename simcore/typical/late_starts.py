"""Typical delays at the start of a trip."""

from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.rules import ALL, PERIOD, Rules
from simcore.inputs.tables.variation import EntryDelay
from simcore.typical.rhythm import Demand, Rhythm

SHARE = 0.7  # of the trips
MEAN, MEAN_WHEN_QUIET = 48.0, 20.0  # s

_SPREAD = 1.4  # of the mean
_LONGEST = 600.0  # s

TYPICAL_STARTS = {
    demand: EntryDelay(
        SHARE, Distribution("lognormal", mean, round(mean * _SPREAD), highest=_LONGEST)
    )
    for demand, mean in ((Demand.USUAL, MEAN), (Demand.QUIET, MEAN_WHEN_QUIET))
}


def assume_late_starts(rhythm: Rhythm) -> Rules[EntryDelay]:
    demands = {ALL: Demand.USUAL} | dict.fromkeys(rhythm.times_of(Demand.QUIET), Demand.QUIET)
    return Rules(
        ("line", "stop", PERIOD),
        values={(ALL, ALL, period): TYPICAL_STARTS[demand] for period, demand in demands.items()},
    )
