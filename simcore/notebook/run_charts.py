"""The dashboards' charts of one run, by name."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partialmethod
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from simcore.atlas.junctions import name_junctions
from simcore.atlas.survey import route_shapes
from simcore.charts.by_hour import hour_span
from simcore.charts.figure import NO_LINE_COLOUR, Json, line_colour
from simcore.charts.junction_map import junction_map, light_map, without_lights
from simcore.charts.labels import LABELS
from simcore.charts.line_and_stop import PROFILE_ROWS, LineCharts, StopCharts, direction_name
from simcore.charts.lost_time import lost_time_bars, worst_legs
from simcore.charts.network_map import network_map
from simcore.charts.occupation import occupation_chart
from simcore.charts.plan_view import parted
from simcore.charts.plotly_figure import plotly_figure
from simcore.charts.speed_profile import speed_profile
from simcore.charts.time_distance import time_distance
from simcore.charts.trip_calls import calls_of, labeller, latest_trip
from simcore.experiments.options import OptionError
from simcore.kpis.calculator import STOP_KPIS, TRAM_KPIS
from simcore.kpis.directions import Direction
from simcore.kpis.scope import Scope
from simcore.notebook.charted_run import ChartedRun, one_of
from simcore.results.occupation import occupations
from simcore.results.roads import SHOWN_ROAD_KPIS, RoadResults
from simcore.results.tables import pieces_by_movement

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Titled: TypeAlias = tuple[str, Json]

PASSENGER_CHARTS = ("loads", "load_profile", "left_behind")
CHARTS = (
    *("map", "lost_time", "junctions", "lights", "roads"),
    *("profile", "heat_map", "time_distance", "by_hour"),
    *("headways", "halting_times", "running_times", "speed", "occupation"),
    *PASSENGER_CHARTS,
)
_LEGS_SHOWN = 15
_MAP_PIXELS = 700  # across


@dataclass(frozen=True)
class RunCharts(ChartedRun):
    """Each of `CHARTS` is a method, whose parameters are the options that the chart takes."""

    road_results: RoadResults | None

    def figure(self, name: str, options: Mapping[str, object]) -> "Figure":
        """Options that are None count as not given."""
        chart: Callable[..., Titled] = getattr(self, one_of("chart", name, CHARTS))
        if name != "roads" and not self.scope.schedule.trip_names:
            raise OptionError('this run has roads alone, so its only chart is "roads".')
        given = {key: str(value) for key, value in options.items() if value is not None}
        taken = inspect.signature(chart).parameters
        if unused := [key for key in given if key not in taken]:
            listed = ", ".join(taken) or "no options"
            raise OptionError(f'the chart "{name}" takes no {unused[0]}. It takes {listed}.')
        title, drawn = chart(**given)
        doubt = f" · {self.trust.heading}" if self.trust.reasons else ""
        demand = self.scenario.patronage
        assumed = " · The demand is assumed." if demand and demand.source == "assumed" else ""
        return plotly_figure(drawn, title, self.scenario.name + assumed + doubt)

    def map(self, kpi: str = "punctuality", line: str | None = None) -> Titled:
        label = LABELS[one_of("kpi", kpi, STOP_KPIS if self.has_passengers else TRAM_KPIS)]
        kpis = self.kpis if line is None else self._totals(self._select(line))[0]
        if not (by_stop := kpis.by_stop(kpi)):
            raise OptionError(f'no stop has a figure for "{kpi}" in this run.')
        drawn = network_map(self._outline, label, by_stop, faults=self.trust.errors)
        return self._title(f"{label.title} at each stop", line), drawn

    def lost_time(self, line: str | None = None) -> Titled:
        legs = [leg for leg in self._totals(self._select(line))[1].of_legs if leg.before]
        if not (worst := worst_legs(legs, "gained", _LEGS_SHOWN, is_unsound=False)):
            raise OptionError("no delay is gained from stop to stop, so there is nothing to show.")
        title = self._title("The stretches that gain the most delay", line)
        return title, lost_time_bars(self._outline, worst)

    def junctions(self, line: str | None = None) -> Titled:
        places, _ = name_junctions(self.scenario.day)
        losses = without_lights(self._totals(self._select(line))[1].at_junctions, places)
        drawn = junction_map(self._outline, places, losses)
        return self._title("Time lost at junctions", line), drawn

    def lights(self, line: str | None = None) -> Titled:
        if not (losses := self._totals(self._select(line))[1].at_lights):
            raise OptionError("these trams pass no traffic lights.")
        return self._title("Time lost at traffic lights", line), light_map(self._outline, losses)

    def roads(self, kpi: str = "delay") -> Titled:
        if not self.road_results:
            raise OptionError("this run has no roads.")
        drawn = self.road_results.map(one_of("kpi", kpi, SHOWN_ROAD_KPIS), self._outline)
        return f"{LABELS[kpi].title} in each road section", drawn

    def loads(self, line: str | None = None) -> Titled:
        drawn = parted(self._passengers(line).load_map(), _MAP_PIXELS)
        return self._title("Passengers, and how full trams are in the busiest hour", line), drawn

    def left_behind(self, line: str | None = None) -> Titled:
        if not (found := self._passengers(line)).worst_stop:
            raise OptionError("nobody is left behind, so there is nothing to show.")
        return self._title("Passengers left behind", line), found.left_behind_map()

    def load_profile(
        self, line: str | None = None, direction: str = "1", hour: str | None = None
    ) -> Titled:
        found, (_, way) = self._passengers(None), self._direction(line, direction)
        number = [each.first_call for each in self.scope.directions.all].index(way.first_call)
        if not (hours := [str(each) for each in found.hours(number)]):
            raise OptionError("no tram that counts leaves a stop in this direction.")
        at = found.fullest_hour(number) if hour is None else int(one_of("hour", hour, hours))
        return self._title_along(f"Load in {hour_span(at)}", way), found.profile(number, at)

    def profile(
        self, line: str | None = None, direction: str = "1", kpi: str = "delay_mean"
    ) -> Titled:
        title = LABELS[one_of("kpi", kpi, PROFILE_ROWS)].title
        scope, way = self._direction(line, direction)
        return self._title_along(title, way), self._of_line(scope, way.line).profile(way, kpi)

    def heat_map(
        self, line: str | None = None, direction: str = "1", kpi: str = "delay_mean"
    ) -> Titled:
        title = f"{LABELS[one_of('kpi', kpi, PROFILE_ROWS)].title}, stop by hour"
        scope, way = self._direction(line, direction)
        return self._title_along(title, way), self._of_line(scope, way.line).heat_map(way, kpi)

    def time_distance(self, line: str | None = None, direction: str = "1") -> Titled:
        scope, way = self._direction(line, direction)
        day = self.tally.first.only(scope.schedule, scope.visits)
        drawn = time_distance(scope, way, self._outline, day, self._colour(way.line))
        return self._title_along("The first replication", way), drawn

    def by_hour(
        self, stop: str | None = None, line: str | None = None, kpi: str = "punctuality"
    ) -> Titled:
        title = f"{LABELS[one_of('kpi', kpi, PROFILE_ROWS)].title} through the day"
        stop = self._stop(stop)
        return self._title(title, line, stop), self._of_stop(stop, line).by_hour(kpi)

    def _histogram(self, kind: str, line: str | None = None, stop: str | None = None) -> Titled:
        """`kind` is how the title of a line's histogram, and of a stop's, begins."""
        if stop is None:
            line = self._line(line)
            charts = self._of_line(self._select(line), line).histograms
        else:
            stop = self._stop(stop)
            charts = self._of_stop(stop, line).histograms
        for title, drawn in charts.items():
            if title.startswith(kind):
                return self._title(title, line, stop), drawn
        raise OptionError(f"there is no {kind.lower()} to count here.")

    headways = partialmethod(_histogram, "Headway")
    halting_times = partialmethod(_histogram, "Halting time")
    running_times = partialmethod(_histogram, "Running time")

    def speed(self, trip: str | None = None) -> Titled:
        """`trip` is named as in trajectories.csv, where a later part has a name of its own."""
        scenario, day, schedule = self.scenario, self._first_with_motion, self.scope.schedule
        pieces, movements = pieces_by_movement(day), scenario.day.movements
        driven = {
            movements[number].name: number
            for number in np.unique(pieces["movement"]).tolist()
            if scenario.course_paths[day.courses[number]].visits
        }
        if trip is None:
            trip = schedule.trip_names[latest_trip(self.tally.first)]
        number = driven[one_of("trip", trip, driven)]
        stint, own = movements[number].stint, pieces[pieces["movement"] == number]
        paths = list(scenario.day.limits)
        routes = list(route_shapes(scenario.day))
        visits = np.flatnonzero(schedule.trips == stint.number)
        drawn = speed_profile(
            routes[paths.index(scenario.course_paths[day.courses[number]])],
            stint.vehicle.length,
            np.array([own[name] for name in ("time", "position", "speed", "acceleration")]),
            self._colour(stint.trip.line),
            labeller(trip, calls_of(self._outline, self.tally.first, visits)),
        )
        return self._title(f"Speed of trip {trip} in the first replication", stint.trip.line), drawn

    def occupation(self) -> Titled:
        if not (stays := list(occupations(self.scenario, self._first_with_motion))):
            raise OptionError("this run has no station with alternative tracks.")
        schedule = self._select(None).schedule
        drawn = occupation_chart(stays, schedule.line_names, float(schedule.departures.min()))
        return "Who was on which track in the first replication", drawn

    def _of_line(self, scope: Scope, line: str) -> LineCharts:
        return LineCharts(scope, self._days(scope), self._outline, self._colour(line))

    def _of_stop(self, stop: str, line: str | None) -> StopCharts:
        scope = self._select(line, stop)
        return StopCharts(scope, self._days(scope), self._colour(line))

    def _colour(self, line: str | None) -> str:
        return line_colour(line, self.scope.schedule.line_names) if line else NO_LINE_COLOUR

    def _title(self, subject: str, line: str | None, stop: str | None = None) -> str:
        place = f" at {self._stop_titles[stop]}" if stop else ""
        return subject + place + (f", line {line}" if line else "")

    def _title_along(self, subject: str, way: Direction) -> str:
        return f"{self._title(subject, way.line)}: {direction_name(self._outline, way)}"
