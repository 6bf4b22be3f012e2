"""What happened in one replication."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats, Ints
from simcore.kpis.schedule import Schedule


class Hindrances(NamedTuple):
    """Time lost on the way to a visit, or leaving it.

    A cause is one of the places of `Causes`, VEHICLE_AHEAD or ROAD_TRAFFIC.
    """

    visits: Ints
    causes: Ints
    seconds: Floats


def _no_hindrances() -> Hindrances:
    return Hindrances(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))


@dataclass(frozen=True)
class Operation:
    """Times are by visit of the schedule, and NaN where missing. `halts` leave out all waiting."""

    schedule: Schedule
    arrivals: Floats
    departures: Floats
    halts: Floats | None = None
    hindrances: Hindrances = field(default_factory=_no_hindrances)
    is_record: bool = False  # a missing time is then unknown, and need not be a missed visit
    loads: NDArray[Any] | None = None  # `Load` records, with demand
    efforts: NDArray[Any] | None = None  # `Effort` records by trip, of a simulated day
    hindrance_kwh: Floats | None = None  # the energy that each adds, if they were logged

    @staticmethod
    def as_planned(schedule: Schedule) -> "Operation":
        return Operation(schedule, schedule.arrivals, schedule.departures)

    def only(self, schedule: Schedule, visits: Ints) -> "Operation":
        """The day of these visits alone, which make up `schedule`."""
        hindered, causes, seconds = self.hindrances
        kept = np.isin(hindered, visits)
        return Operation(
            schedule,
            self.arrivals[visits],
            self.departures[visits],
            None if self.halts is None else self.halts[visits],
            Hindrances(np.searchsorted(visits, hindered[kept]), causes[kept], seconds[kept]),
            self.is_record,
            None if self.loads is None else self.loads[visits],
            None if self.efforts is None else self.efforts[np.unique(self.schedule.trips[visits])],
            None if self.hindrance_kwh is None else self.hindrance_kwh[kept],
        )

    @cached_property
    def judged_departures(self) -> Floats:
        """Departures, filled in for trips whose records have only arrivals.

        Such a trip leaves each stop as late as it arrived, but never leaves its first stop early.
        """
        schedule = self.schedule
        if not (self.is_record and len(self.departures)):
            return self.departures
        is_known = ~np.isnan(self.departures) & ~schedule.is_first & ~schedule.is_last
        has_departures = np.logical_or.reduceat(is_known, schedule.first_visits)[schedule.trips]
        leaving = self.arrivals + (schedule.departures - schedule.arrivals)
        leaving = np.where(
            schedule.is_first, np.maximum(self.arrivals, schedule.departures), leaving
        )
        return np.where(np.isnan(self.departures) & ~has_departures, leaving, self.departures)

    @cached_property
    def delays(self) -> Floats:
        return self.schedule.delays(self.arrivals, self.judged_departures)
