"""What the single journeys of a few replications show: a spread of times, and who is stranded."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.kpis.period import Period
from simcore.kpis.travels import STRANDED, Travels

_FEWEST_FOR_MEDIAN, _FEWEST_FOR_95TH, _FEW = 5, 20, 200  # journeys


@dataclass(frozen=True)
class JourneyTimes:
    """From one stop to another. A percentile is None where too few journeys bear it."""

    origin: str
    destination: str
    seconds: Floats  # of those who arrived
    stranded: int

    @property
    def median(self) -> float | None:
        return self._quantile(0.5, _FEWEST_FOR_MEDIAN)

    @property
    def p95(self) -> float | None:
        return self._quantile(0.95, _FEWEST_FOR_95TH)

    @property
    def is_rough(self) -> bool:
        """Whether fewer than ten journeys lie beyond the 95th percentile."""
        return len(self.seconds) < _FEW

    def _quantile(self, share: float, fewest: int) -> float | None:
        return float(np.quantile(self.seconds, share)) if len(self.seconds) >= fewest else None


class Stranding(NamedTuple):
    """Of those who start at a stop: how many a day are stranded, and in which hour most set out."""

    origin: str
    passengers: float
    share: float
    hour: int


@dataclass(frozen=True)
class JourneySample:
    """The replications that keep each journey. They are of one scenario, so share its places."""

    days: Sequence[Travels]

    def origins(self) -> dict[str, float]:
        """The stops that anyone starts from, with their journeys a day."""
        return self._named(self._started.sum(axis=1))

    def destinations(self, origin: str) -> dict[str, float]:
        return self._named(self._started[self._names.index(origin)])

    def between(self, origin: str, destination: str, period: Period) -> JourneyTimes:
        """Of the journeys that start within the period."""
        first, last, found = self._names.index(origin), self._names.index(destination), []
        for day in self.days:
            is_own = ((day.origins == first) & (day.destinations == last)).repeat(day.started)
            found.append(day.times[is_own][period.holds(day.minutes[is_own] * 60.0)])
        times = np.concatenate(found)
        seconds = times[times != STRANDED].astype(float)
        return JourneyTimes(origin, destination, seconds, len(times) - len(seconds))

    @cached_property
    def strandings(self) -> list[Stranding]:
        """The most first."""
        lost = [(day, day.times == STRANDED) for day in self.days]
        origins = np.concatenate([day.origins.repeat(day.started)[own] for day, own in lost])
        hours = np.concatenate([day.minutes[own] // 60 for day, own in lost])
        counts, started = np.bincount(origins) / len(self.days), self._started.sum(axis=1)
        found = [
            Stranding(
                self._names[place],
                float(counts[place]),
                float(counts[place] / started[place]),
                int(np.bincount(hours[origins == place]).argmax()),
            )
            for place in np.flatnonzero(counts).tolist()
        ]
        return sorted(found, key=lambda each: -each.passengers)

    @property
    def worst_origin(self) -> str:
        """Where most are stranded, if that is at least one a day."""
        return next((each.origin for each in self.strandings if each.passengers >= 1), "")

    @cached_property
    def _names(self) -> list[str]:
        return list(self.days[0].names.tolist())

    @cached_property
    def _started(self) -> Floats:
        """Journeys a day, from place to place."""
        counts = np.zeros((len(self._names),) * 2)
        for day in self.days:
            counts[day.origins, day.destinations] += day.started
        return counts / len(self.days)

    def _named(self, counts: Floats) -> dict[str, float]:
        return {self._names[at]: float(counts[at]) for at in np.flatnonzero(counts).tolist()}
