"""`railcast advise`."""

from typing import Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, ScenarioPath, load
from railcast.cli.run import Jobs, Out, Seed
from railcast.cli.terminal import exit_status, say, showing_progress

Percentile = Annotated[
    float | None,
    typer.Option(
        metavar="P",
        help="Of the running times. By default 85, or 50 if early vehicles are not held.",
    ),
]
OnTimeStarts = Annotated[
    float, typer.Option(metavar="SHARE", help="The share of trips that is to start on time.")
]
Replications = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Of each timetable, to check the advice: 20 by default, or 1 if nothing varies.",
    ),
]


def advise(
    scenario: ScenarioPath,
    out: Out,
    percentile: Percentile = None,
    on_time_starts: OnTimeStarts = 0.95,
    replications: Replications = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    overrides: Overrides = None,
) -> None:
    """Work out running times and layovers that hold, and what they cost."""
    import simcore
    from simcore.advice.advising import check_targets
    from simcore.studies.advising import USUAL_CHECKS, report_of

    with exit_status():
        check_targets(percentile, on_time_starts)
        given = load(scenario, overrides)
        checks = replications or USUAL_CHECKS
        with showing_progress("Working out the advice, and checking it", checks) as progress:
            result = simcore.advise(
                given,
                percentile=percentile,
                on_time_starts=on_time_starts,
                replications=replications,
                seed=seed,
                jobs=jobs,
                out=out,
                progress=progress,
            )
    report = report_of(result, given)
    say_answer(result.trust, report.answer, report.cost, report.basis, footing=result.footing)
    for finding in result.published.findings:
        say(str(finding), severity=finding.severity)
    say(f"The advised scenario is {out / 'scenario'}, and the report is {out / 'report.html'}")
