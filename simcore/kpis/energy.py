"""Where a day's energy goes, and how much of it is for being held up."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.engine.state import ROAD_TRAFFIC, VEHICLE_AHEAD
from simcore.kpis.causes import Causes
from simcore.kpis.estimates import Estimate, Estimates, as_estimate
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

_USES = ("driving", "auxiliaries", "recovered")
_HINDRANCES = ("lights", "junctions", "queues", "traffic")


@dataclass(frozen=True)
class EnergySplit:
    """In kWh a day. `hindrances` are a part of the `uses`, and leave out kinds that cost none."""

    uses: dict[str, Estimate]
    hindrances: dict[str, Estimate]
    is_of_first: bool = False  # whether `hindrances` are only of the first replication


class EnergyUse:
    """Of the trips that the totals are of. Signals and single track count as junctions."""

    def __init__(self, scope: Scope, causes: Causes) -> None:
        schedule, self._lights = scope.schedule, causes.lights
        self._trips = scope.in_totals[schedule.first_visits]
        self._visits = self._trips[schedule.trips]

    def __call__(self, operation: Operation) -> Floats:
        kwh = np.full(len(_USES) + len(_HINDRANCES), np.nan)
        if operation.efforts is None or not self._trips.any():
            return kwh
        kwh[: len(_USES)] = [operation.efforts[use][self._trips].sum(dtype=float) for use in _USES]
        if operation.hindrance_kwh is not None:
            visits, causes, _ = operation.hindrances
            at_light = np.isin(causes, self._lights)
            kinds = (
                at_light,
                (causes >= 0) & ~at_light,
                causes == VEHICLE_AHEAD,
                causes == ROAD_TRAFFIC,
            )
            counted = operation.hindrance_kwh * self._visits[visits]
            kwh[len(_USES) :] = [counted[kind].sum() for kind in kinds]
        return kwh


def energy_split(estimates: Estimates, *, is_of_first: bool = False) -> EnergySplit | None:
    """None for days that were observed, or stored before energy was metered."""
    if np.isnan(estimates.mean).all():
        return None
    figures = [*map(as_estimate, estimates.mean, estimates.half_width)]
    hindrances = zip(_HINDRANCES, figures[len(_USES) :], strict=True)
    held = {kind: each for kind, each in hindrances if abs(each[0]) > 0}
    return EnergySplit(dict(zip(_USES, figures, strict=False)), held, is_of_first)
