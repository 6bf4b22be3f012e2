"""The charts of one line and of one stop, each set estimated in one pass over the days."""

from collections.abc import Iterable, Mapping
from itertools import chain

import numpy as np

from simcore.atlas.outline import Outline
from simcore.charts.by_hour import heat_map, hourly_bars
from simcore.charts.delay_profile import delay_profile, punctuality_profile
from simcore.charts.figure import Json
from simcore.charts.histogram import histogram
from simcore.charts.labels import LABELS
from simcore.findings import counted
from simcore.kpis import histograms
from simcore.kpis.directions import Direction
from simcore.kpis.estimates import Estimates, Measure, estimate
from simcore.kpis.histograms import Durations, Histogram
from simcore.kpis.operation import Operation
from simcore.kpis.profiles import DELAY, PUNCTUALITY, AlongLines, ByHour, Spread
from simcore.kpis.scope import Scope

PROFILE_ROWS = {"delay_mean": DELAY, "punctuality": PUNCTUALITY}
LINE_DISTRIBUTIONS = {
    "Headway": histograms.headways,
    "Halting time": histograms.halting_times,
    "Running time, end to end": histograms.trip_times,
}
STOP_DISTRIBUTIONS = {
    "Headway within a line": histograms.headways,
    "Halting time": histograms.halting_times,
    "Running time from the stop before": histograms.running_times,
}


def direction_name(outline: Outline, direction: Direction, trips: int | None = None) -> str:
    """Its two ends and its number of trips, which is `trips` where a filter leaves fewer."""
    trips = direction.trip_count if trips is None else trips
    first, last = (outline.name(direction.stops[end]) for end in (0, -1))
    return f"{first} → {last} ({counted(trips, 'trip')})"


class LineCharts:
    """A line's charts. Further measures can share its pass, and `others` has their estimates."""

    def __init__(
        self,
        scope: Scope,
        days: Iterable[Operation],
        outline: Outline,
        colour: str,
        source: str = "Simulated",
        *others: Measure,
    ) -> None:
        self._scope, self._outline, self._colour = scope, outline, colour
        by_hour = ByHour(scope, scope.directions.call_of_visit, scope.directions.call_count)
        measures: list[Measure] = [AlongLines(scope), by_hour, *others]
        spread = Spread(scope)
        self.histograms, (self._along, self._hourly, *self.others) = _with_histograms(
            scope, map(spread.noted, days), LINE_DISTRIBUTIONS, colour, source, *measures
        )
        self._hours, self._band = by_hour.hours, spread.bounds()

    def profile(self, direction: Direction, kpi: str) -> Json:
        stops, calls = self._stops(direction), direction.calls
        if kpi == "punctuality":
            return punctuality_profile(stops, self._along, calls, self._colour)
        return delay_profile(stops, self._along, self._band, calls, self._scope.late, self._colour)

    def heat_map(self, direction: Direction, kpi: str) -> Json:
        cells = PROFILE_ROWS[kpi], direction.calls
        means, half_widths = self._hourly.mean[cells], self._hourly.half_width[cells]
        return heat_map(self._stops(direction), self._hours, LABELS[kpi], means, half_widths)

    def _stops(self, direction: Direction) -> list[str]:
        return [self._outline.name(stop) for stop in direction.stops]


class StopCharts:
    """A stop's charts. As with a line's, `histograms` go by their titles."""

    def __init__(
        self, scope: Scope, days: Iterable[Operation], colour: str, source: str = "Simulated"
    ) -> None:
        by_hour = ByHour(scope, np.zeros_like(scope.visits), 1)
        self._hours, self._colour = by_hour.hours, colour
        self.histograms, [self._hourly] = _with_histograms(
            scope, days, STOP_DISTRIBUTIONS, colour, source, by_hour
        )

    def by_hour(self, kpi: str) -> Json:
        cells = PROFILE_ROWS[kpi], 0
        means, half_widths = self._hourly.mean[cells], self._hourly.half_width[cells]
        return hourly_bars(self._hours, LABELS[kpi], means, half_widths, self._colour)


def _with_histograms(
    scope: Scope,
    days: Iterable[Operation],
    kinds: Mapping[str, Durations],
    colour: str,
    source: str,
    *others: Measure,
) -> tuple[dict[str, Json], list[Estimates]]:
    """The first day sets the bins. A histogram with nothing in it is left out."""
    rest = iter(days)
    first = next(rest)
    bins = {title: Histogram(scope, durations, first) for title, durations in kinds.items()}
    estimates = estimate(chain([first], rest), *others, *bins.values())
    charts = {
        title: histogram(title, each, shares, colour, source)
        for (title, each), shares in zip(bins.items(), estimates[len(others) :], strict=True)
        if (shares.mean > 0).any()
    }
    return charts, estimates[: len(others)]
