"""The dashboards' charts of one run, by name."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partialmethod
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from simcore.atlas.causes import hindrance_log
from simcore.atlas.junctions import name_junctions
from simcore.atlas.outline import Outline
from simcore.atlas.survey import route_shapes
from simcore.atlas.titles import stop_id, stop_titles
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
from simcore.experiments.experiment import HindranceLog
from simcore.experiments.options import OptionError, RunOptions
from simcore.experiments.replications import Replication, replicate
from simcore.findings import did_you_mean, quoted
from simcore.kpis.calculator import STOP_KPIS, TRAM_KPIS
from simcore.kpis.directions import Direction
from simcore.kpis.operation import Operation
from simcore.kpis.ridership import Ridership
from simcore.kpis.scope import Scope, Selection
from simcore.kpis.tally import Tally
from simcore.results.headline import KpiLookup
from simcore.results.losses import Losses, totals_of
from simcore.results.occupation import occupations
from simcore.results.passengers import PassengerResults
from simcore.results.roads import SHOWN_ROAD_KPIS, RoadResults
from simcore.results.tables import pieces_by_movement
from simcore.results.trust.verdict import Trust
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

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
_MOST_LISTED = 60  # names in a message


@dataclass(frozen=True)
class RunCharts:
    """Each of `CHARTS` is a method, whose parameters are the options that the chart takes."""

    scenario: Scenario
    options: RunOptions
    tally: Tally
    trust: Trust
    road_results: RoadResults | None

    def figure(self, name: str, options: Mapping[str, object]) -> "Figure":
        """Options that are None count as not given."""
        chart: Callable[..., Titled] = getattr(self, _one_of("chart", name, CHARTS))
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
        label = LABELS[_one_of("kpi", kpi, STOP_KPIS if self.has_passengers else TRAM_KPIS)]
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
        drawn = self.road_results.map(_one_of("kpi", kpi, SHOWN_ROAD_KPIS), self._outline)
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
        at = found.fullest_hour(number) if hour is None else int(_one_of("hour", hour, hours))
        return self._title_along(f"Load in {hour_span(at)}", way), found.profile(number, at)

    def profile(
        self, line: str | None = None, direction: str = "1", kpi: str = "delay_mean"
    ) -> Titled:
        title = LABELS[_one_of("kpi", kpi, PROFILE_ROWS)].title
        scope, way = self._direction(line, direction)
        return self._title_along(title, way), self._of_line(scope, way.line).profile(way, kpi)

    def heat_map(
        self, line: str | None = None, direction: str = "1", kpi: str = "delay_mean"
    ) -> Titled:
        title = f"{LABELS[_one_of('kpi', kpi, PROFILE_ROWS)].title}, stop by hour"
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
        title = f"{LABELS[_one_of('kpi', kpi, PROFILE_ROWS)].title} through the day"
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
        number = driven[_one_of("trip", trip, driven)]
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

    @property
    def scope(self) -> Scope:
        return self.tally.scope

    @property
    def has_passengers(self) -> bool:
        return self.tally.first.loads is not None

    @cached_property
    def kpis(self) -> KpiLookup:
        return KpiLookup(self.tally.kpis())

    @cached_property
    def _outline(self) -> Outline:
        return Outline.of(self.scenario)

    @cached_property
    def _stop_titles(self) -> dict[str, str]:
        trips = (trip.stops for trip in self.scenario.day.timetable.trips)
        return stop_titles(trips, self.scenario.stop_name)

    @cached_property
    def _log(self) -> HindranceLog:
        return hindrance_log(self.scenario)

    @cached_property
    def _whole_days(self) -> list[Operation]:
        """A run keeps only totals, so its replications are simulated again, on the same seed."""
        options, log = replace(self.options, trajectories=False), self._log

        def again(number: int) -> Operation:
            day = replicate(self.scenario, options, number, hindrances=True)
            times = day.arrivals, day.departures, day.halts
            return Operation(
                self.scope.schedule, *times, day.logged(log.place_of_cause), loads=day.loads
            )

        return list(in_order(again, range(1, self.tally.count + 1), options.workers))

    @cached_property
    def _first_with_motion(self) -> Replication:
        return replicate(self.scenario, replace(self.options, trajectories=True), 1)

    def _days(self, scope: Scope) -> Iterator[Operation]:
        return (day.only(scope.schedule, scope.visits) for day in self._whole_days)

    def _totals(self, scope: Scope) -> tuple[KpiLookup, Losses]:
        kpis, losses = totals_of(self._days(scope), scope, self._log.causes, self.options.workers)
        return KpiLookup(kpis), losses

    def _passengers(self, line: str | None) -> PassengerResults:
        if not (riders := self.tally.riders()):
            raise OptionError(
                "this run has no demand. Give demand.csv or counts.csv, or set "
                "passengers.assumed_journeys."
            )
        if line is not None:
            scope = self._select(line)
            riders = Ridership(scope).over(self._days(scope))
        return PassengerResults(riders, self._outline, self._stop_titles)

    def _of_line(self, scope: Scope, line: str) -> LineCharts:
        return LineCharts(scope, self._days(scope), self._outline, self._colour(line))

    def _of_stop(self, stop: str, line: str | None) -> StopCharts:
        scope = self._select(line, stop)
        return StopCharts(scope, self._days(scope), self._colour(line))

    def _select(self, line: str | None, stop: str | None = None) -> Scope:
        scope = self.scope.narrowed(Selection(None if line is None else self._line(line), stop))
        if not scope.counted.any():
            reason = "the line does not call there, or " * bool(line and stop)
            raise OptionError(f"no stop visits count here: {reason}all fall in the warm-up.")
        return scope

    def _line(self, line: str | None) -> str:
        """It may be left out where there is only one."""
        lines = self.scope.schedule.line_names
        return lines[0] if line is None and len(lines) == 1 else _one_of("line", line, lines)

    def _stop(self, stop: str | None) -> str:
        given = stop and stop_id(self.scenario, stop)
        return _one_of("stop", given, self._stop_titles, self.scenario.stop_name)

    def _direction(self, line: str | None, number: str) -> tuple[Scope, Direction]:
        """The line's scope, and one of its directions. They count from 1, the busiest first."""
        line = self._line(line)
        own = (way for way in self.scope.directions.all if way.line == line)
        ways = {str(count): way for count, way in enumerate(own, 1)}
        names = {count: direction_name(self._outline, way) for count, way in ways.items()}
        way = ways[_one_of("direction", number, ways, names.__getitem__)]
        scope = self._select(line)
        if not len(scope.directions.visits_of(way)):
            raise OptionError("all trips of this direction fall in the warm-up.")
        return scope, way

    def _colour(self, line: str | None) -> str:
        return line_colour(line, self.scope.schedule.line_names) if line else NO_LINE_COLOUR

    def _title(self, subject: str, line: str | None, stop: str | None = None) -> str:
        place = f" at {self._stop_titles[stop]}" if stop else ""
        return subject + place + (f", line {line}" if line else "")

    def _title_along(self, subject: str, way: Direction) -> str:
        return f"{self._title(subject, way.line)}: {direction_name(self._outline, way)}"


def _one_of(
    option: str, given: str | None, known: Collection[str], title: Callable[[str], str] = str
) -> str:
    """`given`, if it is known. `title` says what a known name stands for."""
    if given is not None and given in known:
        return given
    names = [quoted(each) + f" for {title(each)}" * (title(each) != each) for each in known]
    more = f" and {len(names) - _MOST_LISTED:,} more" * (len(names) > _MOST_LISTED)
    choice = f"Choose from {', '.join(names[:_MOST_LISTED])}{more}."
    if given is None:
        raise OptionError(f"this chart needs a {option}. {choice}")
    hint = did_you_mean(given, [*known, *map(title, known)], "")
    raise OptionError(f"there is no {option} {quoted(given)}. {f'{hint} {choice}'.strip()}")
