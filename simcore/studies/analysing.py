"""What the dashboards show of a part of the day or the network: its KPIs and its lost time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import polars as pl

from simcore.atlas.causes import hindrance_log
from simcore.experiments.budgeting import as_planned, plan_dispatching
from simcore.experiments.experiment import Experiment
from simcore.experiments.needs import require_trams
from simcore.experiments.options import OptionError, RunOptions
from simcore.findings import did_you_mean, quoted
from simcore.inputs.settings.keys import MeasuredAt
from simcore.kpis.causes import Place
from simcore.kpis.lights import LightLoss
from simcore.kpis.losses import JunctionLoss, LegLoss, by_delay
from simcore.kpis.operation import Operation
from simcore.kpis.schedule import Schedule
from simcore.kpis.scope import Scope, Selection
from simcore.output import staged, write_summary
from simcore.results.footing import Footing
from simcore.results.light_table import light_frame
from simcore.results.losses import junction_frame, leg_frame, totals_of
from simcore.results.tables import write_tables
from simcore.results.trust.verdict import Trust
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario
from simcore.studies.running import RunResult


@dataclass(frozen=True)
class Analysis:
    """The outcome of `analyse`. Legs, junctions and lights are listed costliest first."""

    kpis: pl.DataFrame
    legs: list[LegLoss]
    at_junctions: list[JunctionLoss]
    at_lights: list[LightLoss]
    junctions: Sequence[Place]
    trust: Trust  # of the whole day, whatever is selected
    footing: Footing
    at: MeasuredAt = "all"


def analyse(
    scenario: Scenario,
    selection: Selection,
    options: RunOptions,
    out: Path,
    progress: Callable[[int], object],
) -> Analysis:
    """The whole day is simulated, and only the selected stop visits count."""
    require_trams(scenario, "An analysis")
    scope = _scope(scenario, selection)
    if not varies(scenario):  # it writes only means, so further replications would add nothing
        options = replace(options, replications=1)
    log = hindrance_log(scenario)
    junctions = log.causes.places
    with staged(out, replaces=["light_delays.csv"]) as folder:
        scenario = as_planned(scenario, plan_dispatching(scenario, options))
        experiment = Experiment(scenario, options, log=log)
        days = _days(experiment, scope, progress)
        kpis, losses = totals_of(days, scope, log.causes, threads=1)
        legs = sorted(losses.of_legs, key=by_delay)
        frames = {
            "kpis.csv": kpis,
            "lost_time.csv": leg_frame(legs, junctions),
            "junctions.csv": junction_frame(losses.at_junctions, junctions),
            "light_delays.csv": light_frame(losses.at_lights) if log.causes.lights else None,
        }
        write_tables(folder, frames)
        run = RunResult(experiment)
        summary = {"scenario": scenario.name, "railcast": version("railcast"), "kpi_at": scope.at}
        write_summary(folder, summary | {"trust": run.trust.as_dict(), "varies": experiment.varies})
    return Analysis(
        kpis,
        legs,
        losses.at_junctions,
        losses.at_lights,
        junctions,
        run.trust,
        run.footing,
        scope.at,
    )


def _scope(scenario: Scenario, selection: Selection) -> Scope:
    schedule = Schedule.of(scenario)
    for key, known in (("line", schedule.line_names), ("stop", schedule.stop_names)):
        if (name := getattr(selection, key)) is not None and name not in known:
            hint = did_you_mean(name, known, f"Give the {key} as the timetable writes it.")
            raise OptionError(f"{key} {quoted(name)} is not in the timetable. {hint}")
    scope = Scope.whole(schedule, scenario.inputs.settings.kpi).narrowed(selection)
    if not scope.counted.any():
        raise OptionError("no stop visits match these filters.")
    return scope


def _days(
    experiment: Experiment, scope: Scope, progress: Callable[[int], object]
) -> Iterator[Operation]:
    with closing(experiment.run(to_the_end=True)) as days:
        for day in days:
            yield experiment.latest_day.only(scope.schedule, scope.visits)
            progress(day.number)
