"""Where delay builds up, and what the time there goes to."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.kpis.causes import Causes
from simcore.kpis.estimates import Estimate, Estimates, as_estimate
from simcore.kpis.grouped import Groups
from simcore.kpis.legs import FIGURES, Legs
from simcore.kpis.main_cause import MainCause
from simcore.kpis.operation import Operation
from simcore.kpis.scope import Scope

_WORTH_NAMING = 5.0  # s of delay that a trip gains between two stops, or starts with
_NOTHING: Estimate = (0.0, None)


@dataclass(frozen=True)
class LineLoss:
    """The delay that one line's mean trip gains from one stop to the next, or starts with."""

    line: str
    direction: int
    before: str | None  # None at the start
    stop: str
    trips: int
    gained: Estimate
    cause: MainCause | None = None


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
    # Older stored runs lack these, and count their lights and signals under `junction`.
    traffic: Estimate = _NOTHING  # road traffic and its lights
    light: Estimate = _NOTHING
    signal: Estimate = _NOTHING
    curves: Estimate = _NOTHING  # these three come from the model, and have no interval
    limits: Estimate = _NOTHING
    hold_ups: Estimate = _NOTHING
    cause: MainCause | None = None  # of the delay gained


@dataclass(frozen=True)
class JunctionLoss:
    """The time that all trips of a replication lose at one junction."""

    junction: int
    seconds: Estimate
    held: Estimate  # the number of times that a vehicle was held up


def by_delay(loss: LineLoss | LegLoss) -> tuple[bool, float]:
    """A sort key: the most total delay first, and late starts that are only assumed last."""
    return bool(loss.cause and loss.cause.kind == "assumed"), -loss.gained[0] * loss.trips


class LineLosses(Legs):
    def __init__(self, scope: Scope, logged: Causes | None = None) -> None:
        super().__init__(scope, scope.schedule.lines, logged)

    def ranked(self, estimates: Estimates, causes: Causes) -> list[LineLoss]:
        schedule, half_widths = self._scope.schedule, estimates.half_width
        directions = np.full(self._legs.count, len(self._scope.directions.all))
        np.minimum.at(directions, self._legs.of_item, self._scope.directions.of_visit)
        means = self._means(estimates.mean, causes)
        losses = [
            LineLoss(
                schedule.line_names[schedule.lines[self._examples[leg]]],
                int(directions[leg]),
                *self._stops(leg),
                trips=int(self._trips[leg]),
                gained=as_estimate(means[leg]["gained"], half_widths[leg, FIGURES.index("gained")]),
                cause=self._main_cause(leg, means[leg], causes),
            )
            for leg in self._counted
            if means[leg]["gained"] >= _WORTH_NAMING
        ]
        return sorted(losses, key=by_delay)


class LegLosses(Legs):
    """Each leg's losses by cause, over all lines. Halts at a trip's ends do not count."""

    def __init__(self, scope: Scope, logged: Causes) -> None:
        super().__init__(scope, 0, logged)

    def listed(self, estimates: Estimates, causes: Causes) -> list[LegLoss]:
        means, half_widths = self._means(estimates.mean, causes), estimates.half_width.tolist()
        losses = []
        for leg in self._counted:
            mean, widths = means[leg], zip(FIGURES, half_widths[leg], strict=True)
            figures = {name: as_estimate(mean[name], half_width) for name, half_width in widths}
            figures |= {name: (mean[name], None) for name in ("curves", "limits", "hold_ups")}
            before, stop = self._stops(leg)
            losses.append(
                LegLoss(
                    before,
                    stop,
                    trips=int(self._trips[leg]),
                    planned=mean["planned"],
                    main_junction=self._main_place(leg, "junction"),
                    cause=self._main_cause(leg, mean, causes),
                    **figures,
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
