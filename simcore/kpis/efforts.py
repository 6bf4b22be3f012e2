"""What running the trips takes: the KPIs that are totals for the day."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.arrays import Floats
from simcore.kpis.scope import Scope
from simcore.model.records import Rough

TOTAL_KPIS = ("vehicles", "vehicle_km", "empty_km", "vehicle_hours", "energy_kwh", "cost")


class Effort:
    """A trip with its empty runs, and the layover after it. Energy is in kWh."""

    metres: Rough
    empty_metres: Rough
    seconds: Rough
    driving: Rough
    auxiliaries: Rough
    recovered: Rough
    cost: Rough  # NaN with no prices
    # By the timetable, when it keeps a vehicle from other work, and the number of that one's type.
    taken_from: Rough
    taken_until: Rough
    vehicle_type: Rough


class DayTotals:
    """Sums over the trips that start within the filters, in the warm-up too."""

    def __init__(self, scope: Scope) -> None:
        schedule = scope.schedule
        self._trips = np.flatnonzero(scope.in_totals[schedule.first_visits])
        self._lines = schedule.lines[schedule.first_visits[self._trips]]
        self._count = len(schedule.line_names)
        self._is_empty = self._sums(np.ones(len(self._trips))) == 0
        self._vehicles: Floats | None = None

    def __call__(self, efforts: NDArray[Any] | None) -> dict[str, Floats]:
        """Each for the network, and then for each line."""
        if efforts is None:
            return dict.fromkeys(TOTAL_KPIS, np.full(1 + self._count, np.nan))
        own = {name: efforts[name][self._trips] for name in efforts.dtype.names or ()}
        if self._vehicles is None:  # they are the same in every replication
            self._vehicles = self._most_at_once(own)
        drawn = self._sums(own["driving"]) + self._sums(own["auxiliaries"])
        totals = {
            "vehicles": self._vehicles,
            "vehicle_km": self._sums(own["metres"]) / 1000,
            "empty_km": self._sums(own["empty_metres"]) / 1000,
            "vehicle_hours": self._sums(own["seconds"]) / 3600,
            "energy_kwh": drawn - self._sums(own["recovered"]),
            "cost": self._sums(own["cost"]),
        }
        return {kpi: np.where(self._is_empty, np.nan, values) for kpi, values in totals.items()}

    def _sums(self, values: Floats) -> Floats:
        by_line = np.bincount(self._lines, values, self._count).astype(float)
        return np.append(by_line.sum(), by_line)

    def _most_at_once(self, own: dict[str, Floats]) -> Floats:
        """The sum of each type's own peak."""
        times = np.append(own["taken_until"], own["taken_from"])
        steps = np.repeat([-1, 1], len(self._trips))
        order = np.argsort(times, kind="stable")
        lines, types = (np.tile(each, 2)[order] for each in (self._lines, own["vehicle_type"]))
        steps, most = steps[order], np.zeros(1 + self._count)
        for kind in np.unique(types):
            its_steps, its_lines = steps[types == kind], lines[types == kind]
            most[0] += its_steps.cumsum().max()
            for line in np.unique(its_lines):
                most[1 + line] += its_steps[its_lines == line].cumsum().max()
        return most
