"""Which visits a figure covers, and the punctuality window that applies to them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simcore.arrays import Bools, Ints
from simcore.engine.punctuality import Window
from simcore.inputs.settings.keys import KpiSettings, MeasuredAt
from simcore.kpis.directions import Directions
from simcore.kpis.events import Events, measurable
from simcore.kpis.period import Period
from simcore.kpis.schedule import Schedule


@dataclass(frozen=True)
class Selection:
    """A user's filter. None means all, or for `early` and `late` the scenario's setting."""

    line: str | None = None
    stop: str | None = None
    direction: int | None = None
    start: float | None = None
    end: float | None = None
    early: float | None = None
    late: float | None = None

    @property
    def period(self) -> Period:
        return Period.between(self.start, self.end)


@dataclass(frozen=True)
class Scope:
    """Whole trips, with a mask of the visits that count. `visits` indexes the whole day."""

    schedule: Schedule
    directions: Directions
    visits: Ints
    counted: Bools
    in_totals: Bools  # as `counted` with the warm-up, and none at a single stop
    in_headways: Bools  # as the whole day's timetable has it, whichever trips are kept
    ways: Ints  # likewise
    early: float
    late: float
    at: MeasuredAt
    period: Period

    @staticmethod
    def whole(schedule: Schedule, settings: KpiSettings) -> "Scope":
        """All visits after the warm-up, which runs from the first scheduled departure."""
        counted = schedule.departures >= schedule.departures.min(initial=np.inf) + settings.warm_up
        return Scope(
            schedule,
            Directions(schedule),
            visits=np.arange(len(counted)),
            counted=counted,
            in_totals=np.ones(len(counted), dtype=bool),
            in_headways=schedule.in_headways,
            ways=schedule.ways,
            early=settings.early,
            late=settings.late,
            at=measurable(settings.at, schedule),
            period=Period(),
        )

    @cached_property
    def events(self) -> Events:
        return Events.of(self.schedule, self.at)

    @property
    def window(self) -> Window:
        return Window(float(self.early), float(self.late))

    def by_way(self, groups: Ints) -> Ints:
        """Splits each group of visits by direction, as a headway is within one direction."""
        return groups * (int(self.ways.max(initial=0)) + 1) + self.ways

    def narrowed(self, selection: Selection) -> "Scope":
        matches = self._matches(selection)
        counted, in_totals = self.counted & matches, self.in_totals & matches & (not selection.stop)
        has_counted = np.logical_or.reduceat(counted, self.schedule.first_visits)
        has_counted |= in_totals[self.schedule.first_visits]
        scope = replace(
            self,
            counted=counted,
            in_totals=in_totals,
            early=self.early if selection.early is None else selection.early,
            late=self.late if selection.late is None else selection.late,
            period=selection.period if selection.period != Period() else self.period,
        )
        if has_counted.all():
            return scope
        kept = np.flatnonzero(has_counted[self.schedule.trips])
        return replace(
            scope,
            schedule=self.schedule.only(kept),
            directions=self.directions.only(kept),
            visits=self.visits[kept],
            counted=counted[kept],
            in_totals=in_totals[kept],
            in_headways=self.in_headways[kept],
            ways=self.ways[kept],
        )

    def _matches(self, selection: Selection) -> Bools:
        schedule = self.schedule
        matches = selection.period.holds(schedule.departures)
        if selection.line is not None:
            matches &= schedule.lines == schedule.line_names.index(selection.line)
        if selection.stop is not None:
            matches &= schedule.stops == schedule.stop_names.index(selection.stop)
        if selection.direction is not None:
            matches &= self.directions.of_visit == selection.direction
        return matches
