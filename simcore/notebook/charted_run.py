"""What a run's charts are drawn from: its days, simulated again, and a choice of their visits."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from simcore.atlas.causes import hindrance_log
from simcore.atlas.outline import Outline
from simcore.atlas.titles import stop_id, stop_titles
from simcore.charts.line_and_stop import direction_name
from simcore.experiments.experiment import HindranceLog
from simcore.experiments.options import OptionError, RunOptions
from simcore.experiments.replications import Replication, replicate
from simcore.findings import did_you_mean, quoted
from simcore.kpis.directions import Direction
from simcore.kpis.operation import Operation
from simcore.kpis.ridership import Ridership
from simcore.kpis.scope import Scope, Selection
from simcore.kpis.tally import Tally
from simcore.results.headline import KpiLookup
from simcore.results.losses import Losses, totals_of
from simcore.results.passengers import PassengerResults
from simcore.results.trust.verdict import Trust
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

_MOST_LISTED = 60  # names in a message


@dataclass(frozen=True)
class ChartedRun:
    """Each line, stop and direction that a caller names is checked here."""

    scenario: Scenario
    options: RunOptions
    tally: Tally
    trust: Trust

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

    def _select(self, line: str | None, stop: str | None = None) -> Scope:
        scope = self.scope.narrowed(Selection(None if line is None else self._line(line), stop))
        if not scope.counted.any():
            reason = "the line does not call there, or " * bool(line and stop)
            raise OptionError(f"no stop visits count here: {reason}all fall in the warm-up.")
        return scope

    def _line(self, line: str | None) -> str:
        """It may be left out where there is only one."""
        lines = self.scope.schedule.line_names
        return lines[0] if line is None and len(lines) == 1 else one_of("line", line, lines)

    def _stop(self, stop: str | None) -> str:
        given = stop and stop_id(self.scenario, stop)
        return one_of("stop", given, self._stop_titles, self.scenario.stop_name)

    def _direction(self, line: str | None, number: str) -> tuple[Scope, Direction]:
        """The line's scope, and one of its directions. They count from 1, the busiest first."""
        line = self._line(line)
        own = (way for way in self.scope.directions.all if way.line == line)
        ways = {str(count): way for count, way in enumerate(own, 1)}
        names = {count: direction_name(self._outline, way) for count, way in ways.items()}
        way = ways[one_of("direction", number, ways, names.__getitem__)]
        scope = self._select(line)
        if not len(scope.directions.visits_of(way)):
            raise OptionError("all trips of this direction fall in the warm-up.")
        return scope, way


def one_of(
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
