"""Runs a scenario, and writes its results."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import asdict, replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from simcore.atlas.backdrop import backdrop
from simcore.atlas.causes import log_for_lights
from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.experiments.experiment import Experiment
from simcore.experiments.knock_on import estimate_knock_on
from simcore.experiments.options import OptionError, RunOptions
from simcore.experiments.replications import Replication, replicate
from simcore.findings import Finding
from simcore.kpis.causes import Causes
from simcore.kpis.lights import LightLoss
from simcore.output import staged, write_summary
from simcore.results import tables
from simcore.results.day_totals import DayTotalsReport
from simcore.results.disruption_cost import DisruptionCost
from simcore.results.fleet import Fleet
from simcore.results.footing import Footing
from simcore.results.headline import KpiLookup, worst_loss
from simcore.results.light_table import light_frame, light_summaries
from simcore.results.loss_wording import lights_sentence, loss_sentences
from simcore.results.passenger_wording import DailyDemand
from simcore.results.replication_files import replication_files
from simcore.results.report import Report
from simcore.results.roads import RoadResults
from simcore.results.tables import write_tables
from simcore.results.trust.judging import judge_run
from simcore.results.trust.verdict import Trust
from simcore.scenario.chance import varies
from simcore.scenario.intervals import Intervals
from simcore.scenario.scenario import Scenario
from simcore.threads import in_order

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from simcore.notebook.run_charts import RunCharts

_OPTIONAL_FILES = (
    "trajectories.csv",
    "paths.csv",
    "aspects.csv",
    "decisions.csv",
    "road_kpis.csv",
    "sensor_counts.csv",
    "light_delays.csv",
)
_LIGHTS_SUMMARISED = 5


class RunResult:
    """The outcome of `run`."""

    def __init__(self, experiment: Experiment, trust: Trust | None = None) -> None:
        """`trust` is given for replications that cannot be simulated again."""
        self._experiment, self._trust = experiment, trust

    @cached_property
    def trust(self) -> Trust:
        """Its `level` says whether the figures can be relied on, and its `reasons` why not."""
        run = self._experiment
        if self._trust:
            return self._trust
        passengers = (run.passengers, KpiLookup(self.kpis)) if run.passengers.started else None
        return judge_run(run.scenario, run.options, run.strains, self._roads, passengers)

    @property
    def footing(self) -> Footing:
        """What it rests on. As text, it is the caveat at the top of the report."""
        run = self._experiment
        return replace(Footing.of(run.scenario, run.count), varies=run.varies)

    @cached_property
    def kpis(self) -> pl.DataFrame:
        """The rows of kpis.csv."""
        return self._experiment.tally.kpis()

    @cached_property
    def visits(self) -> pl.DataFrame:
        """The rows of stop_visits.csv. A run does not keep them, so first use simulates again."""
        experiment = self._experiment
        options = replace(experiment.options, trajectories=False)
        planned = tables.planned_visits(experiment.schedule)

        def again(number: int) -> pl.DataFrame:
            day = replicate(experiment.scenario, options, number)
            return tables.stop_visits(planned, number, day.arrivals, day.departures, day.loads)

        return pl.concat(in_order(again, range(1, experiment.count + 1), options.workers))

    @property
    def road_kpis(self) -> pl.DataFrame | None:
        """The rows of road_kpis.csv, if the scenario has roads."""
        return self._roads.frame if self._roads else None

    @property
    def gridlocks(self) -> list[Finding]:
        """Where the road traffic locked up."""
        return list(self._roads.gridlocks) if self._roads else []

    @property
    def light_delays(self) -> pl.DataFrame | None:
        """The rows of light_delays.csv, if the scenario has traffic lights."""
        return light_frame(self._lights) if self._experiment.log else None

    @cached_property
    def _lights(self) -> list[LightLoss]:
        return self._experiment.tally.lights()

    @cached_property
    def _totals(self) -> DayTotalsReport | None:
        run = self._experiment
        prices = run.scenario.inputs.settings.cost.prices()
        return DayTotalsReport.of(KpiLookup(self.kpis), run.tally.energy(), prices)

    @cached_property
    def _causes(self) -> Causes:
        log, scenario = self._experiment.log, self._experiment.scenario
        return log.causes if log else Causes(intervals=Intervals.of(scenario))

    @cached_property
    def _roads(self) -> RoadResults | None:
        experiment, scenario = self._experiment, self._experiment.scenario
        if not (experiment.traffic and scenario.road_network):
            return None
        streets = Streets.of(scenario.road_network, scenario.inputs.driving_side)
        return RoadResults.of(streets, experiment.traffic, experiment.count)

    @property
    def _demand(self) -> DailyDemand | None:
        run, demand = self._experiment, self._experiment.scenario.patronage
        if not demand or run.tally.first.loads is None:
            return None
        return DailyDemand.of(run.passengers.summary(demand.source), run.count)

    @cached_property
    def disruption_cost(self) -> DisruptionCost | None:
        incidents = self._experiment.scenario.day.incidents
        kinds = [incident.disruption.kind for incident in incidents]
        return (
            DisruptionCost(kinds, estimate_knock_on(self._experiment.knock_ons)) if kinds else None
        )

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        experiment, options, footing = self._experiment, self._experiment.options, self.footing
        findings = [*experiment.scenario.findings, *self.gridlocks]
        lights, demand = self._lights[:_LIGHTS_SUMMARISED], experiment.scenario.patronage
        return {
            "scenario": experiment.scenario.name,
            "railcast": version("railcast"),
            "trust": self.trust.as_dict(),
            "trips": len(experiment.schedule.trip_names),
            "fleet": asdict(Fleet.of(experiment.scenario.day)),
            "replications": experiment.count,
            "varies": experiment.varies,
            "assume": footing.assume,
            "completed": experiment.completed,
            "events": experiment.events,
            "seed": options.seed,
            "deterministic": options.deterministic,
            "precision": options.precision,
            "dispatch": experiment.scenario.inputs.settings.dispatch.in_use(),
            "calibrated": footing.is_calibrated,
            "kpi_at": experiment.tally.scope.at,
            "precision_reached": experiment.precision_reached,
            "knock_on": self.disruption_cost and self.disruption_cost.as_dict(),
            **({"passengers": experiment.passengers.summary(demand.source)} if demand else {}),
            **({"road": experiment.traffic.summary()} if experiment.traffic else {}),
            **({"worst_lights": light_summaries(lights)} if lights else {}),
            **({"energy": self._totals.summary()} if self._totals else {}),
            "timing": {
                "generate_s": round(experiment.scenario.generate_seconds, 6),
                "simulate_s": round(experiment.simulate_seconds, 6),
            },
            "findings": [finding.as_dict() for finding in findings],
        }

    def chart(
        self,
        name: str,
        *,
        line: str | None = None,
        direction: int | None = None,
        stop: str | None = None,
        trip: str | None = None,
        kpi: str | None = None,
        hour: int | None = None,
    ) -> "Figure":
        """One of the dashboards' charts as a Plotly figure, such as `chart("profile", line="4")`.

        A name or an option that does not fit raises a `RailcastError` that lists those that do.
        """
        options = {"line": line, "direction": direction, "stop": stop, "trip": trip, "kpi": kpi}
        return self._charts.figure(name, options | {"hour": hour})

    @cached_property
    def _charts(self) -> "RunCharts":
        from simcore.notebook.run_charts import RunCharts  # late, as only a notebook needs it

        run = self._experiment
        return RunCharts(run.scenario, run.options, run.tally, self.trust, self._roads)

    def _repr_html_(self) -> str:
        from simcore.notebook.cards import run_card

        cost = [self.disruption_cost.sentence()] if self.disruption_cost else []
        details = [
            *losses_in_words(self),
            *cost,
            *passengers_in_words(self),
            *totals_in_words(self),
        ]
        return run_card(self._charts, self.footing, details).html()


def roads_of(result: RunResult) -> RoadResults | None:
    return result._roads


def losses_in_words(result: RunResult) -> list[str]:
    """Where the least punctual line loses most, and what the lights cost."""
    tally, name = result._experiment.tally, result._experiment.scenario.stop_name
    worst = worst_loss(tally.losses(result._causes), KpiLookup(result.kpis))
    sentences = [loss_sentences(worst, name)] if worst else []
    return [*sentences, lights_sentence(result._lights)] if result._lights else sentences


def passengers_in_words(result: RunResult) -> list[str]:
    """Empty with no demand."""
    return [result._demand.in_words(KpiLookup(result.kpis))] if result._demand else []


def totals_in_words(result: RunResult) -> list[str]:
    """What the day takes, and how much of the energy is for being held up."""
    totals = result._totals
    return [f"{totals.sentence()} {totals.hindrances_in_words()}".strip()] if totals else []


def run(
    scenario: Scenario,
    *,
    replications: int | None = None,
    precision: float | None = None,
    seed: int = 1,
    jobs: int | None = None,
    deterministic: bool = False,
    out: str | os.PathLike[str] | None = None,
    trajectories: bool = False,
    progress: Callable[[int], object] | None = None,
) -> RunResult:
    """Simulates the scenario. The options are those of `railcast run`.

    With `out`, the result files are written to that folder. `progress` is called with the number
    of replications done so far. Raises `DeadlockError` if vehicles block each other for good.
    """
    options = RunOptions(replications, precision, seed, jobs, deterministic, trajectories)
    check_destination(options, out)
    options = options.fitted(varies=varies(scenario))
    experiment = Experiment(scenario, options, log=log_for_lights(scenario))
    result = RunResult(experiment)
    with (
        nullcontext() if out is None else writing(result, Path(out)) as write,
        closing(experiment.run()) as running,
    ):
        for replication in running:
            if write:
                write(replication)
            if progress:
                progress(replication.number)
    return result


def check_destination(options: RunOptions, out: object) -> None:
    if options.trajectories and out is None:
        raise OptionError("trajectories are written to files. Name a folder with out.")


@contextmanager
def writing(result: RunResult, out: Path) -> Iterator[Callable[[Replication], None]]:
    """Gives the function that writes a replication. The totals follow when the block ends."""
    with staged(out, replaces=_OPTIONAL_FILES) as folder:
        with replication_files(result._experiment, folder) as append:
            yield append
        _write_totals(result._experiment, result, folder)


def _write_totals(experiment: Experiment, result: RunResult, folder: Path) -> None:
    roads = roads_of(result)
    write_tables(folder, {"kpis.csv": result.kpis, "light_delays.csv": result.light_delays})
    if roads:
        write_tables(
            folder, {"road_kpis.csv": roads.frame, "sensor_counts.csv": roads.sensor_counts}
        )
    write_summary(folder, result.summary)
    scenario = experiment.scenario
    report = Report(
        scenario.name,
        scenario.findings,
        Outline.of(scenario),
        experiment.tally,
        experiment.options,
        experiment.precision_reached,
        Fleet.of(scenario.day),
        result.disruption_cost,
        result.footing,
        roads=roads,
        trust=result.trust,
        causes=result._causes,
        backdrop=backdrop(scenario),
        demand=result._demand,
        prices=scenario.inputs.settings.cost.prices(),
    )
    (folder / "report.html").write_bytes(report.render())
