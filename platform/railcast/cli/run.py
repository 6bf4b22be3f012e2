"""`railcast run`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, ScenarioPath, load
from railcast.cli.terminal import exit_status, progress_bar, say, show_findings

if TYPE_CHECKING:
    from simcore import RunResult
    from simcore.experiments.options import RunOptions

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
Replications = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="How many to run: 10 by default, or 1 if nothing varies. With --precision, the most.",
    ),
]
Precision = Annotated[
    float | None,
    typer.Option(
        metavar="SHARE",
        help="Run until punctuality, mean delay, PRDM and the travel time by road are known to "
        "this share, like 0.1.",
    ),
]
Seed = Annotated[int, typer.Option(metavar="S", help="The same seed gives the same results.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Cores to use: all by default.")]
Trajectories = Annotated[
    bool,
    typer.Option("--trajectories", help="Also write trajectories.csv, paths.csv and aspects.csv."),
]
Deterministic = Annotated[
    bool,
    typer.Option(
        "--deterministic", help="One replication, every distribution at its mean, no entry delays."
    ),
]


def run(
    scenario: ScenarioPath,
    out: Out,
    replications: Replications = None,
    precision: Precision = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    trajectories: Trajectories = False,
    deterministic: Deterministic = False,
    overrides: Overrides = None,
) -> None:
    """Simulate a scenario, and write its KPIs and a report."""
    import simcore
    from simcore.experiments.budgeting import as_planned, plan_dispatching
    from simcore.experiments.options import RunOptions
    from simcore.scenario.chance import varies

    with exit_status():
        options = RunOptions(replications, precision, seed, jobs, deterministic, trajectories)
        loaded = load(scenario, overrides)
        options = options.fitted(varies=varies(loaded))
        if plan := plan_dispatching(loaded, options):
            say(f"{plan}.", severity="info")
            loaded = as_planned(loaded, plan)
        with replication_bar(options) as show:
            result = simcore.run(loaded, **vars(options), out=out, progress=show)
    _summarise(result, out)


@contextmanager
def replication_bar(options: "RunOptions") -> Iterator[Callable[[int], None]]:
    with progress_bar() as bar:
        task = bar.add_task("Starting the engine", total=None)
        total = None if options.precision else options.most_replications
        yield lambda n: bar.update(task, completed=n, total=total, description=f"Replication {n}")


def warn_of_precision(summary: dict[str, Any]) -> None:
    from simcore.findings import counted

    if summary["precision_reached"] is False:
        say(
            f"the precision was not reached in {counted(summary['replications'], 'replication')}. "
            "Allow more with --replications, or ask for less.",
            severity="warning",
        )


def _summarise(result: "RunResult", out: Path) -> None:
    from simcore.findings import counted
    from simcore.results.headline import KpiLookup, on_time
    from simcore.studies.running import (
        losses_in_words,
        passengers_in_words,
        roads_of,
        totals_in_words,
    )

    summary, kpis = result.summary, KpiLookup(result.kpis)
    warn_of_precision(summary)
    show_findings(result.gridlocks)
    simulated, answer = [], []
    if summary["trips"]:
        simulated.append(counted(summary["trips"], "trip"))
        delay = " ".join(kpis.shown("delay_mean")).strip()
        answer.append(f"{on_time(kpis, summary['kpi_at'])} Mean delay {delay}.")
        answer += [*losses_in_words(result), *passengers_in_words(result), *totals_in_words(result)]
    if cost := result.disruption_cost:
        answer.append(cost.sentence())
        for figure in cost.figures():
            answer.append(f"  {figure.title:<20}{figure.value} {figure.interval}".rstrip())
    if roads := roads_of(result):
        simulated.append(counted(summary["road"]["sections"], "road section"))
        answer.append(f"{roads.answer()} {roads.trouble()}".strip())
    say_answer(result.trust, *answer, footing=result.footing)
    say(
        f"{counted(summary['replications'], 'replication')} of {' and '.join(simulated)} "
        f"took {summary['timing']['simulate_s']:.2f} s. The report is {out / 'report.html'}"
    )
