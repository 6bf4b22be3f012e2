"""What each traffic light costs the trams that pass it in service."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.inputs.drawing import Point
from simcore.kpis.causes import Causes
from simcore.kpis.estimates import Estimate, Estimates, as_estimate
from simcore.kpis.grouped import Groups, ratio
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope


@dataclass(frozen=True)
class LightLoss:
    junction: int  # its number among the places
    name: str
    place: str  # in words
    point: Point
    lines: list[str]
    trams: float  # that pass it in a day
    seconds: Estimate  # lost in a day
    per_tram: Estimate  # seconds, over all that pass
    held: Estimate  # the share of them that it slows or stops
    kwh: Estimate | None = None  # that it adds in a day; older stored runs lack it


class LightLosses:
    """Measures the time lost at lights. A passing is one light on the way to one visit."""

    def __init__(self, scope: Scope, causes: Causes) -> None:
        self._scope, self._causes = scope, causes
        visits, places = _passings(scope, causes)
        self._keys = np.unique(self._key(visits, places))
        self._visits, places = np.divmod(self._keys, max(len(causes.places), 1))
        self._by_place = Groups(places, len(causes.places))

    def __call__(self, operation: Operation) -> Floats:
        """A row for each place: the trams, the seconds, those per tram, the share held, kWh."""
        is_made = ~np.isnan(operation.arrivals)
        is_driven = is_made & (np.roll(is_made, 1) | operation.schedule.is_first)
        counts = (is_driven & self._scope.counted)[self._visits].astype(float)
        passings, added = self._passings_of(operation), operation.hindrance_kwh

        def by_passing(values: Floats) -> Floats:
            return np.asarray(
                Groups(passings[passings >= 0], len(self._keys)).sum(values[passings >= 0]) * counts
            )

        lost = by_passing(operation.hindrances.seconds)
        trams, seconds, held = map(self._by_place.sum, (counts, lost, np.sign(lost)))
        kwh = (
            np.full(len(trams), np.nan) if added is None else self._by_place.sum(by_passing(added))
        )
        return np.column_stack([trams, seconds, ratio(seconds, trams), ratio(held, trams), kwh])

    def ranked(self, estimates: Estimates) -> list[LightLoss]:
        """The lights that any tram passes, the costliest first."""
        mean, half_width = estimates.mean.tolist(), estimates.half_width.tolist()
        losses = []
        for number in self._causes.lights:
            trams, seconds, per_tram, held, kwh = map(as_estimate, mean[number], half_width[number])
            if trams[0]:
                place = self._causes.places[number]
                about = place.label or place.name, place.name, place.point, self._lines(number)
                energy = None if np.isnan(kwh[0]) else kwh
                losses.append(LightLoss(number, *about, trams[0], seconds, per_tram, held, energy))
        return sorted(losses, key=lambda loss: -loss.seconds[0])

    def _passings_of(self, operation: Operation) -> Ints:
        """Each hindrance's passing, or -1. A wait at a stop is logged under the visit it leaves."""
        visits, causes, _ = operation.hindrances
        passings, at_place = np.full(len(visits), -1), causes >= 0
        visits, causes = visits[at_place], causes[at_place]
        is_leaving = (self._passing(visits, causes) < 0) & ~self._scope.schedule.is_last[visits]
        passings[at_place] = self._passing(visits + is_leaving, causes)
        return passings

    def _passing(self, visits: Ints, places: Ints) -> Ints:
        """The index of each passing, or -1 if the place is not a light before that visit."""
        keys = self._key(visits, places)
        found = np.searchsorted(self._keys, keys)
        return np.where(np.append(self._keys, -1)[found] == keys, found, -1)

    def _key(self, visits: Ints, places: Ints) -> Ints:
        return visits * len(self._causes.places) + places

    def _lines(self, place: int) -> list[str]:
        schedule, visits = self._scope.schedule, self._visits[self._by_place.of_item == place]
        lines = np.unique(schedule.lines[visits[self._scope.counted[visits]]])
        return [schedule.line_names[line] for line in lines.tolist()]


def _passings(scope: Scope, causes: Causes) -> tuple[Ints, Ints]:
    """The visit and the place of each passing."""
    passings = []
    if causes.lights and (intervals := causes.intervals):
        lights = [[causes.lights[light] for light in each.lights] for each in intervals.distinct]
        passings = [
            (visit, place)
            for visit, in_day in enumerate(scope.visits.tolist())
            for place in lights[intervals.of_visit[in_day]]
        ]
    visits, places = np.array(passings, dtype=np.int64).reshape(-1, 2).T
    return visits, places
