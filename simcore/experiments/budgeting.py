"""How long nested dispatching will take, and how deep it can go in a given time.

A short pilot counts the decisions and times a nested run. That gives the time for any parameters.
"""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from simcore.engine import nested_costs
from simcore.engine.nesting import Nesting
from simcore.engine.punctuality import Window
from simcore.engine.simulation import Simulation
from simcore.experiments.options import OptionError, RunOptions
from simcore.findings import counted
from simcore.inputs.settings.keys import Settings
from simcore.scenario.scenario import Scenario

_CRITERIA = {
    "swdi": nested_costs.SWDI,
    "delay_mean": nested_costs.DELAY,
    "punctuality": nested_costs.UNPUNCTUAL,
    "passenger_delay": nested_costs.PASSENGER_DELAY,
}
# (levels, nested replications), from the cheapest up. A budget takes the last that fits.
_LADDER = ((1, 1), (1, 2), (1, 3), (1, 5), (1, 10), (1, 20), (1, 50), (2, 10), (2, 20), (3, 10))
_PILOT_SECONDS, _PILOT_DAYS, _PILOT_SAMPLES = 2.0, 8, 3
_STEP = 1800.0  # simulated seconds between two looks at the clock


@dataclass(frozen=True)
class Pilot:
    """What a short trial run measured, as means over its replications."""

    runs: float  # nested runs in a day, with one sample for each choice of each decision
    seconds_per_run: float
    runs_within: float  # the same count within one nested run

    def seconds(self, levels: int, samples: int, *, shrinks: bool) -> float:
        """The time of one replication. A shrinking look-ahead cuts level k's work to 1/k!."""
        growth = self.runs_within * samples
        work = sum(growth**k / (math.factorial(k + 1) if shrinks else 1) for k in range(levels))
        return self.runs * samples * self.seconds_per_run * work


@dataclass(frozen=True)
class DispatchPlan:
    levels: int
    replications: int
    seconds: float  # for the whole run

    def __str__(self) -> str:
        levels = counted(self.levels, "level")
        runs = counted(self.replications, "nested replication")
        return (
            f"Nested dispatching with {levels} and {runs} will take about {_duration(self.seconds)}"
        )


def nesting_of(settings: Settings) -> Nesting | None:
    dispatch = settings.dispatch
    if dispatch.policy != "nested":
        return None
    return Nesting(
        dispatch.levels,
        dispatch.replications,
        float(dispatch.look_ahead),
        dispatch.shrinking,
        _CRITERIA[dispatch.criterion],
        Window(float(settings.kpi.early), float(settings.kpi.late)),
    )


def plan_dispatching(scenario: Scenario, options: RunOptions) -> DispatchPlan | None:
    """Raises `OptionError`, with the estimate, if it would take longer than is allowed."""
    nesting = nesting_of(scenario.inputs.settings)
    if not nesting or scenario.inputs.settings.dispatch.time_limit == math.inf:
        return None
    dispatch, pilot = scenario.inputs.settings.dispatch, run_pilot(scenario, nesting, options.seed)
    days_each = 2 if scenario.undisturbed else 1
    rounds = math.ceil(options.most_replications / options.workers) * days_each
    plans = [
        DispatchPlan(
            levels, samples, rounds * pilot.seconds(levels, samples, shrinks=nesting.shrinks)
        )
        for levels, samples in (_LADDER if dispatch.budget else [nesting[:2]])
    ]
    allowed = min(dispatch.budget or math.inf, dispatch.time_limit)
    if fitting := [plan for plan in plans if plan.seconds <= allowed]:
        return fitting[-1]
    key = "budget" if allowed == dispatch.budget else "time_limit"
    raise OptionError(
        f"{plans[0]}, and dispatch.{key} is {_duration(allowed)}. Raise that, or take fewer levels "
        "or replications, or a shorter look-ahead."
    )


def as_planned(scenario: Scenario, plan: DispatchPlan | None) -> Scenario:
    """The scenario with the plan's levels and replications, and no time limit."""
    if plan is None:
        return scenario
    settings = scenario.inputs.settings
    chosen = {"levels": plan.levels, "replications": plan.replications, "time_limit": math.inf}
    dispatch = settings.dispatch.model_copy(update=chosen)
    inputs = replace(scenario.inputs, settings=settings.model_copy(update={"dispatch": dispatch}))
    return replace(scenario, inputs=inputs)


def run_pilot(scenario: Scenario, nesting: Nesting, seed: int) -> Pilot:
    """A day that takes too long is cut short, and counts by the share of its visits made."""
    nesting = nesting._replace(levels=1, samples=_PILOT_SAMPLES)
    days = seconds = runs = decisions = within = 0.0
    for number in range(1, _PILOT_DAYS + 1):
        day = Simulation(scenario.model, seed, -number, nesting=nesting)
        assert day.dispatcher is not None
        day.dispatcher.load()
        until, is_running = float(scenario.day.timetable.trips[0].departures[0]), True
        while is_running and seconds < _PILOT_SECONDS:
            started = time.thread_time()
            is_running = day.advance(until := until + _STEP)
            seconds += time.thread_time() - started
        days += float(np.isfinite(day.arrivals).mean())
        runs, decisions = runs + day.dispatcher.nested_runs, decisions + len(day.dispatcher.log)
        within += day.dispatcher.nested_decisions
        if seconds >= _PILOT_SECONDS:
            break
    if not runs:
        return Pilot(0.0, 0.0, 0.0)
    choices = runs / _PILOT_SAMPLES / decisions
    return Pilot(runs / _PILOT_SAMPLES / days, seconds / runs, within / runs * choices)


def _duration(seconds: float) -> str:
    for unit, name in ((86_400, "days"), (3600, "hours"), (60, "minutes")):
        if seconds >= 2 * unit:
            return f"{seconds / unit:,.0f} {name}"
    return f"{math.ceil(seconds)} s"
