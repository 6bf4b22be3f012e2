"""Counts a run's replications and says when it has enough, for commands and the service alike."""

import math

import numpy as np

from simcore.arrays import Floats
from simcore.kpis.calculator import KPIS
from simcore.kpis.estimates import Estimates
from simcore.kpis.grouped import ratio
from simcore.kpis.traffic import ROAD_KPIS

WATCHED = ("punctuality", "delay_mean", "prdm")

_FEWEST = 5
_LOOK_AHEAD = 5  # replications, or that many per cent of them beyond a hundred


class StoppingRule:
    """Stops at `most`, or once the `WATCHED` KPIs have kept the precision for a while.

    This is the sequential procedure with look-ahead (thesis §6.1.1.2).
    """

    def __init__(self, precision: float | None, most: float = math.inf, varies: bool = True):
        self.count, self._most, self._varies = 0, most, varies
        # A half-width of this share of the estimate gives `precision` as a share of the true mean.
        self._share = precision / (1 + precision) if precision else 0.0
        self._estimates = Estimates()
        self._precise_since: int | None = None

    def add(self, network_kpis: Floats, road_kpis: Floats | None = None) -> None:
        """Counts the next replication in order. Of the road KPIs, it watches the travel time."""
        self.count += 1
        if not self._share:
            return
        watched = network_kpis[[KPIS.index(name) for name in WATCHED]]
        if road_kpis is not None:
            watched = np.append(watched, road_kpis[ROAD_KPIS.index("travel_time")])
        self._estimates.add(watched)
        too_wide = self._estimates.half_width > self._share * np.abs(self._estimates.mean) + 1e-12
        if self.count < _FEWEST or too_wide.any():
            self._precise_since = None
        elif self._precise_since is None:
            self._precise_since = self.count

    @property
    def likely_count(self) -> int:
        """A guess at how many replications it will take, since widths fall with the square root."""
        wanted = self._share * np.abs(self._estimates.mean)
        excess = np.nan_to_num(ratio(self._estimates.half_width, wanted)).max(initial=0.0)
        precise = self._precise_since or max(_FEWEST, self.count + 1, self.count * excess**2)
        return math.ceil(precise + _look_ahead(precise))

    @property
    def is_met(self) -> bool:
        since = self._precise_since
        return since is not None and self.count - since >= _look_ahead(since)

    @property
    def precision_reached(self) -> bool | None:
        return (self.is_met or not self._varies) if self._share else None

    @property
    def has_enough(self) -> bool:
        return self.count >= self._most or bool(self.count and self.precision_reached)


def sample_size(count: int, *, varies: bool) -> int:
    """How many replications enter the estimates. Copies of one day would give intervals of ±0."""
    return count if varies else min(count, 1)


def _look_ahead(count: float) -> float:
    return _LOOK_AHEAD * max(1, count / 100)
