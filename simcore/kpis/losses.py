"""Where delay builds up, and what the time there goes to."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Ints
from simcore.engine.compiling import entry_point
from simcore.engine.state import ROAD_TRAFFIC, VEHICLE_AHEAD
from simcore.kpis.estimates import Estimate, Estimates, as_estimate
from simcore.kpis.grouped import Groups
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

_WORTH_NAMING = 5.0  # s of delay that a trip gains between two stops
_TAKEN, _GAINED, _HALTING, _DRIVEN = range(4)


@dataclass(frozen=True)
class LineLoss:
    """The delay that one line's mean trip gains from one stop to the next."""

    line: str
    direction: int
    before: str
    stop: str
    trips: int
    gained: Estimate


@dataclass(frozen=True)
class LegLoss:
    """Seconds per trip, from leaving `before` to leaving `stop`. A trip's start has no `before`."""

    before: str | None
    stop: str
    trips: int
    planned: float
    taken: Estimate
    gained: Estimate
    halting: Estimate
    ahead: Estimate
    junction: Estimate
    main_junction: int | None
    traffic: Estimate = (0.0, None)  # road traffic and its lights; older stored runs have none


@dataclass(frozen=True)
class JunctionLoss:
    """Over all trips of a replication."""

    junction: int
    seconds: Estimate
    held: Estimate  # the number of times that a vehicle was held up


class _Legs:
    """Groups the counted visits by the stop before, their own stop and `kinds`."""

    def __init__(self, scope: Scope, kinds: Ints | int) -> None:
        self._scope, schedule = scope, scope.schedule
        base = len(schedule.stop_names) + 1
        before = np.where(schedule.is_first, 0, np.roll(schedule.stops, 1) + 1)
        codes = np.where(scope.counted, (kinds * base + before) * base + schedule.stops, -1)
        _, self._examples, legs, self._trips = np.unique(codes, True, True, True)
        self._legs = Groups(legs, len(self._trips))
        self._counted = np.flatnonzero(scope.counted[self._examples]).tolist()

    def _per_trip(self, operation: Operation) -> Floats:
        """A row for each leg: the time taken, the delay gained and the time spent halting."""
        schedule, sums = operation.schedule, np.zeros((self._legs.count, 4))
        halts = np.zeros(len(schedule.due)) if operation.halts is None else operation.halts
        _sum_by_leg(self._legs.of_item, schedule.trips, schedule.due, operation.delays, halts, sums)
        sums[:, _GAINED] /= self._trips
        # A trip that missed the leg must not make it look quicker.
        sums[:, [_TAKEN, _HALTING]] /= np.maximum(sums[:, [_DRIVEN]], 1)
        return sums[:, :_DRIVEN]

    def _stops(self, leg: int) -> tuple[str | None, str]:
        schedule, visit = self._scope.schedule, self._examples[leg]
        before, stop = (schedule.stop_names[schedule.stops[each]] for each in (visit - 1, visit))
        return None if schedule.is_first[visit] else before, stop


class LineLosses(_Legs):
    def __init__(self, scope: Scope) -> None:
        super().__init__(scope, scope.schedule.lines)

    def __call__(self, operation: Operation) -> Floats:
        return self._per_trip(operation)[:, _GAINED]

    def ranked(self, estimates: Estimates) -> list[LineLoss]:
        """Those that cost the most over all trips come first."""
        schedule, mean, half_width = self._scope.schedule, estimates.mean, estimates.half_width
        directions = np.full(self._legs.count, len(self._scope.directions.all))
        np.minimum.at(directions, self._legs.of_item, self._scope.directions.of_visit)
        losses = []
        for leg in self._counted:
            before, stop = self._stops(leg)
            if before is not None and mean[leg] >= _WORTH_NAMING:
                line = schedule.line_names[schedule.lines[self._examples[leg]]]
                direction, gained = int(directions[leg]), as_estimate(mean[leg], half_width[leg])
                losses.append(
                    LineLoss(line, direction, before, stop, int(self._trips[leg]), gained)
                )
        return sorted(losses, key=lambda loss: -loss.gained[0] * loss.trips)


class LegLosses(_Legs):
    """Over all lines, with the causes. Halting at a trip's first or last stop costs it nothing."""

    def __init__(self, scope: Scope, junction_count: int) -> None:
        super().__init__(scope, 0)
        self._at_junctions = np.zeros((self._legs.count, junction_count + 1))
        self._lock = threading.Lock()

    def __call__(self, operation: Operation) -> Floats:
        visits, causes, seconds = operation.hindrances
        legs, is_held = self._legs.of_item[visits], causes >= 0
        with self._lock:
            np.add.at(self._at_junctions, (legs[is_held], causes[is_held]), seconds[is_held])
        by_leg = Groups(legs, self._legs.count)
        return np.column_stack(
            [
                self._per_trip(operation),
                by_leg.sum(seconds * (causes == VEHICLE_AHEAD)) / self._trips,
                by_leg.sum(seconds * is_held) / self._trips,
                by_leg.sum(seconds * (causes == ROAD_TRAFFIC)) / self._trips,
            ]
        )

    def listed(self, estimates: Estimates) -> list[LegLoss]:
        planned = self._per_trip(Operation.as_planned(self._scope.schedule))[:, _TAKEN].tolist()
        mean, half_width = estimates.mean.tolist(), estimates.half_width.tolist()
        losses = []
        for leg in self._counted:
            figures = map(as_estimate, mean[leg], half_width[leg])
            taken, gained, halting, ahead, junction, traffic = figures
            main = int(self._at_junctions[leg].argmax()) if junction[0] > 0 else None
            losses.append(
                LegLoss(
                    *self._stops(leg),
                    trips=int(self._trips[leg]),
                    planned=planned[leg],
                    taken=taken,
                    gained=gained,
                    halting=halting,
                    ahead=ahead,
                    junction=junction,
                    main_junction=main,
                    traffic=traffic,
                )
            )
        return losses


class JunctionLosses:
    def __init__(self, scope: Scope, junction_count: int) -> None:
        self._counted, self._count = scope.counted, junction_count

    def __call__(self, operation: Operation) -> Floats:
        visits, causes, seconds = operation.hindrances
        chosen = (causes >= 0) & self._counted[visits]
        junctions = Groups(causes[chosen], self._count)
        return np.column_stack([junctions.sum(seconds[chosen]), junctions.size(seconds[chosen])])

    def ranked(self, estimates: Estimates) -> list[JunctionLoss]:
        mean, half_width = estimates.mean, estimates.half_width
        losses = [
            JunctionLoss(number, *map(as_estimate, mean[number], half_width[number]))
            for number in range(self._count)
            if mean[number, 0] > 0
        ]
        return sorted(losses, key=lambda loss: -loss.seconds[0])


@entry_point
def _sum_by_leg(
    legs: Ints, trips: Ints, due: Floats, delays: Floats, halts: Floats, sums: Floats
) -> None:
    """Running early counts as no delay. That of missed legs counts where the trip is back."""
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
