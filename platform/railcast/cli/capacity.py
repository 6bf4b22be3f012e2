"""`railcast capacity`."""

from typing import Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, ScenarioPath, load
from railcast.cli.run import Jobs, Out, Seed
from railcast.cli.terminal import exit_status, say, showing_progress

Line = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The line whose headroom is found: all by default."),
]
Level = Annotated[
    float | None,
    typer.Option(
        metavar="SHARE",
        help="The punctuality at which the headroom ends, like 0.8 or 80. By default 5 points "
        "under today's.",
    ),
]
Replications = Annotated[
    int | None,
    typer.Option(metavar="N", help="Of each trial: 5 by default, or 1 if nothing varies."),
]


def capacity(
    scenario: ScenarioPath,
    out: Out,
    line: Line = None,
    level: Level = None,
    replications: Replications = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    overrides: Overrides = None,
) -> None:
    """Find the bottlenecks, their remedies, and how much more service the network takes."""
    import simcore
    from simcore.studies.measuring_capacity import level_as_share, report_of

    with exit_status():
        level_as_share(level)
        given = load(scenario, overrides)
        with showing_progress("Measuring the capacity", 1) as progress:
            result = simcore.measure_capacity(
                given,
                line=line,
                level=level,
                replications=replications,
                seed=seed,
                jobs=jobs,
                out=out,
                progress=progress,
            )
    report = report_of(result)
    say_answer(result.trust, report.answer, *report.sentences, footing=result.footing)
    say(f"The report is {out / 'report.html'}")
