"""`railcast observe` and `railcast calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from railcast.cli.answers import say_answer
from railcast.cli.arguments import Overrides, ScenarioPath, load
from railcast.cli.run import Jobs, Out, Seed
from railcast.cli.terminal import exit_status, say, show_findings, showing_progress

Observed = Annotated[
    Path,
    typer.Argument(
        metavar="OBSERVED",
        help="A table of stop visits, or vehicle positions: a file, a folder or a zip.",
        readable=False,
    ),
]
Validate = Annotated[
    Path | None,
    typer.Option(
        help="Other observations to validate on, in place of a part left out.", readable=False
    ),
]


def observe(
    scenario: ScenarioPath, observed: Observed, out: Out, overrides: Overrides = None
) -> None:
    """Clean observed stop visits, or find them in positions, and work out their KPIs."""
    from simcore.findings import counted
    from simcore.results.headline import KpiLookup, on_time
    from simcore.results.observed_report import write_observed
    from simcore.results.trust.records import judge_records
    from simcore.studies.observing import load_observations, tally_of

    with exit_status():
        given = load(scenario, overrides)
        observations = load_observations(observed, given)
        tally = tally_of(observations, given)
        show_findings(observations.findings)
        write_observed(observations, tally, given, out)
    days = counted(tally.count, "observed day")
    answer = on_time(KpiLookup(tally.kpis()), observations.coverage.events(tally.scope.at))
    say_answer(judge_records(observations), f"{answer} That is over {days}.")
    say(f"The report is {out / 'report.html'}")


def calibrate(
    scenario: ScenarioPath,
    observed: Observed,
    out: Out,
    validate: Validate = None,
    seed: Seed = 1,
    jobs: Jobs = None,
    overrides: Overrides = None,
) -> None:
    """Fit a scenario to observed operation, and say how well it fits."""
    import simcore
    from simcore.calibration.calibrating import RUNS
    from simcore.studies.calibrating import report_of

    with exit_status():
        given = load(scenario, overrides)
        with showing_progress("Calibrating", RUNS) as progress:
            result = simcore.calibrate(
                given,
                observed,
                validate=validate,
                seed=seed,
                jobs=jobs,
                out=out,
                progress=progress,
            )
    report = report_of(result)
    for severity, text in report.findings:
        say(text, severity=severity)
    say_answer(result.trust, report.answer, report.basis)
    say(f"The calibrated scenario is {out / 'scenario'}, and the report is {out / 'report.html'}")
