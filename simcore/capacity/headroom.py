"""How much more service can run before punctuality falls under a level."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.capacity.more_service import extra_trips
from simcore.capacity.places import Key, Places
from simcore.capacity.queues import Queues
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.options import RunOptions
from simcore.experiments.replications import replicate
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KPIS, KpiCalculator
from simcore.kpis.estimates import Estimate, estimate_of
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

USUAL_FALL = 0.05  # below today's punctuality, where no level is chosen

_SHARES = (0.1, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0)
_HALVINGS = 2


class Day(NamedTuple):
    """The punctuality of each replication, and the seconds that trams wait for each place."""

    punctuality: Floats
    waits: Counter[Key]


@dataclass(frozen=True)
class Step:
    share: float  # more trips than today
    trips: int  # that were added
    punctuality: Estimate | None  # of today's trips; none if the network locks up


@dataclass(frozen=True)
class Headroom:
    """`share` is none if the level still holds at the last step, and 0 if it fails today."""

    line: str | None
    level: float
    steps: list[Step]
    share: float | None
    interval: tuple[float, float | None] | None
    gives_way: Key | None
    title: str  # of that place


def find_headroom(
    scenario: Scenario,
    options: RunOptions,
    line: str | None,
    level: float | None,
    advance: Callable[[], object],
) -> Headroom:
    trips = scenario.day.timetable.trips
    names, count = {t.name for t in trips}, sum(line in (None, t.line) for t in trips)
    today = simulate_days(scenario, options, line)
    is_relative = level is None
    level = max(today.punctuality.mean() - USUAL_FALL, 0.0) if level is None else level
    days: dict[int, Day | None] = {0: today}

    def holds(share: float) -> bool:
        extra = extra_trips(trips, share, line)
        if len(extra) not in days:
            ordered = sorted([*trips, *extra], key=lambda trip: (trip.departures[0], trip.name))
            try:
                busier = scenario.replanned(scenario.inputs, ordered)
                days[len(extra)] = simulate_days(busier, options, line, names)
            except DeadlockError:
                days[len(extra)] = None
        advance()
        return bool((day := days[len(extra)]) and day.punctuality.mean() >= level)

    if today.punctuality.mean() >= level:
        _search(holds)
    steps = [
        Step(added / count, added, day and estimate_of(day.punctuality))
        for added, day in sorted(days.items())
    ]
    failed = next((n for n, s in enumerate(steps) if not _at(s, 0) >= level), None)
    grown = Counter[Key]()
    for day in filter(None, (days[step.trips] for step in steps[: (failed or len(steps)) + 1])):
        grown = day.waits - today.waits if day is not today else today.waits
    worst = next((key for key, _ in grown.most_common(1)), None)
    # A level that goes by today's punctuality moves with its chance, so the falls are paired.
    chance = (today.punctuality - today.punctuality.mean()) * is_relative
    paired = [
        replace(step, punctuality=estimate_of(day.punctuality - chance)) if day else step
        for step, day in ((step, days[step.trips]) for step in steps)
    ]
    low, share, high = (_crossing(paired, level, side) for side in (-1, 0, 1))
    varies = today.punctuality.size > 1
    interval = (low, high) if varies and low is not None else None
    title = worst and (Places(scenario).title(worst) if worst.kind == "stop" else worst.name)
    return Headroom(line, float(level), steps, share, interval, worst, title or "")


def _search(holds: Callable[[float], bool]) -> None:
    """Goes up until the level fails, as a jammed day takes long, and then closes in."""
    for low, high in pairwise((0.0, *_SHARES)):
        if not holds(high):
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                low, high = (middle, high) if holds(middle) else (low, middle)
            return


def _at(step: Step, side: int) -> float:
    """A step's punctuality: the mean for side 0, and the ends of its interval for -1 and 1."""
    mean, half_width = step.punctuality or (-np.inf, None)
    return mean + side * (half_width or 0.0)


def _crossing(steps: list[Step], level: float, side: int) -> float | None:
    if _at(steps[0], side) < level:
        return 0.0
    for before, after in pairwise(steps):
        above, below = _at(before, side), _at(after, side)
        if below < level:
            part = float((above - level) / (above - below))
            return before.share + part * (after.share - before.share)
    return None


def simulate_days(
    scenario: Scenario, options: RunOptions, line: str | None, trips: set[str] | None = None
) -> Day:
    """With `trips`, only those are judged, so that two timetables are compared like for like."""
    schedule, queues = Schedule.of(scenario), Queues(scenario, Places(scenario))
    scope = Scope.whole(schedule, scenario.inputs.settings.kpi)
    if trips:
        is_judged = np.array([name in trips for name in schedule.trip_names])
        scope = replace(scope, counted=scope.counted & is_judged[schedule.trips])
    calculator = KpiCalculator(scope)
    cell = calculator.rows.index((ALL if line is None else line, ALL)), KPIS.index("punctuality")

    def measure(number: int) -> tuple[float, dict[tuple[Key, int], float]]:
        day = replicate(scenario, options, number, hindrances=True)
        kpis = calculator(Operation(schedule, day.arrivals, day.departures))
        return float(kpis[cell]), queues(day.hindrances)

    numbers, waits = range(1, options.most_replications + 1), Counter[Key]()
    days = [*in_order(measure, numbers, options.workers)]
    for (key, _), seconds in (each for _, waited in days for each in waited.items()):
        waits[key] += round(seconds / len(days))
    return Day(np.array([punctuality for punctuality, _ in days]), waits)
