"""What a run's pages, report and workbook show of its passengers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simcore.atlas.outline import Outline
from simcore.atlas.titles import stop_titles
from simcore.charts.by_hour import hour_span
from simcore.charts.figure import Json, line_colour
from simcore.charts.line_and_stop import direction_name
from simcore.charts.load_map import Band, bands_of, left_behind_map, load_map
from simcore.charts.load_profile import fullness_by_hour, fullness_of, load_profile
from simcore.kpis.directions import Direction
from simcore.kpis.estimates import Estimate
from simcore.kpis.ridership import Riders

_MAIN_DIRECTIONS = 2  # of a line; the others are mostly depot runs


class AtStop(NamedTuple):
    """A row of a table. `hour` is when most are left behind."""

    stop: str
    title: str
    figures: dict[str, Estimate]
    hour: str


@dataclass(frozen=True)
class PassengerResults:
    """Directions go by their numbers in the scope."""

    riders: Riders
    outline: Outline
    titles: Mapping[str, str]  # of the stops

    @staticmethod
    def of_whole_run(riders: Riders, outline: Outline) -> "PassengerResults":
        schedule = riders.scope.schedule
        stops = np.array(schedule.stop_names, dtype=object)[schedule.stops]
        trips = (each.tolist() for each in np.split(stops, schedule.first_visits[1:]))
        return PassengerResults(riders, outline, stop_titles(trips, outline.name))

    @cached_property
    def bands(self) -> list[Band]:
        return bands_of(self.outline, self.riders)

    @property
    def fullest_band(self) -> Band:
        return max(self.bands, key=lambda band: band.fullness)

    def load_map(self) -> Json:
        return load_map(self.outline, self.bands)

    def left_behind_map(self, link: Callable[[str], str] | None = None) -> Json:
        return left_behind_map(self.outline, self.riders, self.titles, link)

    def ranked(self, figure: str, most: int | None = None) -> list[AtStop]:
        """The stops that have any of a figure, those with most first."""
        counts = self.riders.means[figure][:-1]
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        return [self.at_stop(stop) for stop in order[:most].tolist()]

    def at_stop(self, number: int) -> AtStop:
        riders, stop = self.riders, self.riders.scope.schedule.stop_names[number]
        figures = {n: riders.at(n, number) for n, each in riders.means.items() if each.ndim == 1}
        refused = riders.means["refused_by_hour"][number]
        hour = hour_span(riders.hours[refused.argmax()]) if refused.any() else ""
        return AtStop(stop, self.titles[stop], figures, hour)

    @property
    def worst_stop(self) -> str:
        """Where most are left behind, if any are."""
        return next((each.title for each in self.ranked("refused", 1)), "")

    @cached_property
    def directions(self) -> dict[int, str]:
        """The titles of those that any tram runs in."""
        return {
            number: f"{way.line}: {direction_name(self.outline, way)}"
            for number, way in enumerate(self.riders.scope.directions.all)
            if self.riders.means["trams"][way.calls].any()
        }

    @cached_property
    def fullest_direction(self) -> int:
        by_line: dict[str, list[int]] = {}
        for number in self.directions:
            by_line.setdefault(self._way(number).line, []).append(number)
        main = (number for own in by_line.values() for number in own[:_MAIN_DIRECTIONS])
        return max(main, key=lambda number: max(self.hours(number).values()))

    def hours(self, direction: int) -> dict[int, float]:
        """The hours in which it runs, with how full its trams are where they are fullest."""
        shares = np.fmax.reduce(fullness_of(self.riders, self._way(direction).calls), axis=0)
        pairs = zip(self.riders.hours, shares.tolist(), strict=True)
        return {hour: share for hour, share in pairs if not np.isnan(share)}

    def fullest_hour(self, direction: int) -> int:
        hours = self.hours(direction)
        return max(hours, key=hours.__getitem__)

    def profile(self, direction: int, hour: int | None) -> Json:
        way, lines = self._way(direction), self.riders.scope.schedule.line_names
        colour = line_colour(way.line, lines)
        return load_profile(self._stops(way), self.riders, way.calls, hour, colour)

    def by_hour(self, direction: int) -> Json:
        way = self._way(direction)
        return fullness_by_hour(self._stops(way), self.riders, way.calls)

    def _way(self, number: int) -> Direction:
        return self.riders.scope.directions.all[number]

    def _stops(self, way: Direction) -> list[str]:
        return [self.outline.name(stop) for stop in way.stops]
