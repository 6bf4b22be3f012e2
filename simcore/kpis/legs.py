"""Measures the legs of trips: each from leaving one stop to leaving the next, or a trip's start."""

import math
from dataclasses import replace

import numpy as np
import scipy

from simcore.arrays import Floats, Ints
from simcore.compiling.kernels import entry_point
from simcore.kpis.causes import HINDRANCES, Causes
from simcore.kpis.grouped import Groups
from simcore.kpis.main_cause import MainCause, cause_of_late_start, cause_on_stretch
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

FIGURES = ("taken", "gained", "halting", *HINDRANCES)
_OF_INTERVALS = (
    *("clear", "curves", "limits", "hold_ups", "usual_halt", "usual_kmh"),
    *("entry_delay", "is_typical_start", "follows_trip"),
)
_TAKEN, _GAINED, _HALTING, _DRIVEN = range(4)


class Legs:
    """Groups the counted visits by the stop before, their own stop and `kinds`.

    `logged` are the causes that the days' hindrances refer to, if they have a log of those.
    """

    def __init__(self, scope: Scope, kinds: Ints | int, logged: Causes | None) -> None:
        self._scope, self._logged, schedule = scope, logged, scope.schedule
        base = len(schedule.stop_names) + 1
        before = np.where(schedule.is_first, 0, np.roll(schedule.stops, 1) + 1)
        codes = np.where(scope.counted, (kinds * base + before) * base + schedule.stops, -1)
        _, self._examples, legs, self._trips = np.unique(
            codes, return_index=True, return_inverse=True, return_counts=True
        )
        self._legs = Groups(legs, len(self._trips))
        self._counted = np.flatnonzero(scope.counted[self._examples]).tolist()
        if logged:
            self._at_places = scipy.sparse.csr_array((self._legs.count, len(logged.places)))

    def __call__(self, operation: Operation) -> Floats:
        """A row for each leg, with the `FIGURES` in seconds per trip."""
        held = np.zeros((self._legs.count, len(HINDRANCES)))
        if self._logged:
            visits, causes, seconds = operation.hindrances
            cells = self._legs.of_item[visits] * len(HINDRANCES) + self._logged.kinds_of(causes)
            held = Groups(cells, held.size).sum(seconds).reshape(held.shape)
        return np.hstack([self._per_trip(operation), held / self._trips[:, None]])

    def note_places(self, operation: Operation) -> None:
        """Adds up the time that each leg loses at each place. It is not thread-safe."""
        if self._logged:
            visits, causes, seconds = operation.hindrances
            at_place = causes >= 0
            cells = self._legs.of_item[visits[at_place]], causes[at_place]
            of_day = scipy.sparse.csr_array((seconds[at_place], cells), self._at_places.shape)
            self._at_places = self._at_places + of_day

    def _per_trip(self, operation: Operation) -> Floats:
        schedule, sums = operation.schedule, np.zeros((self._legs.count, 4))
        halts = np.zeros(len(schedule.due)) if operation.halts is None else operation.halts
        _sum_by_leg(self._legs.of_item, schedule.trips, schedule.due, operation.delays, halts, sums)
        sums[:, _GAINED] /= self._trips
        # A trip that missed the leg must not make it look quicker.
        sums[:, [_TAKEN, _HALTING]] /= np.maximum(sums[:, [_DRIVEN]], 1)
        return sums[:, :_DRIVEN]

    def _means(self, measured: Floats, causes: Causes) -> list[dict[str, float]]:
        """For each leg, its `FIGURES` with the planned time and the means of its intervals."""
        columns = dict(zip(FIGURES, measured.T, strict=True))
        columns["planned"] = self._per_trip(Operation.as_planned(self._scope.schedule))[:, _TAKEN]
        for name in _OF_INTERVALS:
            columns[name] = np.zeros(self._legs.count)
            if causes.intervals:
                columns[name] = self._legs.mean(causes.intervals.by_visit(name)[self._scope.visits])
        rows = np.column_stack(list(columns.values())).tolist()
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _stops(self, leg: int) -> tuple[str | None, str]:
        schedule, visit = self._scope.schedule, self._examples[leg]
        before, stop = (schedule.stop_names[schedule.stops[each]] for each in (visit - 1, visit))
        return None if schedule.is_first[visit] else before, stop

    def _main_cause(self, leg: int, mean: dict[str, float], causes: Causes) -> MainCause | None:
        if not causes.intervals:
            return None
        is_start = self._scope.schedule.is_first[self._examples[leg]]
        decide = cause_of_late_start if is_start else cause_on_stretch
        cause = decide(mean, is_logged=self._logged is not None)
        if cause and (number := self._main_place(leg, cause.kind)) is not None:
            place = causes.places[number]
            return replace(cause, place=place.label or place.name)
        return cause

    def _main_place(self, leg: int, kind: str) -> int | None:
        if not self._logged or kind not in HINDRANCES:
            return None
        row = slice(*self._at_places.indptr[leg : leg + 2])
        places, seconds = self._at_places.indices[row], self._at_places.data[row]
        seconds = seconds * (self._logged.kind_of_place[places] == HINDRANCES.index(kind))
        return int(places[seconds.argmax()]) if seconds.any() else None


@entry_point
def _sum_by_leg(
    legs: Ints, trips: Ints, due: Floats, delays: Floats, halts: Floats, sums: Floats
) -> None:
    """Running early counts as no delay. Delay on missed legs counts at the next stop served."""
    before = 0.0
    for visit in range(len(legs)):
        leg, delay = legs[visit], delays[visit]
        if visit == 0 or trips[visit - 1] != trips[visit]:
            before = 0.0
        elif not math.isnan(delay + delays[visit - 1]):
            sums[leg, _DRIVEN] += 1
            sums[leg, _TAKEN] += due[visit] + delay - (due[visit - 1] + before)
            if visit + 1 < len(legs) and trips[visit + 1] == trips[visit]:
                sums[leg, _HALTING] += halts[visit]
        if not math.isnan(delay):
            sums[leg, _GAINED] += max(delay, 0.0) - max(before, 0.0)
            before = delay
